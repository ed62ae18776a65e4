// Changing how a program is compiled while it is paused.
#pragma once

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Drops all compiled code with its caches, and moves each frame to the same site of code that is
/// compiled afresh. Call it after changing the point hook or the observers, or what a name means.
void recompile(Machine& machine);

}  // namespace caspian::vm
