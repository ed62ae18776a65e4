#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "cli/commands.hpp"
#include "cli/dap/session.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"

namespace caspian::cli {

int dap_command(Options& options) {
    options.examples(
        {"caspian dap    (an editor starts it, and speaks on standard input and output)"});
    options.parse();
    if (isatty(STDIN_FILENO) != 0) {
        print_problem("waiting for an editor's messages on standard input; Ctrl-D ends it");
    }
    // Copies of the program outlive those that they were forked from. This reaps them all.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    std::signal(SIGCHLD, SIG_IGN);
    dap::Session(protocol::Channel(STDIN_FILENO, STDOUT_FILENO)).serve();
    wait(nullptr);
    return status::success;
}

}  // namespace caspian::cli
