// The tests that have passed, each with a hash of all that its verdict depends on.
#pragma once

#include <optional>

#include "cli/golden/discovery.hpp"
#include "cli/golden/expectations.hpp"
#include "codebase/cache/reach.hpp"
#include "engine/vm/engine.hpp"

namespace caspian::cli {

/// Threads may share it.
class Passes {
public:
    /// Two hashes of a test as it is now, each with its expectations and the files beside it.
    using State = cache::Reach;

    /// `default_limits` are those of a test when no flag sets any.
    Passes(cache::Folder& folder, const vm::Options& options, const vm::Options& default_limits);

    /// Nothing if the test must always run.
    std::optional<State> state_of(const TestFile& file, const Expectations& expected);
    bool has_passed(const TestFile& file, const State& state) const;
    /// `run` is what the test used.
    void add(const TestFile& file, const State& state, const vm::Statistics& run);

private:
    identity::Hash key_of(const TestFile& file) const;

    cache::Folder& folder_;
    cache::Outlines outlines_;
    vm::Options options_;
    identity::Hash flags_;
    bool has_tight_limits_;
};

}  // namespace caspian::cli
