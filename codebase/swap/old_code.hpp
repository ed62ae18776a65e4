// The code that swaps have replaced: which calls still run it, and freeing it once nothing does.
#pragma once

#include <vector>

#include "codebase/swap/plan.hpp"

namespace caspian::swap {

/// Whether the frame runs a definition that the plan changes or removes, or a block within one.
bool runs_changed_code(const vm::Frame& frame, const Plan& plan);

/// Those frames, and if `with_top_levels` the ones that run the top level of a file with a new
/// version.
std::vector<OldFrames> old_frames(vm::Machine& machine, const Plan& plan, bool with_top_levels);

/// Whether some call other than the main file's top level runs a replaced version of a file.
bool is_old_code_running(vm::Machine& machine);

/// Frees the methods and the versions of files that nothing uses. The files that stay are
/// renumbered. It walks the heap, but only if there is such a version. The machine is paused.
void free_old_code(vm::Machine& machine);

}  // namespace caspian::swap
