// Deciding whether a program may touch a path.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/vm/runtime.hpp"

namespace caspian::builtins {

enum class Access : std::uint8_t { Import, Read, Inspect, List, Write, Delete };

/// `cannot read 'notes.txt': `
std::string failure_prefix(std::string_view typed, Access access);

/// Absolute, and without `.`, `..` or symbolic links, also for a file that does not exist. Throws
/// `std::system_error`.
std::string resolved_path(std::string_view typed);

/// The resolved path, except that `Delete` does not follow a link at its end. Raises
/// `PermissionError` if that lies outside the folders permitted for `access`.
std::string permitted_path(const vm::Runtime& runtime, std::string_view typed, Access access);

}  // namespace caspian::builtins
