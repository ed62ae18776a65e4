// The page that `caspian inspect --html` writes.
#pragma once

#include <string>

#include "snapshot/image.hpp"

namespace caspian::cli::page {

/// One HTML document that needs nothing else. `name` is its heading.
std::string render(const snapshot::Image& image, const std::string& name);

}  // namespace caspian::cli::page
