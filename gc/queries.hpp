// The `references` table and its inverse, by ID. Nothing maps an ID to its slot, so a question
// about an ID walks the heap.
#pragma once

#include <optional>
#include <vector>

#include "gc/roots.hpp"

namespace caspian::gc {

/// What the reference points at; nothing if there is no such row.
std::optional<Value> target(const Heap& heap, const Roots& roots, Id reference);

/// The references that point at the object or scalar with this ID, in ID order.
std::vector<Id> referrers(const Heap& heap, const Roots& roots, Id id);

/// The same from the inverse index, looking only at the variables and the object's holders.
std::vector<Id> referrers(const Heap& heap, const Roots& roots, const Object& object);

}  // namespace caspian::gc
