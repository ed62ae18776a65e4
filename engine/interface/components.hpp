// Strongly connected components, by Tarjan's algorithm with a stack of its own.
#pragma once

#include <cstdint>
#include <vector>

namespace caspian::interface {

/// For each node, those that it points to.
using Edges = std::vector<std::vector<std::uint32_t>>;

/// Each comes after all that it points to.
std::vector<std::vector<std::uint32_t>> components(const Edges& edges);

}  // namespace caspian::interface
