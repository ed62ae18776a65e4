// What a swap is asked to do, and what came of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codebase/identity/hash.hpp"

namespace caspian::swap {

enum class Mode : std::uint8_t {
    Immediate,
    Barrier,  // once no frame runs a definition that changes
    Epoch,    // at `%process.epoch` or `Swapper::mark_epoch`
};

struct Request {
    /// The new main file. The files that the program has imported are read again, from the same
    /// places relative to it.
    std::string path;
    std::string text;
    Mode mode = Mode::Immediate;
    bool allow_new_capabilities = false;
};

struct Change {
    enum class Kind : std::uint8_t { Changed, Added, Renamed, Removed };
    Kind kind = Kind::Changed;
    std::string file;
    std::string name;
    /// Differs from `name` after a rename.
    std::string old_name;
    /// Absent where there is no such definition, or its imports cannot be read.
    std::optional<identity::Hash> old_hash;
    std::optional<identity::Hash> new_hash;
};

/// Calls in flight that keep their old code, all at one place.
struct OldFrames {
    std::string function;
    std::string file;
    std::uint32_t line = 0;
    std::size_t count = 1;
};

struct Report {
    enum class Result : std::uint8_t {
        Swapped,
        Unchanged,  // no definition has changed in meaning
        Waiting,
        Refused,
        RolledBack,
    };
    Result result = Result::Unchanged;
    std::vector<Change> changes{};
    /// Outermost first. While it waits at a barrier, those that it waits for.
    std::vector<OldFrames> old_frames{};
    /// The instances for which an `on_migrate` ran.
    std::size_t migrated = 0;
    /// Why it was refused or rolled back. Each starts with its place, and may have several lines.
    std::vector<std::string> reasons{};
    /// The files that the new code imports and the program has not loaded.
    std::vector<std::string> other_files{};
};

struct Counts {
    std::uint64_t swaps = 0;
    std::uint64_t waits = 0;
    std::uint64_t refusals = 0;
    std::uint64_t rollbacks = 0;
};

}  // namespace caspian::swap
