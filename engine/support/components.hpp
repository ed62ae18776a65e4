// Strongly connected components, by Tarjan's algorithm with a stack of its own.
#pragma once

#include <cstdint>
#include <vector>

namespace caspian::support {

using Nodes = std::vector<std::uint32_t>;
/// For each node, those that it points to.
using Edges = std::vector<Nodes>;

/// Each comes after all that it points to.
std::vector<Nodes> components(const Edges& edges);

}  // namespace caspian::support
