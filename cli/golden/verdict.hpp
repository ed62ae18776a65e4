// One golden test, from its files to what is wrong with it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/golden/discovery.hpp"
#include "engine/vm/host.hpp"

namespace caspian::cli {

class Passes;

struct TestSettings {
    vm::Options engine;
    /// Make the golden files agree with what the program does.
    bool update = false;
    /// Null if every test is to run.
    Passes* passes = nullptr;
};

struct Verdict {
    std::string name;
    /// The first line of each sums it up.
    std::vector<std::string> failures;
    std::vector<std::string> written;
    std::vector<std::string> removed;
    double seconds = 0;
    /// It passed before, and nothing that it can see has changed.
    bool skipped = false;

    bool passed() const { return failures.empty(); }
};

/// The current folder is the file's. Nothing if the file has no expectations, and so is no test.
std::optional<Verdict> run_test(const TestFile& file, const TestSettings& settings);

}  // namespace caspian::cli
