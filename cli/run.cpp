#include <unistd.h>

#include "cli/commands.hpp"
#include "cli/runner.hpp"
#include "cli/swap/swap_flags.hpp"

namespace caspian::cli {

int run_command(Options& options) {
    ProgramOperands program(options, "The program, or - for standard input; then its arguments");
    RunFlags flags(options);
    SwapFlags swap_flags(options);
    options.examples({"caspian run report.casp 2024 --verbose", "caspian -e 'puts 6 * 7'",
                      "caspian run --checkpoint job.json --every 1000000 job.casp",
                      "caspian run --watch server.casp"});
    options.parse();

    Runner runner(flags, STDOUT_FILENO);
    Script script = program.script();
    swap_flags.check(false);
    if (swap_flags.watch && !script.in_file)
        options.usage_error("--watch needs a program in a file");
    runner.start(std::move(script), program.arguments());
    if (swap_flags.watch) runner.enable_swaps(swap_flags);
    const int status = runner.run().status;
    runner.report_statistics();
    return status;
}

}  // namespace caspian::cli
