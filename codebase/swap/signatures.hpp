// Whether every call that one function takes, another takes too.
#pragma once

#include <string>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

/// The first difference at which a call could fail, as in `it has a new required parameter $n`.
/// Empty if there is none.
std::string signature_fault(vm::Machine& machine, const Replacements& replacements,
                            const vm::Routine& old, const vm::Routine& fresh);

}  // namespace caspian::swap
