// All the code that a program can reach, as a hash that changes whenever its run might.
//
// A definition's own hash will not do, for it leaves out names and lines, and some programs see
// those. So each part has several hashes, and those that the program can observe are taken.
#pragma once

#include <filesystem>
#include <optional>

#include "codebase/cache/outlines.hpp"

namespace caspian::cache {

/// What is looked at besides the program's output and status.
struct Watched {
    /// The message of an error that it does not catch.
    bool messages = false;
    /// The lines of such errors.
    bool lines = false;
    /// Its whole state, which has every name and line of each file that it loads.
    bool state = false;
};

struct Reach {
    /// Equal for programs that do the same, unless one meets a limit on steps or memory.
    Hash code;
    /// Of the whole text of each file that is reached.
    Hash text;

    bool operator==(const Reach&) const = default;
};

/// Nothing if the program may depend on more than these files, or one of them cannot be read.
/// `main` is absolute, and its folder is no link.
std::optional<Reach> reach_of(const std::filesystem::path& main, Watched watched,
                              Outlines& outlines);

}  // namespace caspian::cache
