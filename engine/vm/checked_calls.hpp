// Calls through an exported interface. The arguments are checked before the function is entered. A
// task below the function's frame then waits to check the result, so a snapshot can hold it.
#pragma once

#include "engine/vm/calls.hpp"
#include "engine/vm/native.hpp"

namespace caspian::vm {

/// Calls the definition `selector` of the module that is the receiver. Null, with nothing done, if
/// the module's interfaces do not declare it.
const Instruction* call_checked(Machine& machine, Record& function, const String& selector,
                                Arguments arguments);

/// Its receiver is the module, and its one local the function's name.
const Native& result_check_task();

}  // namespace caspian::vm
