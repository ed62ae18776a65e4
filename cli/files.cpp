#include "cli/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "cli/status.hpp"

namespace caspian::cli {

namespace fs = std::filesystem;

std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

InputFile::InputFile(const std::string& path)
    : path_(path),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat facts {};
    if (!file_.is_open() || fstat(file_.number(), &facts) != 0) refuse(std::strerror(errno));
    regular_ = S_ISREG(facts.st_mode);
    if (regular_) size_ = static_cast<std::uint64_t>(facts.st_size);
}

void InputFile::refuse(const std::string& cause) const {
    throw Exit(status::bad_input, "cannot read " + display_name(path_) + ": " + cause);
}

void InputFile::read_more() {
    std::array<char, 16384> piece;
    const ssize_t size = read(file_.number(), piece.data(), piece.size());
    if (size < 0 && errno != EINTR) refuse(std::strerror(errno));
    if (size > 0) bytes_.append(piece.data(), static_cast<std::size_t>(size));
    ended_ = size == 0;
}

std::string_view InputFile::head() {
    constexpr std::size_t head_bytes = 4096;
    while (!ended_ && bytes_.size() < head_bytes) read_more();
    return bytes_;
}

std::string InputFile::read_all(std::uint64_t max_bytes, std::string_view what) {
    const auto check_size = [&](std::uint64_t size) {
        if (size <= max_bytes) return;
        refuse("it is larger than the limit of " + std::to_string(max_bytes >> 20U) + " MiB for " +
               std::string(what));
    };
    check_size(size_);
    bytes_.reserve(size_);
    while (!ended_) {
        read_more();
        check_size(bytes_.size());
    }
    return std::move(bytes_);
}

void write_file(const std::string& path, std::string_view text) {
    std::error_code ignored;
    const fs::file_status kind = fs::symlink_status(path, ignored);
    const bool in_place = fs::exists(kind) && !fs::is_regular_file(kind);
    const std::string written = in_place ? path : path + "." + std::to_string(getpid()) + ".tmp";
    const support::Descriptor file(open(
        written.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (in_place ? O_TRUNC : O_EXCL), 0666));
    int cause = file.is_open() ? support::write_all(file.number(), text) : errno;
    if (cause == 0 && !in_place && rename(written.c_str(), path.c_str()) != 0) cause = errno;
    if (cause == 0) return;
    if (file.is_open() && !in_place) unlink(written.c_str());
    throw Exit(status::bad_input, "cannot write " + path + ": " + std::strerror(cause));
}

bool same_file(const std::string& first, const std::string& second) {
    std::error_code ignored;
    return fs::is_regular_file(first, ignored) && fs::equivalent(first, second, ignored);
}

std::string folder_of(const std::string& path) {
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos) return ".";
    return path.substr(0, slash == 0 ? 1 : slash);
}

}  // namespace caspian::cli
