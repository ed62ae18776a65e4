// Matching a call's arguments to a function's parameters.
#pragma once

#include "engine/vm/calls.hpp"

namespace caspian::vm {

/// A call must give it an argument.
bool is_required(const syntax::Parameter& parameter);

/// Turns the arguments' registers into the parameters', declaring each in order, and puts the
/// block after them if the function takes one. A parameter that has a default and no argument is
/// left unbound. If it raises, nothing has changed.
void bind_parameters(Machine& machine, const Routine& routine, const Arguments& arguments);

}  // namespace caspian::vm
