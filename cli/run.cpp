#include <unistd.h>

#include "cli/commands.hpp"
#include "cli/runner.hpp"

namespace caspian::cli {

int run_command(Options& options) {
    ProgramOperands program(options, "The program, or - for standard input; then its arguments");
    RunFlags flags(options);
    options.examples({"caspian run report.casp 2024 --verbose", "caspian -e 'puts 6 * 7'",
                      "caspian run --checkpoint job.json --every 1000000 job.casp"});
    options.parse();

    Runner runner(flags, STDOUT_FILENO);
    runner.start(program.script(), program.arguments());
    const int status = runner.run().status;
    runner.report_statistics();
    return status;
}

}  // namespace caspian::cli
