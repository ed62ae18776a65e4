// Binds names to variables and jumps to loops, and fills in the tree's other annotations.
#pragma once

#include "engine/syntax/parse.hpp"

namespace caspian::syntax {

/// Takes a tree with syntax errors too, and adds those that it finds to `parsed.errors`.
void resolve(const Source& source, Parsed& parsed, const EarlierNames* earlier);

}  // namespace caspian::syntax
