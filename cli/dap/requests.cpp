// What each request does.
#include <algorithm>

#include "cli/dap/launch.hpp"
#include "cli/dap/session.hpp"
#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::dap {

namespace {

using protocol::Json;
using protocol::Refusal;

/// Each is a process.
constexpr std::size_t most_evaluations = 64;

constexpr const char* capabilities = R"({
    "supportsConfigurationDoneRequest": true,
    "supportsConditionalBreakpoints": true,
    "supportsHitConditionalBreakpoints": true,
    "supportsLogPoints": true,
    "supportsDataBreakpoints": true,
    "supportsStepBack": true,
    "supportsSteppingGranularity": true,
    "supportsEvaluateForHovers": true,
    "supportsClipboardContext": true,
    "supportsExceptionInfoRequest": true,
    "supportsDelayedStackTraceLoading": true,
    "supportsLoadedSourcesRequest": true,
    "supportsTerminateRequest": true,
    "exceptionBreakpointFilters": [
        {"filter": "uncaught", "label": "Uncaught exceptions", "default": true},
        {"filter": "all", "label": "All exceptions", "default": false}
    ]
})";

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

}  // namespace

Json Session::dispatch(const std::string& command, const Json& arguments) {
    const Field given(arguments);
    if (command == "initialize") return initialize(given);
    if (command == "launch") return launch_program(given);
    if (command == "threads") return {{"threads", Json::array({{{"id", 1}, {"name", "main"}}})}};
    if (command == "setBreakpoints") return breakpoints_.set_lines(given, text_finder());
    if (command == "setExceptionBreakpoints") return breakpoints_.set_exceptions(given);
    if (command == "setDataBreakpoints") return breakpoints_.set_data(given);
    if (is_among(command, {"continue", "next", "stepIn", "stepOut"})) return go_forwards(command);
    if (is_among(command, {"stepBack", "reverseContinue"})) return go_backwards(command, given);
    if (is_among(command, {"source", "loadedSources"})) {
        return ask(timeline().present(), command, arguments);
    }
    if (is_among(command, {"stackTrace", "scopes", "variables", "evaluate", "dataBreakpointInfo",
                           "exceptionInfo"})) {
        return inspect(command, arguments);
    }
    if (command == "configurationDone") {
        is_configured_ = true;
        start_when_ready();
    } else if (command == "pause") {
        timeline();
        if (!is_debugged_) throw Refusal("the program was launched with `noDebug`");
        wants_pause_ = true;
    } else if (command == "terminate") {
        wants_end_ = true;
    } else if (command == "disconnect") {
        is_ending_ = true;
    } else if (command == "attach") {
        throw Refusal("a running program cannot be attached to; launch it, or a snapshot of it");
    } else {
        throw Refusal(
            concat("the request '", syntax::utf8::clip(command, 60), "' is not supported"));
    }
    return Json::object();
}

Json Session::initialize(const Field& arguments) {
    if (arguments["pathFormat"].text_or("path") != "path")
        arguments["pathFormat"].reject("\"path\"");
    breakpoints_.first_line = arguments["linesStartAt1"].flag_or(true) ? 1 : 0;
    first_column_ = arguments["columnsStartAt1"].flag_or(true) ? 1 : 0;
    later_events_.emplace_back("initialized", Json::object());
    return Json::parse(capabilities);
}

Json Session::launch_program(const Field& arguments) {
    if (timeline_ || has_started_) throw Refusal("a program has been launched already");
    const Launched launched = launch(arguments);
    is_debugged_ = launched.is_debugged;
    stops_on_entry_ = launched.stops_on_entry;
    // A program has no place of its own until its first statement.
    timeline_.emplace(Replica::of(*launched.debuggee), launched.is_snapshot ? 0 : 1, is_debugged_,
                      speaker());
    for (Json& changed : breakpoints_.verify_again(text_finder())) {
        later_events_.emplace_back("breakpoint",
                                   Json{{"reason", "changed"}, {"breakpoint", std::move(changed)}});
    }
    start_when_ready();
    return Json::object();
}

void Session::start_when_ready() {
    // A client that does not debug has nothing to configure.
    if (!timeline_ || has_started_ || (!is_configured_ && is_debugged_)) return;
    has_started_ = true;
    if (stops_on_entry_) return set_off(Motion::Forwards, [this] { return timeline().enter(); });
    go_forwards("continue");
}

Timeline& Session::timeline() {
    if (timeline_) return *timeline_;
    throw Refusal(has_started_ ? "the program has been terminated"
                               : "no program has been launched");
}

Timeline& Session::stopped_timeline() {
    Timeline& launched = timeline();
    if (!has_started_) throw Refusal("the program waits for configurationDone");
    if (motion_ != Motion::Still) throw Refusal("the program is running; pause it first");
    return launched;
}

Breakpoints::TextFinder Session::text_finder() {
    return [this](const FileName& file) -> std::optional<std::string> {
        try {
            const Json source = {{"path", file.path}, {"sourceReference", file.number}};
            return ask(timeline().present(), "source", {{"source", source}})
                .at("content")
                .get<std::string>();
        } catch (const Refusal&) {
            return text_on_disk(file.path);
        }
    };
}

Json Session::go_forwards(const std::string& command) {
    const Position from = stopped_timeline().present().position();
    if (from.is_over) throw Refusal("the program has ended");
    const Stepping stepping = command == "continue" ? Stepping::None
                              : command == "stepIn" ? Stepping::In
                                                    : Stepping::Within;
    const std::uint64_t calls = from.calls - (command == "stepOut" && from.calls > 0 ? 1 : 0);
    // Breakpoints may be set while it runs.
    const auto plan = [=, this] {
        Plan current = is_debugged_ ? breakpoints_.plan() : Plan{};
        current.stepping = stepping;
        current.origin = from.time;
        current.calls = calls;
        return current;
    };
    set_off(Motion::Forwards, [=, this] {
        return timeline().go_forwards(
            plan(), [&] { return keep_going() ? std::optional(plan()) : std::nullopt; });
    });
    return command == "continue" ? Json{{"allThreadsContinued", true}} : Json::object();
}

Json Session::go_backwards(const std::string& command, const Field& arguments) {
    const Position from = stopped_timeline().present().position();
    if (!is_debugged_) throw Refusal("the program was launched with `noDebug`");
    if (command == "stepBack") {
        const bool enters_calls = arguments["granularity"].text_or("") == "instruction";
        const Time time = enters_calls ? from.last_statement : from.step_back;
        set_off(Motion::Backwards, [=, this] { return timeline().step_back_to(time); });
    } else {
        set_off(Motion::Backwards, [this] {
            return timeline().go_backwards(breakpoints_.plan(), [this] {
                return keep_going() ? std::optional(Plan{}) : std::nullopt;
            });
        });
    }
    return Json::object();
}

Json Session::ask(Replica& replica, const std::string& command, const Json& arguments) {
    Json answer = replica.inspect(
        {{"command", command}, {"arguments", arguments}, {"reference", next_reference_}},
        [this](Voice /*voice*/, std::string_view text) { say(Voice::Debugger, text); });
    next_reference_ = answer.at("reference").get<std::uint64_t>();
    return std::move(answer.at("body"));
}

Json Session::inspect(const std::string& command, const Json& arguments) {
    Replica& present = stopped_timeline().present();
    if (command == "evaluate") {
        Evaluation evaluation{present.copy(), ++evaluations_made_};
        owners_[next_reference_] = evaluation.number;
        Json body = ask(evaluation.replica, command, arguments);
        if (body.at("variablesReference") != 0) evaluations_.push_back(std::move(evaluation));
        if (evaluations_.size() > most_evaluations) evaluations_.pop_front();
        return body;
    }

    const auto run = owners_.upper_bound(Field(arguments)["variablesReference"].natural_or(0));
    const std::uint64_t owner = run == owners_.begin() ? 0 : std::prev(run)->second;
    const auto evaluation = std::ranges::find(evaluations_, owner, &Evaluation::number);
    if (owner != 0 && evaluation == evaluations_.end()) {
        throw Refusal("this result is no longer kept; evaluate it again");
    }
    owners_[next_reference_] = owner;
    Json body = ask(owner != 0 ? evaluation->replica : present, command, arguments);
    if (command != "stackTrace") return body;
    for (Json& frame : body.at("stackFrames")) {
        frame["line"] = frame["line"].get<std::uint64_t>() - 1 + breakpoints_.first_line;
        frame["column"] = frame["column"].get<std::uint64_t>() - 1 + first_column_;
    }
    return body;
}

}  // namespace caspian::cli::dap
