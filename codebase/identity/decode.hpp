// From canonical bytes, which need not be trusted, back to plain trees.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "codebase/identity/effects.hpp"
#include "codebase/identity/format.hpp"
#include "codebase/identity/hash.hpp"

namespace caspian::identity {

/// Says what is wrong, and at which byte.
struct BadEncoding : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The nodes lie flat, each before its children, since a tree may be as deep as it is large.
struct CanonicalTree {
    struct Node {
        Tag tag = Tag::Null;
        /// Just past its last descendant.
        std::uint32_t end = 0;
        /// For a `Local`, the declaration, parameter or body that binds it.
        std::uint32_t binder = 0;
        /// The payload; for a `Member`, which one.
        std::uint64_t number = 0;
        /// The payload; for a `Reference` or `Member`, the bytes of its hash.
        std::string text;
    };

    /// The root comes first.
    std::vector<Node> nodes;
    Hash hash;

    std::vector<std::uint32_t> children(std::uint32_t node) const;
    /// What it refers to, in order of first use, members of its group included but not itself.
    std::vector<Hash> dependencies() const;
};

struct CanonicalGroup {
    std::vector<CanonicalTree> members;
    /// The member that the bytes stand for.
    std::uint32_t place = 0;
    /// What the members name themselves. Their row is this and the rows of `dependencies`.
    Effects effects;

    const CanonicalTree& tree() const { return members[place]; }
    /// What the members refer to outside the group, each once.
    std::vector<Hash> dependencies() const;
};

/// Throws `BadEncoding`. One call gives the hash of every member.
CanonicalGroup decode(std::string_view bytes);

}  // namespace caspian::identity
