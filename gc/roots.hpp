// A plain trace from the roots, for the audit and for queries. The collector never needs one.
#pragma once

#include <vector>

#include "gc/heap.hpp"

namespace caspian::gc {

/// What the heap's user holds. The holds of passes, and of instances on `Leaf` classes, are the
/// heap's own and need no listing.
struct Roots {
    /// Of live frames, each once; bound or not, captured or not.
    std::vector<const Reference*> variables;
    /// Every other held value, once for each hold.
    std::vector<Value> working;
};

/// The objects that variables, working values and passes hold, once for each hold.
std::vector<Object*> root_objects(const Heap& heap, const Roots& roots);

/// The class of an instance, if that is a `Leaf`; else null.
Object* leaf_class(const Object& object);

/// Every object that can be reached, each once.
std::vector<Object*> reachable(const Heap& heap, const Roots& roots);

}  // namespace caspian::gc
