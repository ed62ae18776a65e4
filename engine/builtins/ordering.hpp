// The order of values that have no `<` of their own: numbers, strings, and arrays of those.
#pragma once

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

/// Arrays go by their first difference. Raises for values that have no order.
bool comes_before(Call& call, Value left, Value right);

/// The places of `keys` from the least to the greatest, equal ones in the order that they have.
Places sorted_places(Call& call, const Array& keys);

/// Whether ordering these needs the program.
bool any_has_own_order(Call& call, const Array& keys);

}  // namespace caspian::builtins
