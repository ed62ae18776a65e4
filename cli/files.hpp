// The files named on the command line, where `-` stands for standard input.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace caspian::cli {

/// The name to show for `path` in a message.
std::string display_name(const std::string& path);

/// The file's bytes. Throws Exit if it cannot be read or has more than `max_bytes`, a whole number
/// of MiB; `what` names that limit, as in "a source file".
std::string read_file(const std::string& path, std::uint64_t max_bytes, std::string_view what);

}  // namespace caspian::cli
