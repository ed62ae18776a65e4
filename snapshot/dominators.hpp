// What would be collected along with each object.
#pragma once

#include <cstdint>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

/// An object and all that can be reached only through it.
struct Retained {
    /// The nearest object that every path from the frames goes through, or `no_row`.
    Row dominator = no_row;
    std::uint64_t objects = 0;
    /// An estimate: see `size_of`.
    std::uint64_t bytes = 0;
};

/// A snapshot does not record memory, so each object counts as 16 bytes and its text or key.
std::uint64_t size_of(const Image& image, const Object& object);

/// One for each row of a sound image.
std::vector<Retained> retained_sizes(const Image& image);

/// The `count` values that retain the most bytes, largest first. A value is left out if it is
/// most of what a holder with the same class and keys retains, or the links of one list would fill
/// the ranking.
std::vector<Row> top_retainers(const Image& image, const std::vector<Retained>& sizes,
                               std::size_t count);

}  // namespace caspian::snapshot
