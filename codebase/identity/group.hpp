// Definitions that reach each other, put in an order that owes nothing to their names or places.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codebase/identity/hash.hpp"

namespace caspian::identity {

struct GroupMember {
    std::string tree;
    /// The member that each `Tag::Member` in the tree stands for.
    std::vector<std::uint32_t> links;
};

struct SealedGroup {
    /// The canonical bytes of every member, up to the place that ends them.
    std::string bytes;
    /// These two are in the order given. Members that nothing tells apart share the lowest place.
    std::vector<std::uint32_t> places;
    std::vector<Hash> hashes;
};

/// Every member must reach every other.
SealedGroup seal_group(const std::vector<GroupMember>& members);

/// What a member's hash is the BLAKE3 of.
std::string canonical_bytes(std::string group, std::uint32_t place);

}  // namespace caspian::identity
