// Checks a whole heap against a plain trace from its roots.
#pragma once

#include <optional>
#include <string>

#include "gc/roots.hpp"

namespace caspian::gc {

/// The first fault, or nothing. Checks that exactly the reachable objects are alive, the counts
/// of roots and strings, the inverse index against the slots, the forest, the collector's marks,
/// and that no ID is used twice. Call it when `Heap::collect` has run; a pass may be in progress.
std::optional<std::string> audit(Heap& heap, const Roots& roots);

}  // namespace caspian::gc
