// Which items of two lists belong together.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace caspian::identity {

using Alignment = std::vector<std::pair<std::size_t, std::size_t>>;

/// The places of a common subsequence: the longest, unless the lists differ over a long stretch.
Alignment align(std::span<const std::uint64_t> before, std::span<const std::uint64_t> after);

}  // namespace caspian::identity
