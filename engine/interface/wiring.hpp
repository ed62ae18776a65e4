// Hashes for types that contain each other, which depend on how they are wired but not on their
// names or order.
//
// A breadth-first walk from a node numbers the nodes as it meets them, and describes each by its
// label and the numbers of its children. Of the walks from the nodes with the rarest label, the
// least description is the group's. A node's number is the least that it has in any such walk.
#pragma once

#include <optional>
#include <vector>

#include "engine/interface/digest.hpp"
#include "engine/support/components.hpp"

namespace caspian::interface {

using support::Edges;

/// The graph is strongly connected, and nodes with equal labels have equally many children. Each
/// edge that a comparison follows takes one from `allowance`; nothing is given if that runs out.
std::optional<std::vector<Digest>> hash_wiring(const std::vector<Digest>& labels,
                                               const Edges& children, std::size_t& allowance);

}  // namespace caspian::interface
