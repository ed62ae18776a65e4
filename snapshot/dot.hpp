// The heap as a Graphviz graph.
#pragma once

#include <cstddef>

#include "snapshot/image.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

/// Frames and values are nodes, and an element or a live variable is the edge to its target. Only
/// the `max_values` nearest to the variables are drawn, and as many frames; the graph's label
/// counts the rest.
void write_dot(const Image& image, const Sink& sink, std::size_t max_values);

}  // namespace caspian::snapshot
