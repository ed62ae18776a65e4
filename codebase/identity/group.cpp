// A walk from one member numbers the others as it meets them, and the walk with the smallest bytes
// wins. Only the members with the rarest tree are candidates to start it. A walk stops at its first
// number that is too large, and two walks that tie reveal a symmetry, which spares the walks that
// mirror an earlier one.
#include "codebase/identity/group.hpp"

#include <blake3.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "codebase/identity/format.hpp"

namespace caspian::identity {

namespace {

using Numbers = std::vector<std::uint32_t>;

constexpr std::uint32_t unnumbered = ~std::uint32_t{0};

Numbers count_to(std::size_t size) {
    Numbers numbers(size);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

/// Ranks compare as the trees do with their lengths in front.
Numbers rank_trees(const std::vector<GroupMember>& members) {
    const auto key = [&](std::uint32_t member) {
        return std::pair(members[member].tree.size(), std::string_view(members[member].tree));
    };
    Numbers sorted = count_to(members.size());
    std::ranges::sort(sorted, {}, key);
    Numbers ranks(members.size());
    for (std::size_t at = 1; at < sorted.size(); ++at) {
        ranks[sorted[at]] =
            ranks[sorted[at - 1]] + (key(sorted[at]) != key(sorted[at - 1]) ? 1 : 0);
    }
    return ranks;
}

/// Of ranks that are equally rare, the lowest.
std::uint32_t rarest_rank(const Numbers& ranks) {
    Numbers counts(std::ranges::max(ranks) + 1);
    for (const std::uint32_t rank : ranks) ++counts[rank];
    return static_cast<std::uint32_t>(std::ranges::min_element(counts) - counts.begin());
}

class Numbering {
public:
    explicit Numbering(const std::vector<GroupMember>& members)
        : members_(members),
          ranks_(rank_trees(members)),
          numbers_(members.size(), unnumbered),
          twins_(count_to(members.size())),
          tried_(members.size()) {
        const std::uint32_t candidate = rarest_rank(ranks_);
        for (std::uint32_t start = 0; start < members.size(); ++start) {
            if (ranks_[start] != candidate || tried_[twin_of(start)] != 0) continue;
            tried_[twin_of(start)] = 1;
            walk(start);
            for (const std::uint32_t member : order_) numbers_[member] = unnumbered;
        }
    }

    const Numbers& order() const { return best_order_; }

    /// The same for all members that a symmetry exchanges.
    std::uint32_t twin_of(std::uint32_t member) {
        while (twins_[member] != member) member = twins_[member] = twins_[twins_[member]];
        return member;
    }

private:
    std::uint32_t number(std::uint32_t member) {
        if (numbers_[member] == unnumbered) {
            numbers_[member] = static_cast<std::uint32_t>(order_.size());
            order_.push_back(member);
        }
        return numbers_[member];
    }

    void walk(std::uint32_t start) {
        std::size_t written = 0;
        bool is_smaller = best_.empty();
        const auto write = [&](std::uint32_t value) {
            if (!is_smaller && value >= best_[written]) return value == best_[written++];
            if (!std::exchange(is_smaller, true)) best_.resize(written);
            best_.push_back(value);
            return true;
        };
        order_.clear();
        number(start);
        for (std::size_t next = 0; next < order_.size();) {
            const std::uint32_t member = order_[next++];
            if (!write(ranks_[member])) return;
            for (const std::uint32_t link : members_[member].links) {
                if (!write(number(link))) return;
            }
        }
        if (is_smaller) {
            best_order_ = order_;
            return;
        }
        for (std::size_t at = 0; at < order_.size(); ++at) {
            const std::uint32_t kept = twin_of(best_order_[at]);
            const std::uint32_t merged = twin_of(order_[at]);
            twins_[merged] = kept;
            tried_[kept] |= tried_[merged];
        }
    }

    const std::vector<GroupMember>& members_;
    Numbers ranks_;
    Numbers numbers_;
    Numbers twins_;
    std::vector<std::uint8_t> tried_;
    Numbers order_;
    Numbers best_order_;
    /// Each member's rank and links.
    Numbers best_;
};

}  // namespace

SealedGroup seal_group(const std::vector<GroupMember>& members) {
    Numbering numbering(members);
    Numbers positions(members.size());
    Numbers lowest(members.size(), unnumbered);
    for (std::uint32_t at = 0; at < members.size(); ++at) {
        const std::uint32_t member = numbering.order()[at];
        positions[member] = at;
        std::uint32_t& place = lowest[numbering.twin_of(member)];
        place = std::min(place, at);
    }

    SealedGroup group;
    group.bytes += static_cast<char>(format_version);
    append_fixed(group.bytes, members.size(), 4);
    for (const std::uint32_t member : numbering.order()) {
        append_fixed(group.bytes, members[member].tree.size(), 4);
        group.bytes += members[member].tree;
        for (const std::uint32_t link : members[member].links) {
            append_fixed(group.bytes, positions[link], 4);
        }
    }

    // The place comes last so that the group is read once, not once for each member.
    blake3_hasher shared;
    blake3_hasher_init(&shared);
    blake3_hasher_update(&shared, group.bytes.data(), group.bytes.size());
    for (std::uint32_t member = 0; member < members.size(); ++member) {
        group.places.push_back(lowest[numbering.twin_of(member)]);
        const std::string ending = canonical_bytes({}, group.places.back());
        blake3_hasher state = shared;
        blake3_hasher_update(&state, ending.data(), ending.size());
        blake3_hasher_finalize(&state, group.hashes.emplace_back().bytes.data(), Hash::size);
    }
    return group;
}

std::string canonical_bytes(std::string group, std::uint32_t place) {
    append_fixed(group, place, 4);
    return group;
}

}  // namespace caspian::identity
