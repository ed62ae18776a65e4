// The children of a node, for passes that treat most kinds alike.
#pragma once

#include <functional>

#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

/// Visits each direct child once, in the order of evaluation: operands, the statements of bodies
/// and sections, parameter defaults, blocks and class members. Chains of calls can be as long as
/// the file, so walk a whole tree with a work list, not by recursing from `visit`.
void for_each_child(const Node& node, const std::function<void(const Node&)>& visit);

}  // namespace caspian::syntax
