// A node as a message names it.
#pragma once

#include <string>

#include "engine/syntax/source.hpp"
#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

/// The node's source text on one line, clipped to a few words: the `$crew` of "$crew is null".
/// A long call keeps its end, which names the method that gave the value.
std::string describe(const Source& source, const Node& node);

}  // namespace caspian::syntax
