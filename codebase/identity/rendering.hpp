// Parts of a canonical tree as one line of something close to source.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "codebase/identity/difference.hpp"

namespace caspian::identity {

/// Without sigils, by the node that binds each.
using LocalNames = std::unordered_map<std::uint32_t, std::string>;

struct Rendering {
    std::string text;
    bool is_whole = true;
};

/// Its work is bounded, whatever the size, depth and shape of the tree.
Rendering render(const CanonicalTree& tree, std::uint32_t node, const Names& names,
                 const LocalNames& locals);

/// As a string is written in single quotes, or in double ones if it has control characters.
std::string quoted_text(std::string_view text);

}  // namespace caspian::identity
