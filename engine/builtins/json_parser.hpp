// Reading JSON text. `parse_json` is declared with the rest of what the machine uses.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/vm/runtime.hpp"

namespace caspian::builtins {

/// Such as `invalid JSON at line 1, column 4: ...`; nothing if the text is valid.
std::optional<std::string> find_json_fault(std::string_view text);

/// The held value of a text that has no fault.
vm::Value build_json(vm::Runtime& runtime, std::string_view text);

}  // namespace caspian::builtins
