#include "tests/faults/injector.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <new>

namespace caspian::faults {

namespace {

Fault armed;
std::uint64_t uses = 0;
bool struck = false;
std::int64_t unfreed = 0;

bool fails(Resource resource) {
    if (armed.nth == 0 || resource != armed.resource) return false;
    if (++uses < armed.nth || (uses > armed.nth && !armed.lasts)) return false;
    errno = resource == Resource::Memory ? ENOMEM : ENOSPC;
    return struck = true;
}

void* counted(void* block) {
    unfreed += block != nullptr ? 1 : 0;
    return block;
}

/// A long write is cut short, so that a failure can fall in the middle of a file.
std::size_t shortened(std::size_t size) {
    constexpr std::size_t most = 1024;
    return armed.resource == Resource::Disk && armed.nth != 0 && size > most ? most : size;
}

}  // namespace

Injection::Injection(Fault fault) {
    armed = fault;
    uses = 0;
    struck = false;
}

Injection::~Injection() {
    armed = {};
}

bool has_struck() {
    return struck;
}

std::int64_t live_blocks() {
    return unfreed;
}

int open_descriptors() {
    int count = 0;
    for (int number = 0; number < 16; ++number) count += fcntl(number, F_GETFD) >= 0 ? 1 : 0;
    return count;
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

void* __real_malloc(std::size_t size);
void* __real_calloc(std::size_t count, std::size_t size);
void* __real_realloc(void* block, std::size_t size);
void __real_free(void* block);
ssize_t __real_write(int file, const void* bytes, std::size_t size);
ssize_t __real_pwrite64(int file, const void* bytes, std::size_t size, off64_t at);
int __real_ftruncate64(int file, off64_t size);
int __real_rename(const char* from, const char* to);
int __real_renameat(int from_folder, const char* from, int to_folder, const char* to);

void* __wrap_malloc(std::size_t size) {
    return fails(Resource::Memory) ? nullptr : counted(__real_malloc(size));
}
void* __wrap_calloc(std::size_t count, std::size_t size) {
    return fails(Resource::Memory) ? nullptr : counted(__real_calloc(count, size));
}
void* __wrap_realloc(void* block, std::size_t size) {
    if (block == nullptr) return __wrap_malloc(size);
    return fails(Resource::Memory) ? nullptr : __real_realloc(block, size);
}
void __wrap_free(void* block) {
    unfreed -= block != nullptr ? 1 : 0;
    __real_free(block);
}

ssize_t __wrap_write(int file, const void* bytes, std::size_t size) {
    return fails(Resource::Disk) ? -1 : __real_write(file, bytes, shortened(size));
}
ssize_t __wrap_pwrite64(int file, const void* bytes, std::size_t size, off64_t at) {
    return fails(Resource::Disk) ? -1 : __real_pwrite64(file, bytes, shortened(size), at);
}
int __wrap_ftruncate64(int file, off64_t size) {
    return fails(Resource::Disk) ? -1 : __real_ftruncate64(file, size);
}
int __wrap_rename(const char* from, const char* to) {
    return fails(Resource::Disk) ? -1 : __real_rename(from, to);
}
int __wrap_renameat(int from_folder, const char* from, int to_folder, const char* to) {
    return fails(Resource::Disk) ? -1 : __real_renameat(from_folder, from, to_folder, to);
}
// No test here cuts the power, so a sync that succeeds need not wait.
int __wrap_fsync(int /*file*/) {
    return fails(Resource::Disk) ? -1 : 0;
}
int __wrap_fdatasync(int file) {
    return __wrap_fsync(file);
}
}
// NOLINTEND(readability-identifier-naming)

}  // namespace caspian::faults

// Every form is replaced, since the sanitizer would supply any that was not.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    return caspian::faults::__wrap_malloc(size == 0 ? 1 : size);
}
void* operator new(std::size_t size) {
    if (void* block = operator new(size, std::nothrow)) return block;
    throw std::bad_alloc();
}
void* operator new[](std::size_t size) {
    return operator new(size);
}
void operator delete(void* block) noexcept {
    caspian::faults::__wrap_free(block);
}
void operator delete(void* block, std::size_t /*size*/) noexcept {
    operator delete(block);
}
void operator delete[](void* block) noexcept {
    operator delete(block);
}
void operator delete[](void* block, std::size_t /*size*/) noexcept {
    operator delete(block);
}
