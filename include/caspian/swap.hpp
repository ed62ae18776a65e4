// The terms of `Engine::swap`, which gives a program new definitions and keeps its state.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace caspian {

struct SwapOptions {
    enum class When {
        Immediate,
        Barrier,  // once no call runs a definition that changes
        Epoch,    // at `%process.epoch` or `Engine::mark_epoch`
    };
    When when = When::Immediate;
    /// Accept code that names a capability, such as `%fs` or `%host`, which the program does not.
    bool allow_new_capabilities = false;
};

struct SwapReport {
    enum class Result {
        Swapped,
        Unchanged,  // no definition has changed in meaning
        Waiting,
        // Code and heap are as they were.
        Refused,
        RolledBack,  // an `on_migrate`, the `health_check` or a new import failed
    };
    struct Change {
        enum class Kind { Changed, Added, Renamed, Removed };
        Kind kind = Kind::Changed;
        std::string file;
        std::string name;
        /// Differs from `name` after a rename.
        std::string old_name;
    };

    Result result = Result::Unchanged;
    std::vector<Change> changes;
    /// The instances for which an `on_migrate` ran.
    std::size_t migrated = 0;
    /// Why it was refused or rolled back, each with its place.
    std::vector<std::string> reasons;
};

}  // namespace caspian
