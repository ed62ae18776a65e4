#include <unistd.h>

#include <stdexcept>

#include "cli/commands.hpp"
#include "cli/runner.hpp"
#include "cli/status.hpp"
#include "cli/swap/swapping.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli {

namespace {

void supply(vm::Engine& engine, const std::string& json, const std::string& name) {
    if (!engine.is_stopped()) {
        throw Exit(status::bad_input, "--value is for a program that waits in %process.stop, and " +
                                          name + " was saved elsewhere");
    }
    if (!syntax::utf8::is_valid(json)) throw Exit(status::bad_input, "--value is not UTF-8");
    try {
        engine.supply(json);
    } catch (const std::invalid_argument& error) {
        throw Exit(status::bad_input,
                   concat("--value is not JSON: ", error.what(),
                          "\nA string needs its quotes, as in --value '\"yes\"'."));
    }
}

}  // namespace

int resume_command(Options& options) {
    std::vector<std::string> paths;
    std::optional<std::string> value;
    std::optional<std::string> code;
    options.operands("SNAPSHOT", paths, "The snapshot, or - for standard input");
    options.text("--value", "JSON", value, "What %process.stop gives (default null)");
    options.text("--code", "FILE", code, "Swap this code in; for a bare snapshot, its source");
    RunFlags flags(options);
    SwapFlags swap_flags(options);
    options.examples({"caspian resume job.checkpoint.json",
                      "caspian resume --value '{\"approved\": true}' job.checkpoint.json",
                      "caspian resume --code job.casp job.checkpoint.json"});
    options.parse();
    if (paths.empty()) options.usage_error("give a SNAPSHOT");
    if (paths.size() > 1) {
        options.usage_error("unexpected '" + paths[1] +
                            "': a resumed program keeps the arguments that it started with");
    }

    Runner runner(flags, STDOUT_FILENO);
    SavedState state = read_saved_state(paths.front());
    const std::string name = display_name(state.path);
    swap_flags.check(code.has_value());
    const bool swaps = state.image.resume && code;
    if (!state.image.resume && !code) {
        throw Exit(status::bad_input,
                   name + " is a bare snapshot, which holds no code; give it with --code FILE");
    }
    const std::optional<Script> script = code ? std::optional(read_script(*code)) : std::nullopt;
    runner.restore(std::move(state), script);
    if (value) supply(runner.engine(), *value, name);
    if (swaps || swap_flags.watch) {
        Swapping& swapping = runner.enable_swaps(swap_flags);
        if (swaps && !swapping.offer(*script)) {
            runner.report_statistics();
            return status::bad_input;
        }
    }
    const int status = runner.run().status;
    runner.report_statistics();
    return status;
}

}  // namespace caspian::cli
