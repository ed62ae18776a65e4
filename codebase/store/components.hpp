// The strongly connected components of a graph, by Tarjan's search with a stack of its own.
#pragma once

#include <cstddef>
#include <vector>

namespace caspian::store {

using Nodes = std::vector<std::size_t>;

/// `edges` holds each node's targets. A component comes after all those that it reaches.
std::vector<Nodes> components_of(const std::vector<Nodes>& edges);

}  // namespace caspian::store
