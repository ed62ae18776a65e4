// What interfaces say against a swap.
#pragma once

#include <string>
#include <vector>

#include "codebase/swap/plan.hpp"

namespace caspian::swap {

/// For each new version: exports that have changed or that it does not define, and what it expects
/// in vain of files that are loaded, since those imports are not run again.
std::vector<std::string> interface_refusals(const Plan& plan);

}  // namespace caspian::swap
