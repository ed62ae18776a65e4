// What changed between two snapshots, by path and whatever their IDs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

struct Change {
    /// `$crew[2]['rank']`, `frame[2].$x`, `frame[1].src`, `gc_errors[0]`
    std::string path;
    /// Shortened for a person; absent on the side that has nothing at this path.
    std::optional<std::string> before;
    std::optional<std::string> after;
};

struct Difference {
    std::vector<Change> changes;
    /// How many more were found.
    std::size_t omitted = 0;

    bool empty() const { return changes.empty() && omitted == 0; }
};

/// Both images must be sound. `sequence` and `resume` are not compared.
Difference compare(const Image& before, const Image& after, std::size_t max_changes = 50);

enum class Wording : std::uint8_t {
    OldAndNew,  // $x[0]: 5 -> 1
    Expected,   // $x[0]: 1, expected 5; `before` is the golden file
};

std::string describe(const Change& change, Wording wording);
/// A line for each change, and one that counts the rest.
std::string describe(const Difference& difference, Wording wording);

}  // namespace caspian::snapshot
