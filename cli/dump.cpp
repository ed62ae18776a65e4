#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "cli/commands.hpp"
#include "cli/runner.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "embed/saved_image.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/notation.hpp"

namespace caspian::cli {

namespace {

using Kind = vm::Outcome::Kind;

/// The point asked for, and what was seen on the way to it.
class Target {
public:
    explicit Target(Options& options) {
        options.count("--at", "LINE", line_, "Stop before the statement on this line of FILE");
        options.count("--hit", "K", hit_, "With --at: at its Kth visit");
        options.count("--nth", "N", nth_, "Stop before the Nth statement executed, from 1");
        options.exclusive({"--at", "--nth"});
    }

    void check(const Options& options) const {
        if (hit_ && !line_) options.usage_error("--hit needs --at LINE");
    }
    bool is_given() const { return line_ || nth_; }

    bool is_reached(const vm::Point& point) {
        const bool is_statement = point.kind == vm::Point::Kind::Statement;
        if (!is_given()) return !is_statement;
        if (!is_statement) return false;
        if (nth_) return ++seen_ == *nth_;
        if (point.file != 0) return false;
        if (point.line < *line_) above_ = std::max(above_, point.line);
        if (point.line > *line_ && (below_ == 0 || point.line < below_)) below_ = point.line;
        return point.line == *line_ && ++seen_ == hit_.value_or(1);
    }

    /// Follows "the program ended".
    std::string shortfall() const {
        if (nth_) {
            return concat("after ", snapshot::counted(seen_, "statement"),
                          ", so it never reached --nth ", std::to_string(*nth_));
        }
        if (!line_) return "before its last statement was done; choose a point with --at or --nth";
        const std::string line = "line " + std::to_string(*line_);
        if (seen_ > 0) {
            return concat("after ", snapshot::counted(seen_, "visit"), " to ", line,
                          ", so it never reached --hit ", std::to_string(hit_.value_or(1)));
        }
        std::string text = "and never reached a statement that starts on " + line;
        if (above_ == 0 && below_ == 0) return text;
        text += "; the nearest that ran: ";
        if (above_ != 0) text += "line " + std::to_string(above_) + (below_ != 0 ? " and " : "");
        if (below_ != 0) text += "line " + std::to_string(below_);
        return text;
    }

private:
    std::optional<std::uint64_t> line_;
    std::optional<std::uint64_t> hit_;
    std::optional<std::uint64_t> nth_;
    std::uint64_t seen_ = 0;
    /// The nearest lines that ran on each side of `line_`, or 0.
    std::uint32_t above_ = 0;
    std::uint32_t below_ = 0;
};

class Destination {
public:
    explicit Destination(Options& options) {
        options.text("-o,--output", "OUT", path_,
                     "Write the snapshot here, not to standard output");
        options.flag("--bare", format_.bare, "Leave out what only resuming needs");
        options.flag("--compact", format_.compact, "Write no white space");
    }

    bool is_standard_output() const { return !path_ || path_ == "-" || path_ == "/dev/stdout"; }

    void check(const std::vector<std::string>& sources, Runner& runner) const {
        if (is_standard_output()) return;
        check_destination(*path_, sources);
        runner.protect(*path_);
    }

    void write(const snapshot::Image& image) const {
        if (!is_standard_output()) return save_snapshot(image, *path_, format_);
        const auto sink = [](std::string_view text) {
            if (const int cause = support::write_all(STDOUT_FILENO, text)) {
                throw Exit(
                    status::bad_input,
                    concat("cannot write the snapshot to standard output: ", std::strerror(cause)));
            }
        };
        snapshot::write(image, sink, format_);
    }

    void write(vm::Engine& engine) const {
        write(format_.bare ? snapshot::capture(engine, snapshot::Detail::Bare)
                           : embed::capture_resumable(engine));
    }

private:
    std::optional<std::string> path_;
    snapshot::WriteOptions format_;
};

int run_to(const Target& target, Runner& runner, const Destination& destination) {
    const auto [kind, status] = runner.run();
    if (kind == Kind::Point) {
        destination.write(runner.engine());
    } else if (kind == Kind::Failed) {
        print_problem(
            "no snapshot: the program failed first; --dump-on-error OUT saves that state");
    } else if (kind == Kind::Finished || kind == Kind::Stopped) {
        print_problem(concat("no snapshot: the program ",
                             kind == Kind::Stopped ? "stopped " : "ended ", target.shortfall()));
    }
    runner.report_statistics();
    if (kind == Kind::Point) return status::success;
    return kind == Kind::Finished ? status::point_not_reached : status;
}

}  // namespace

int dump_command(Options& options) {
    ProgramOperands program(options, "The program and its arguments, or a snapshot");
    Target target(options);
    Destination destination(options);
    RunFlags flags(options);
    options.examples({"caspian dump --bare main.casp    # at '# CAPTURED HERE', else at the end",
                      "caspian dump --at 12 --hit 3 -o state.json main.casp"});
    options.parse();
    target.check(options);
    if (flags.trace == "/dev/stdout" && destination.is_standard_output()) {
        options.usage_error(
            "the trace and the snapshot cannot both go to standard output; add -o OUT");
    }

    Runner runner(flags, destination.is_standard_output() ? STDERR_FILENO : STDOUT_FILENO,
                  [&target](const vm::Point& point) { return target.is_reached(point); });
    std::variant<Script, SavedState> input = program.script_or_snapshot();
    if (auto* script = std::get_if<Script>(&input)) {
        destination.check({script->path}, runner);
        runner.start(std::move(*script), program.arguments());
        return run_to(target, runner, destination);
    }

    auto& state = std::get<SavedState>(input);
    if (const auto extra = program.arguments(); !extra.empty()) {
        options.usage_error("unexpected '" + extra.front() + "': options come before the snapshot");
    }
    destination.check(state.image.srcs, runner);
    if (!state.image.resume) {
        if (target.is_given()) {
            throw Exit(status::bad_input, display_name(state.path) +
                                              " is a bare snapshot, which holds no code to run");
        }
        destination.write(state.image);
        return status::success;
    }
    runner.restore(std::move(state));
    // Looking at a snapshot must not change it.
    runner.forget_stop_path();
    if (target.is_given()) return run_to(target, runner, destination);
    destination.write(runner.engine());
    runner.report_statistics();
    return status::success;
}

}  // namespace caspian::cli
