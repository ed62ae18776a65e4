#include "engine/builtins/whole_files.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <optional>
#include <system_error>

#include "engine/support/descriptor.hpp"

namespace caspian::builtins {

namespace {

using Status = struct stat;

constexpr mode_t new_file_mode = 0666;
constexpr mode_t permission_bits = 0777;

[[noreturn]] void fail(int error) {
    throw std::system_error(error, std::generic_category());
}

/// Passes on the result of a system call that succeeded.
template <class Result>
Result checked(Result result) {
    if (result < 0) fail(errno);
    return result;
}

/// Every failure throws.
class OpenFile : public support::Descriptor {
public:
    OpenFile(int folder, const char* name, int flags, mode_t mode = new_file_mode)
        : Descriptor(checked(::openat(
              folder, name, flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, mode))) {}

    Status status() const {
        Status result{};
        checked(::fstat(number(), &result));
        return result;
    }

    void write(std::string_view bytes) const {
        if (const int cause = support::write_all(number(), bytes)) fail(cause);
    }
};

void require_regular(const Status& status) {
    if (S_ISDIR(status.st_mode)) throw FileRefused{"it is a folder, not a file"};
    if (S_ISLNK(status.st_mode)) fail(ELOOP);
    if (!S_ISREG(status.st_mode)) throw FileRefused{"it is not a regular file"};
}

/// A name in an open folder.
class Place {
public:
    explicit Place(const std::filesystem::path& path)
        : folder_(AT_FDCWD, "/", O_PATH | O_DIRECTORY),
          name_(path.has_filename() ? path.filename() : ".") {
        for (const std::filesystem::path& part : path.parent_path().relative_path()) {
            folder_ = OpenFile(folder(), part.c_str(), O_PATH | O_DIRECTORY);
        }
    }

    int folder() const { return folder_.number(); }
    const char* name() const { return name_.c_str(); }

    /// Null if nothing has the name.
    std::optional<Status> status() const {
        Status result{};
        if (::fstatat(folder(), name(), &result, AT_SYMLINK_NOFOLLOW) == 0) return result;
        if (errno != ENOENT) fail(errno);
        return std::nullopt;
    }

    OpenFile open_regular(int flags) const {
        // Merely opening a device can have an effect, so look first as well as after.
        if (const auto before = status()) require_regular(*before);
        OpenFile file(folder(), name(), flags);
        require_regular(file.status());
        return file;
    }

private:
    OpenFile folder_;
    std::string name_;
};

/// Sets `name` to the one that was free.
OpenFile create_temporary(int folder, mode_t mode, std::string& name) {
    for (std::size_t attempt = 0;; ++attempt) {
        name = ".caspian-" + std::to_string(::getpid()) + "-" + std::to_string(attempt) + ".tmp";
        try {
            return {folder, name.c_str(), O_WRONLY | O_CREAT | O_EXCL, mode};
        } catch (const std::system_error& error) {
            if (error.code() != std::errc::file_exists) throw;
        }
    }
}

}  // namespace

std::string read_whole_file(const std::string& path,
                            const std::function<void(std::size_t)>& admit) {
    const OpenFile file = Place(path).open_regular(O_RDONLY);
    const auto expected = static_cast<std::size_t>(file.status().st_size);
    admit(expected);
    std::string bytes;
    bytes.reserve(expected);
    std::array<char, std::size_t{32} << 10U> piece;
    while (true) {
        const ssize_t count = ::read(file.number(), piece.data(), piece.size());
        if (count < 0 && errno == EINTR) continue;
        if (checked(count) == 0) return bytes;
        const std::size_t size = bytes.size() + static_cast<std::size_t>(count);
        if (size > expected) admit(size);
        bytes.append(piece.data(), static_cast<std::size_t>(count));
    }
}

void replace_whole_file(const std::string& path, std::string_view bytes) {
    const Place place(path);
    const std::optional<Status> old = place.status();
    if (old) {
        require_regular(*old);
        // A rename would replace a read-only file too.
        checked(::faccessat(place.folder(), place.name(), W_OK, AT_EACCESS));
    }
    const mode_t mode = old ? old->st_mode & permission_bits : new_file_mode;
    std::string temporary;
    const OpenFile file = create_temporary(place.folder(), mode, temporary);
    try {
        if (old) checked(::fchmod(file.number(), mode));
        file.write(bytes);
        checked(::fsync(file.number()));
        checked(::renameat(place.folder(), temporary.c_str(), place.folder(), place.name()));
    } catch (...) {
        ::unlinkat(place.folder(), temporary.c_str(), 0);
        throw;
    }
}

void append_to_file(const std::string& path, std::string_view bytes) {
    OpenFile file = Place(path).open_regular(O_WRONLY | O_APPEND | O_CREAT);
    const off_t old_size = file.status().st_size;
    try {
        file.write(bytes);
    } catch (const std::system_error&) {
        checked(::ftruncate(file.number(), old_size));
        throw;
    }
    // A network file system may report a full disk only now.
    checked(::close(file.release()));
}

bool file_exists(const std::string& path) {
    try {
        const std::optional<Status> status = Place(path).status();
        return status && !S_ISLNK(status->st_mode);
    } catch (const std::system_error& error) {
        if (error.code().value() == ENOENT || error.code().value() == ENOTDIR) return false;
        throw;
    }
}

std::vector<std::string> names_in_folder(const std::string& path) {
    const Place place(path);
    OpenFile file(place.folder(), place.name(), O_RDONLY | O_DIRECTORY);
    const auto close = [](DIR* stream) { ::closedir(stream); };
    const std::unique_ptr<DIR, decltype(close)> folder(::fdopendir(file.number()), close);
    if (folder == nullptr) fail(errno);
    file.release();

    std::vector<std::string> names;
    while (true) {
        errno = 0;
        const dirent* entry = ::readdir(folder.get());
        if (entry == nullptr) break;
        const std::string_view name = entry->d_name;
        if (name != "." && name != "..") names.emplace_back(name);
    }
    if (errno != 0) fail(errno);
    std::ranges::sort(names);
    return names;
}

void delete_file(const std::string& path) {
    const Place place(path);
    const std::optional<Status> status = place.status();
    if (status && S_ISDIR(status->st_mode)) require_regular(*status);
    checked(::unlinkat(place.folder(), place.name(), 0));
}

}  // namespace caspian::builtins
