#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "cli/commands.hpp"
#include "cli/dap/session.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "engine/support/descriptor.hpp"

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
    // Each copy inherits the writing end, so the pipe ends with the last of them. `wait` would also
    // wait for any child that the process was started with, such as a shell's logger.
    std::array<int, 2> ends{-1, -1};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
    const support::Descriptor copies(ends[0]);
    {
        const support::Descriptor inherited(ends[1]);
        dap::Session(protocol::Channel(STDIN_FILENO, STDOUT_FILENO)).serve();
    }
    for (char byte = 0; read(copies.number(), &byte, 1) < 0 && errno == EINTR;) continue;
    return status::success;
}

}  // namespace caspian::cli
