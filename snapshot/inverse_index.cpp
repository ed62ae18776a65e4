#include "snapshot/inverse_index.hpp"

#include <numeric>

namespace caspian::snapshot {

InverseIndex::InverseIndex(const Image& image)
    : image_(image), starts_(image.objects().size() + 1) {
    const std::span<const Object> objects = image.objects();
    for (const Object& object : objects) {
        image.for_each_edge(object, [&](Id id) { ++starts_[image.row_of(id)]; });
    }
    // Each run is filled from its end, which leaves `starts_` at its start.
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    holders_.resize(starts_.back());
    for (auto row = static_cast<Row>(objects.size()); row-- > 0;) {
        image.for_each_edge(objects[row],
                            [&](Id id) { holders_[--starts_[image.row_of(id)]] = row; });
    }
}

std::vector<Id> InverseIndex::referrers(Row row) const {
    const Id target = image_.objects()[row].id;
    std::vector<Id> references;
    for (const Row holder : holders(row)) {
        const Object& object = image_.objects()[holder];
        if (object.is_reference() && object.target() == target) references.push_back(object.id);
    }
    return references;
}

}  // namespace caspian::snapshot
