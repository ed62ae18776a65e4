// The order in which dying objects are closed.
#pragma once

#include <vector>

#include "gc/object.hpp"

namespace caspian::gc {

class Heap;

/// Those of `dying` that await their `on_close`, deepest first: each is the lowest in ID that
/// reaches none of the later ones, leaving aside those that reach it back. `dying` is every object
/// marked `Dying`, none of which has a parent or a child in the forest; their ranks are used up.
std::vector<Object*> closing_order(Heap& heap, const std::vector<Object*>& dying);

}  // namespace caspian::gc
