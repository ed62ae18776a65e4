// What tells this build of the engine from every other.
#pragma once

#include <optional>

#include "codebase/identity/hash.hpp"

namespace caspian::cache {

/// From the linker's build IDs of the program and its shared libraries. Nothing if the program has
/// none.
std::optional<identity::Hash> this_build();

}  // namespace caspian::cache
