// The resolver's last step. Only at the end of a file is it known which variables are definitions,
// so names that no scope explained wait until then, to be bound to one or told why not.
#pragma once

#include <vector>

#include "engine/syntax/scopes.hpp"
#include "engine/syntax/source.hpp"

namespace caspian::syntax {

/// A use of a name that is no visible variable, with what surrounded it.
struct OpenUse {
    VariableUse* use = nullptr;
    Function* function = nullptr;
    const Function* seal = nullptr;
    const Declaration* innermost = nullptr;
    /// The nearest open declaration of the name, which a seal or its own assignment hides.
    const Declaration* hidden = nullptr;
    /// The last declaration of the name before the use.
    const Declaration* latest = nullptr;
    /// It is in sealed code, a handler or a field's default, and so sees later definitions too.
    bool sees_ahead = false;
    /// It would change the variable: `+=` and the like, or a handle that is not just frozen.
    bool writes = false;
};

/// Sets `flag` on `function`, and outward for as long as it is on a closure or block.
void spread_outward(Function& function, bool Function::*flag);

/// `scopes` must have just the top-level scope open. A session's input has no definitions of its
/// own, since a later one may add or replace any.
void bind_definitions(const Source& source, const Scopes& scopes, const std::vector<OpenUse>& uses,
                      Tree& tree, bool is_input);

}  // namespace caspian::syntax
