// Two files may each have a definition with one hash and one name. They stay two texts: classes
// differ to `isa?`, their links may lead to different twins, and an update is for one file.
#pragma once

#include <vector>

#include "codebase/store/codebase.hpp"
#include "codebase/store/seal.hpp"

namespace caspian::store {

/// As `seal`, but a text whose ID another file's text has, here or in the codebase, becomes a twin.
Sealed seal_apart(Codebase& codebase, std::vector<Text> texts);

}  // namespace caspian::store
