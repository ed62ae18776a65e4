// One text with current names, for reading.
#pragma once

#include <string>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

std::string view_source(Codebase& codebase, const Text& text);

}  // namespace caspian::store
