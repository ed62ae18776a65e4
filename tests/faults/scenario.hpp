// Pieces of work that must survive a failure at any point.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace caspian::faults {

/// The work gave up, and said why in the way that its callers expect.
struct CleanFailure {};

struct Scenario {
    /// Puts the files as they are before the work.
    std::function<void()> prepare = [] {};
    /// Gives its result; or throws `CleanFailure`, `std::bad_alloc` or an error about a file.
    std::function<std::string()> work;
    /// What the files hold. It must be as before the work or as after all of it.
    std::function<std::string()> stored = [] { return std::string(); };
};

// Each keeps its files in `folder`.
Scenario run_scenario(const std::filesystem::path& folder);
Scenario write_scenario(const std::filesystem::path& folder);
Scenario save_scenario(const std::filesystem::path& folder);
Scenario resume_scenario(const std::filesystem::path& folder);
Scenario swap_scenario(const std::filesystem::path& folder);
Scenario host_scenario(const std::filesystem::path& folder);
Scenario add_scenario(const std::filesystem::path& folder);

}  // namespace caspian::faults
