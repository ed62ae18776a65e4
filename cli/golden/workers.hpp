// Runs tests on several threads, each test in its own folder.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "cli/golden/verdict.hpp"

namespace caspian::cli {

/// The number of processors that this process may use.
std::size_t default_jobs();

/// Calls `report` on this thread for each test, in the order of `files`, as soon as it can.
void run_tests(const std::vector<TestFile>& files, const TestSettings& settings, std::size_t jobs,
               const std::function<void(Verdict)>& report);

}  // namespace caspian::cli
