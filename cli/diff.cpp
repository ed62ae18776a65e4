#include "cli/commands.hpp"
#include "cli/options.hpp"

namespace caspian::cli {

int diff_command(Options& options) {
    options.parse();
    options.usage_error("this build cannot read snapshots");
}

}  // namespace caspian::cli
