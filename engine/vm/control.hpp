// What the control instructions share with the methods of handles and of `%process`.
#pragma once

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// The number of passes begun, for a loop handle, or a block that has a handle or sections.
Value& passes_of(Record& counter);

/// Raises unless `status` is absent, null or a number that a process can exit with.
Jump exit_jump(Runtime& runtime, Value status);

}  // namespace caspian::vm
