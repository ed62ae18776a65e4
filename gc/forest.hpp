// The collector's forest for a heap that has been rebuilt from a snapshot.
#pragma once

#include <span>

#include "gc/heap.hpp"

namespace caspian::gc {

/// `objects` are all that were made, each still with the root that it was made with. Takes those
/// roots away and gives every object its rank and parent, in linear time. If one cannot be reached
/// it is given back, and the heap is then fit only to be destroyed.
const Object* plant_forest(Heap& heap, std::span<Object* const> objects);

}  // namespace caspian::gc
