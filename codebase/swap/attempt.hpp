// One try at a swap, at the place where the program is paused.
#pragma once

#include <string>
#include <vector>

#include "codebase/swap/plan.hpp"

namespace caspian::swap {

/// Why the plan would be refused now, as far as that is known before its imports have run. It
/// changes nothing.
std::vector<std::string> objections(vm::Machine& machine, const Plan& plan);

/// Carries the plan out whole or not at all. No pass or default is in progress. Whatever the
/// result, the plan is spent.
Report attempt(vm::Engine& engine, Plan& plan);

}  // namespace caspian::swap
