// What to show of a declaration.
#pragma once

#include <string>

#include "cli/lsp/navigation.hpp"
#include "engine/vm/native.hpp"

namespace caspian::cli::lsp {

enum class Sort : std::uint8_t { Module, Class, Method, Field, Function, Variable, Keyword };

Sort sort_of(Place declaration);
/// One line, such as `function &total($numbers, $start = 0)`.
std::string signature_of(Place declaration);
/// The comment lines directly above it, without their `#`.
std::string comments_of(Place declaration);

/// With those that it inherits.
std::vector<const vm::Native*> builtin_methods(vm::Builtin type);
/// Such as `array.slice: 1 to 2 arguments`.
std::string signature_of(vm::Builtin type, const vm::Native& method);

}  // namespace caspian::cli::lsp
