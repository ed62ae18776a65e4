// Whether every call that one function takes, another takes too.
#pragma once

#include <string>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

/// It yields, and never looks at `%call` to see if it may.
bool needs_block(const syntax::Function& function);
bool calls_super(const syntax::Function& function);

/// The first difference at which a call could fail, as in `it has a new required parameter $n`.
/// Empty if there is none.
std::string signature_fault(vm::Machine& machine, const Replacements& replacements,
                            const vm::Routine& old, const vm::Routine& fresh);

}  // namespace caspian::swap
