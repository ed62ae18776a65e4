// The new text goes to `.NAME.tmp` beside the target, which a rename then replaces. That name is
// fixed, so a killed process leaves at most one such file and the next save removes it. A writer
// holds a lock on the file, which tells a live one from a leftover and makes two writers take
// turns.

#include "snapshot/save.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "engine/support/descriptor.hpp"
#include "snapshot/errors.hpp"

namespace caspian::snapshot {

namespace {

namespace fs = std::filesystem;
using support::Descriptor;

constexpr mode_t owner_only = 0600;

void require(bool succeeded) {
    if (!succeeded) throw std::system_error(errno, std::generic_category());
}

/// Repeats a system call that a signal interrupted.
template <typename Call>
auto persist(Call call) {
    auto result = call();
    while (result < 0 && errno == EINTR) result = call();
    return result;
}

Descriptor open_path(const fs::path& path, int flags) {
    return Descriptor(persist([&] { return ::open(path.c_str(), flags | O_CLOEXEC, owner_only); }));
}

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

bool names_a_descriptor(const fs::path& path) {
    std::error_code ignored;
    return fs::is_symlink(path, ignored) && fs::equivalent(folder_of(path), "/dev/fd", ignored);
}

/// Also follows a link to a file that does not exist yet.
fs::path follow_links(fs::path path) {
    constexpr int most_links = 40;
    for (int links = 0; fs::is_symlink(path) && !names_a_descriptor(path); ++links) {
        if (links == most_links) throw std::system_error(ELOOP, std::generic_category());
        path = folder_of(path) / fs::read_symlink(path);
    }
    return path;
}

void write_to(int descriptor, const Image& image, WriteOptions options) {
    const auto sink = [descriptor](std::string_view text) {
        require(support::write_all(descriptor, text) == 0);
    };
    write(image, sink, options);
}

/// Waits for the lock. False if by then another writer has renamed or removed the file.
bool lock(const Descriptor& file, const fs::path& path) {
    // A file system without locks still gets atomic saves from a single writer.
    persist([&] { return ::flock(file.number(), LOCK_EX); });
    struct stat opened {};
    struct stat named {};
    require(::fstat(file.number(), &opened) == 0);
    return ::lstat(path.c_str(), &named) == 0 && named.st_dev == opened.st_dev &&
           named.st_ino == opened.st_ino;
}

void remove_leftover(const fs::path& path) {
    const Descriptor file = open_path(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    if (file.is_open() ? !lock(file, path) : errno == ENOENT) return;
    if (::unlink(path.c_str()) == 0 || errno == ENOENT) return;
    const std::string cause = std::generic_category().message(errno);
    throw FileError("cannot remove " + path.string() + ": " + cause);
}

Descriptor create_locked(const fs::path& path) {
    while (true) {
        Descriptor file = open_path(path, O_WRONLY | O_CREAT | O_EXCL);
        if (!file.is_open()) {
            require(errno == EEXIST);
            remove_leftover(path);
        } else if (lock(file, path)) {
            return file;
        }
    }
}

void replace_file(const fs::path& target, const Image& image, WriteOptions options) {
    constexpr std::size_t longest_stem = 240;
    const fs::path folder = folder_of(target);
    const fs::path temporary =
        folder / ("." + target.filename().string().substr(0, longest_stem) + ".tmp");
    const Descriptor file = create_locked(temporary);
    try {
        write_to(file.number(), image, options);
        require(::fsync(file.number()) == 0);
        require(::rename(temporary.c_str(), target.c_str()) == 0);
    } catch (...) {
        ::unlink(temporary.c_str());
        throw;
    }
    // Some folders can be written but not opened, and some file systems cannot sync one.
    const Descriptor parent = open_path(folder, O_RDONLY | O_DIRECTORY);
    if (parent.is_open()) require(::fsync(parent.number()) == 0 || errno == EINVAL);
}

}  // namespace

void save_atomically(const Image& image, const std::string& path, WriteOptions options) {
    try {
        const fs::path target = follow_links(path);
        if (names_a_descriptor(target)) {
            // Opening it again would start at the beginning of a redirected file.
            write_to(std::stoi(target.filename().string()), image, options);
        } else if (fs::exists(target) && !fs::is_regular_file(target)) {
            const Descriptor file = open_path(target, O_WRONLY);
            require(file.is_open());
            write_to(file.number(), image, options);
        } else {
            replace_file(target, image, options);
        }
    } catch (const std::system_error& error) {
        throw FileError("cannot write " + path + ": " + error.code().message());
    }
}

}  // namespace caspian::snapshot
