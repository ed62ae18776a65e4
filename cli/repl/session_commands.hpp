// The lines that speak to the REPL itself.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace caspian::cli {

inline constexpr std::array<std::string_view, 4> session_commands{"help", "load", "quit", "save"};

inline constexpr std::string_view session_help =
    "Type Caspian code. An input goes on until its blocks, brackets and strings are closed.\n"
    "\n"
    "  :save FILE   Save the session as a snapshot\n"
    "  :load FILE   Replace the session with a saved one, or run a .casp file in it\n"
    "  :help        Show this help\n"
    "  :quit        End the session, as Ctrl-D and `exit` do\n"
    "\n"
    "Ctrl-C drops the input or stops its code. Tab completes a name, and Ctrl-R searches "
    "history.\n";

struct SessionCommand {
    std::string name;
    /// Without quotes, and with `~/` expanded.
    std::string operand;
};

/// Nothing if the line is code, as `:word` and `:save == $action` are.
std::optional<SessionCommand> parse_session_command(std::string_view line);

}  // namespace caspian::cli
