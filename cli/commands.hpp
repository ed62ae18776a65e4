// The commands. Each has a file of its own, where it declares its options, parses them and runs.
#pragma once

#include <array>
#include <string_view>

namespace caspian::cli {

class Options;

int run_command(Options& options);
int check_command(Options& options);
int dump_command(Options& options);
int resume_command(Options& options);
int test_command(Options& options);
int inspect_command(Options& options);
int diff_command(Options& options);
int dap_command(Options& options);
int hash_command(Options& options);
int code_command(Options& options);
int interface_command(Options& options);
int cache_command(Options& options);
int lsp_command(Options& options);
int repl_command(Options& options);

struct Command {
    std::string_view name;
    std::string_view summary;
    /// Gives the exit status.
    int (*run)(Options&);
};

inline constexpr std::array commands{
    Command{"run", "Run a program", run_command},
    Command{"check", "Report errors in programs without running them", check_command},
    Command{"dump", "Run a program to a point and write its snapshot", dump_command},
    Command{"resume", "Go on from a snapshot", resume_command},
    Command{"repl", "Run code as you type it", repl_command},
    Command{"test", "Run golden tests", test_command},
    Command{"inspect", "Show, check or query a snapshot", inspect_command},
    Command{"diff", "Show what changed between two snapshots", diff_command},
    Command{"dap", "Be an editor's debugger, by the Debug Adapter Protocol", dap_command},
    Command{"lsp", "Be an editor's language server", lsp_command},
    Command{"hash", "Show the hash of each definition in a file", hash_command},
    Command{"code", "Keep definitions by hash in a codebase", code_command},
    Command{"interface", "Hash, compare or list interfaces", interface_command},
    Command{"cache", "Show or empty the cache", cache_command},
};

}  // namespace caspian::cli
