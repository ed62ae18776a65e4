#include "cli/dap/debugger/journal.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <system_error>

namespace caspian::cli::dap {

namespace {

[[noreturn]] void fail_journal() {
    throw std::system_error(errno, std::generic_category(), "cannot record the program's input");
}

}  // namespace

Journal::Journal() : file_(::memfd_create("caspian-journal", MFD_CLOEXEC)) {
    if (!file_.is_open()) fail_journal();
}

bool Journal::read(void* bytes, std::size_t size) {
    for (std::size_t done = 0; done < size;) {
        const ssize_t count =
            ::pread(file_.number(), static_cast<char*>(bytes) + done, size - done, place_);
        if (count < 0) fail_journal();
        if (count == 0) return false;
        done += static_cast<std::size_t>(count);
        place_ += count;
    }
    return true;
}

std::optional<std::string> Journal::next() {
    std::size_t size = 0;
    if (!read(&size, sizeof size)) return std::nullopt;
    std::string record(size, '\0');
    read(record.data(), size);
    return record;
}

void Journal::append(std::string_view record) {
    const std::size_t size = record.size();
    std::string framed(reinterpret_cast<const char*>(&size), sizeof size);
    framed.append(record);
    for (std::string_view rest = framed; !rest.empty();) {
        const ssize_t count = ::pwrite(file_.number(), rest.data(), rest.size(), place_);
        if (count < 0) fail_journal();
        rest.remove_prefix(static_cast<std::size_t>(count));
        place_ += count;
    }
}

}  // namespace caspian::cli::dap
