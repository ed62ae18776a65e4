// Undoing the inlining of loops, so that a snapshot sees only real frames.
#pragma once

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Points the frame at a site of its code.
void stand_at(Frame& frame, const Site& site);

/// Gives each inlined loop in progress the block and the two frames that it stands for. Inlined
/// code lays its registers out as those frames would, so nothing moves. The machine is paused.
void expand_inlined_loops(Machine& machine);

}  // namespace caspian::vm
