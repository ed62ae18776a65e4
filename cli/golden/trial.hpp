// Runs a test's program under fixed conditions, and keeps all that it did.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "engine/vm/engine.hpp"
#include "snapshot/image.hpp"

namespace caspian::cli {

/// `%now` in every test.
inline constexpr double test_time = 1'700'000'000;
/// For the output, the error stream and the warnings together.
inline constexpr std::size_t max_test_output = std::size_t{32} << 20U;

struct Trial {
    /// A syntax error counts as `Failed`.
    vm::Outcome outcome;
    vm::Statistics statistics;
    std::string output;
    std::string error_output;
    std::vector<std::string> warnings;
    /// It was stopped at `max_test_output`.
    bool flooded = false;
    /// The bare snapshot at the first visit of each mark of the main file, by line.
    std::map<std::uint32_t, snapshot::Image> snapshots;

    /// What `caspian run` would exit with.
    int status() const;
};

struct TrialSetup {
    /// In the current folder.
    std::string file_name;
    std::string source;
    std::string input;
    bool has_marks = false;
};

Trial run_trial(TrialSetup setup, vm::Options options);

}  // namespace caspian::cli
