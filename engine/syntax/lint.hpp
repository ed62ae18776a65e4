// What is wrong, or probably not meant, in a file that parses.
#pragma once

#include <vector>

#include "engine/syntax/parse.hpp"

namespace caspian::syntax {

/// Unknown names and warnings, in text order. It also takes the tree of a file with syntax errors.
std::vector<Diagnostic> lint(const Source& source, const Tree& tree);

}  // namespace caspian::syntax
