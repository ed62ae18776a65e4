// What a run can observe of a piece of code beyond its canonical form.
#pragma once

#include "codebase/identity/graph.hpp"

namespace caspian::identity {

/// Of its own text, without what it reaches.
Fingerprint own_fingerprint(const Unit& unit);

}  // namespace caspian::identity
