// Swaps for a program on the console: `resume --code` and `--watch`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/console_host.hpp"
#include "cli/program.hpp"
#include "cli/swap/file_watch.hpp"
#include "cli/swap/swap_flags.hpp"
#include "codebase/swap/swapper.hpp"

namespace caspian::cli {

class Swapping {
public:
    Swapping(vm::Engine& engine, ConsoleHost& host, const SwapFlags& flags, bool json);

    /// Reports what comes of it. False if it is refused or rolled back.
    bool offer(const Script& script);
    /// True if the pause was for swapping alone, so that the program is to run on.
    bool take_pause(const vm::Outcome& outcome);

    bool is_watching() const { return flags_.watch; }
    bool is_waiting() const { return swapper_.is_waiting(); }
    const swap::Counts& counts() const { return swapper_.counts(); }

private:
    swap::Report request(const Script& script);
    void look_at_files();
    void tell(const swap::Report& report);

    vm::Engine& engine_;
    ConsoleHost& host_;
    const SwapFlags& flags_;
    bool json_;
    swap::Swapper swapper_;
    FileWatch files_;
    std::string main_path_;
    /// What the last swap tried to import: mending one of these is a reason to try again.
    std::vector<std::string> other_files_;
};

}  // namespace caspian::cli
