// Turning bytes from outside the program into valid strings, or saying where they are not.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/syntax/text_decoding.hpp"
#include "engine/vm/runtime.hpp"

namespace caspian::builtins {

/// Raises `error`, naming `what`, the line and the column. `bytes` starts after `lines_before`.
std::string decode_or_raise(std::string bytes, syntax::LineEnds line_ends, vm::Builtin error,
                            std::string_view what, std::uint64_t lines_before = 0);

/// A held string of exactly these bytes. Raises `IoError`, naming `what`, unless they are UTF-8.
vm::Value make_checked_string(vm::Runtime& runtime, std::string_view bytes, std::string_view what);

}  // namespace caspian::builtins
