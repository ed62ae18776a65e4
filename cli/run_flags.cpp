#include "cli/run_flags.hpp"

#include <cmath>
#include <random>

#include "cli/text.hpp"

namespace caspian::cli {

RunFlags::RunFlags(Options& options, Kind kind) : options_(options), engine_flags_(options) {
    options.text("--seed", "N|random", seed_, "Seed %random (default 0)");
    options.text("--now", "SECONDS", now_, "Fix %now at this many seconds since 1970");
    if (kind == Kind::Session) return;
    options.text("--checkpoint", "OUT", checkpoint,
                 "Save the state here on %process.stop, SIGINT or SIGTERM");
    options.count("--every", "STEPS", every_, "Also save the checkpoint after every so many steps");
    options.text("--dump-on-error", "OUT", dump_on_error,
                 "Save the state at a raise that nothing will catch");
    options.text("--trace", "OUT", trace,
                 "Write each set, delete, collection and on_close as JSON Lines");
    options.flag("--stats", stats, "Report steps, objects, memory and time on standard error");
    options.flag("--json", json, "Give --stats and the notice of a saved state as JSON");
}

vm::Options RunFlags::engine_options() const {
    if (every_ && !checkpoint) options_.usage_error("--every needs --checkpoint OUT");
    vm::Options engine = engine_flags_.applied_to({});
    engine.seed = seed();
    engine.checkpoint_steps = every_.value_or(0);
    engine.pause_on_uncaught = dump_on_error.has_value();
    return engine;
}

std::uint64_t RunFlags::seed() const {
    if (!seed_) return 0;
    if (*seed_ == "random") {
        std::random_device device;
        return std::uniform_int_distribution<std::uint64_t>()(device);
    }
    if (const auto number = parse_number<std::uint64_t>(*seed_)) return *number;
    options_.usage_error("--seed takes a whole number or 'random', not '" + *seed_ + "'");
}

std::optional<double> RunFlags::fixed_time() const {
    if (!now_) return std::nullopt;
    const auto seconds = parse_number<double>(*now_);
    if (seconds && std::isfinite(*seconds)) return seconds;
    options_.usage_error("--now takes the seconds since 1970, not '" + *now_ + "'");
}

std::string RunFlags::resume_command(const std::string& path) const {
    const std::string operand = path.starts_with('-') ? "./" + path : path;
    std::vector<std::string> words = engine_flags_.lasting_words();
    if (checkpoint) words.insert(words.end(), {"--checkpoint", operand});
    if (every_) words.insert(words.end(), {"--every", std::to_string(*every_)});
    words.push_back(operand);
    std::string command = "caspian resume";
    for (const std::string& word : words) command.append(" ").append(shell_quoted(word));
    return command;
}

}  // namespace caspian::cli
