// A snapshot's graph, packed for heap.js. Its words, paths and sizes are made here, by the code
// behind the other reports, so that the page agrees with them.
//
// The nodes are the objects, by row, and then the frames. Each is a run of LEB128 numbers:
//
//     kind  summary  full text  holder  retained objects  retained bytes
//     edge count, and for each:  node  2 * step + 1 if it is a hold
//     the length in bytes of the rest, which is read only on demand and is empty for a frame:
//     ID  shadow's hold count  platter count, and for each:  ID  class  hold count  has origin
//     and for an origin:  name  file + 1  line
//
// A node is named by its distance from this one, zigzag coded; a text by its index in `texts`.
#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::cli::page {

struct NodeTable {
    std::string bytes;
    std::size_t edges = 0;
    /// The first is empty, and stands for none.
    std::deque<std::string> texts;
    /// The values that retain the most.
    std::vector<snapshot::Row> top;
};

NodeTable tabulate(const snapshot::Image& image);

}  // namespace caspian::cli::page
