// `+` with a string on one side and something else on the other.
#pragma once

#include "engine/vm/native.hpp"

namespace caspian::builtins {

/// The task for `+`, with no locals and two stages. It sends `to_string` to the operand that is
/// not a string and joins the two. It raises if neither is a string.
vm::Step join_text_step(vm::Task& task);

}  // namespace caspian::builtins
