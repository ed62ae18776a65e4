// Where the user's cache is.
#pragma once

#include <memory>

#include "codebase/cache/folder.hpp"

namespace caspian::cli {

/// Null if there is no home folder, or the program was linked without a build ID.
std::unique_ptr<cache::Folder> open_user_cache();

}  // namespace caspian::cli
