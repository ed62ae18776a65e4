// Why a swap would not be safe.
#pragma once

#include <string>
#include <vector>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

/// Each way in which a call that works now could fail afterwards. `objects` are all that are alive.
std::vector<std::string> incompatibilities(vm::Machine& machine, const Plan& plan,
                                           const Replacements& replacements,
                                           const std::vector<vm::Object*>& objects);

}  // namespace caspian::swap
