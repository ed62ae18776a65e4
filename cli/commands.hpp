// The commands. Each has a file of its own, where it declares its options, parses them and runs.
#pragma once

#include <array>
#include <string_view>

namespace caspian::cli {

class Options;

int inspect_command(Options& options);
int diff_command(Options& options);

struct Command {
    std::string_view name;
    std::string_view summary;
    /// Gives the exit status.
    int (*run)(Options&);
};

inline constexpr std::array commands{
    Command{"inspect", "Show, check or query a snapshot", inspect_command},
    Command{"diff", "Show what changed between two snapshots", diff_command},
};

}  // namespace caspian::cli
