// The files named on the command line, where `-` stands for standard input.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/support/descriptor.hpp"

namespace caspian::cli {

/// The name to show for `path` in a message.
std::string display_name(const std::string& path);

/// A file that is read once, so it may be a pipe. Every method throws Exit if it cannot be read.
class InputFile {
public:
    explicit InputFile(const std::string& path);

    bool is_regular() const { return regular_; }
    /// Its first few thousand bytes.
    std::string_view head();
    /// All of it, unless it has more than `max_bytes`, a whole number of MiB; `what` names that
    /// limit, as in "a source file".
    std::string read_all(std::uint64_t max_bytes, std::string_view what);

private:
    void read_more();
    [[noreturn]] void refuse(const std::string& cause) const;

    std::string path_;
    support::Descriptor file_;
    bool regular_ = false;
    bool ended_ = false;
    std::uint64_t size_ = 0;
    std::string bytes_;
};

inline std::string read_file(const std::string& path, std::uint64_t max_bytes,
                             std::string_view what) {
    return InputFile(path).read_all(max_bytes, what);
}

/// Replaces a file with ordinary permissions; a failure leaves the old one. Throws Exit.
void write_file(const std::string& path, std::string_view text);

bool same_file(const std::string& first, const std::string& second);
/// `.` for a bare name.
std::string folder_of(const std::string& path);

}  // namespace caspian::cli
