// For each object, what points at it.
#pragma once

#include <span>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

class InverseIndex {
public:
    /// `image` must be sound, and outlive the index.
    explicit InverseIndex(const Image& image);

    /// Every object that keeps this one alive through a reference, its bucket or `holds`, in ID
    /// order and once for each such edge.
    std::span<const Row> holders(Row row) const {
        return {holders_.data() + starts_[row], holders_.data() + starts_[row + 1]};
    }
    /// The variables and elements that point at the object, in ID order.
    std::vector<Id> referrers(Row row) const;

private:
    const Image& image_;
    std::vector<std::size_t> starts_;
    std::vector<Row> holders_;
};

}  // namespace caspian::snapshot
