// What differs in meaning between two definitions.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "codebase/identity/decode.hpp"

namespace caspian::identity {

struct Change {
    enum class Kind : std::uint8_t {
        Added,
        Removed,
        Changed,
        /// It refers to another version of a definition, or to another definition.
        Dependency,
    };
    Kind kind = Kind::Changed;
    /// As in `method bump > statement 2 > argument 1`; empty for the definition as a whole.
    std::string where;
    /// One line of something close to source, clipped if long; empty on the side that lacks it.
    std::string before;
    std::string after;
};

/// The canonical form has no names, so these supply them. Each may give an empty one.
struct Names {
    std::function<std::string(const Hash&)> definition;
    /// Of the outermost function. Other locals are shown as `$v1`, `$v2`, …
    std::vector<std::string> parameters;
};

/// In text order; empty if the two have one hash.
std::vector<Change> difference(const CanonicalTree& before, const CanonicalTree& after,
                               const Names& before_names = {}, const Names& after_names = {});

/// For a person: each change's place, and under it a `-` line, a `+` line or both.
std::string format_changes(const std::vector<Change>& changes);

}  // namespace caspian::identity
