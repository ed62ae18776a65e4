// The platter stack of an object that has more than its own class. Ordinary objects have none.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <memory>

#include "gc/charge.hpp"
#include "gc/object.hpp"

namespace caspian::gc {

/// Its values are holds of the object: write them with `References::hold`.
struct Platter {
    /// Null for the object's own class, which it holds already.
    Value klass;
    /// The hash behind `%platter`, or null until that is used.
    Value bucket;
    /// Drawn when a snapshot first shows it.
    Id id = 0;
};

struct PlatterStack {
    boost::container::small_vector<Value, 1> shadow_methods;
    Value shadow_bucket;
    /// Below the shadow, top down.
    boost::container::small_vector<Platter, 2> platters{Platter{}};
    /// What the engine knows about this one object, such as an exception's trace.
    std::unique_ptr<Payload> note;
    /// For the note and the added platters.
    Charge charge;
};

}  // namespace caspian::gc
