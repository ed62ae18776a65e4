// Moving missing definitions between a codebase and a remote. These open their own transactions, so
// that the codebase is not locked while they wait for the network.
#pragma once

#include <string>
#include <vector>

#include "codebase/store/codebase.hpp"
#include "codebase/store/remote.hpp"

namespace caspian::store {

struct Transfer {
    /// Functions and classes, without the top levels and modules that went with them.
    std::size_t definitions = 0;
    std::size_t files = 0;
    /// Those that were made or moved.
    std::vector<std::string> names;
    /// Those that the receiver has changed too, and that were left as it has them.
    std::vector<std::string> conflicts;
};

// `words` are names or hashes, and none means everything. With `force` the sender wins a conflict.

/// The index is written last, so a push that fails leaves the remote as it was to any reader.
Transfer push(Codebase& codebase, Remote& remote, const std::vector<std::string>& words,
              bool force);
/// Stores nothing until all has arrived and been rehashed from its source.
Transfer pull(Codebase& codebase, Remote& remote, const std::vector<std::string>& words,
              bool force);

}  // namespace caspian::store
