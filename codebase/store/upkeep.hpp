// Collecting a codebase's garbage, and checking all that is left.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

struct Collected {
    /// The name as written, and the hash, of each definition that went.
    std::vector<std::pair<std::string, Hash>> removed;
    std::size_t kept = 0;
};

/// Keeps what has a name or was stored or named after `since`, and all that those reach.
Collected collect_garbage(Codebase& codebase, std::int64_t since, bool is_dry_run);

struct Verified {
    std::size_t definitions = 0;
    std::vector<std::string> problems;
};

/// Rehashes every tree from its bytes and every text from its source.
Verified verify(Codebase& codebase);

}  // namespace caspian::store
