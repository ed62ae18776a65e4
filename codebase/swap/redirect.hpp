// The swap itself: every reference to an old function or class comes to point at the new one.
#pragma once

#include <vector>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

/// Runs no code, and leaves what is dropped uncollected. A call in flight keeps its own function or
/// method. `objects` are all that were alive before `replacements` were made.
void redirect(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
              const std::vector<vm::Object*>& objects);

}  // namespace caspian::swap
