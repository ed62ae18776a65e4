#include "cli/dap/session.hpp"

#include <array>

#include "cli/text.hpp"
#include "engine/vm/engine.hpp"
#include "gc/errors.hpp"

namespace caspian::cli::dap {

namespace {

const char* word_for(Reason reason) {
    switch (reason) {
        case Reason::Entry: return "entry";
        case Reason::Step: return "step";
        case Reason::Breakpoint: return "breakpoint";
        case Reason::Watch: return "data breakpoint";
        case Reason::Exception: return "exception";
        default: return "pause";
    }
}

}  // namespace

void Session::serve() {
    while (!is_ending_) {
        if (move_) {
            make_move();
        } else if (!waiting_.empty()) {
            const Json request = std::move(waiting_.front());
            waiting_.pop_front();
            handle(request);
        } else {
            take_message();
        }
        if (std::exchange(wants_end_, false)) {
            move_ = nullptr;
            motion_ = Motion::Still;
            evaluations_.clear();
            timeline_.reset();
            send_event("terminated", Json::object());
        }
    }
}

void Session::take_message() {
    std::optional<Json> message;
    try {
        message = client_.receive();
    } catch (const protocol::BadMessage& error) {
        return say(Voice::Debugger, concat(error.what(), "\n"));
    }
    if (!message) {
        is_ending_ = true;
        return;
    }
    const Json& command = (*message)["command"];
    if ((*message)["type"] != "request" || !command.is_string()) {
        return say(Voice::Debugger, "a message was ignored: it is no request with a `command`\n");
    }
    const bool cuts_in = command == "pause" || command == "disconnect" || command == "terminate";
    if (motion_ == Motion::Backwards && !cuts_in) return waiting_.push_back(std::move(*message));
    handle(*message);
}

void Session::handle(const Json& request) {
    Json response = {{"type", "response"},
                     {"request_seq", request.value("seq", Json(0))},
                     {"command", request.at("command")},
                     {"success", false}};
    std::string problem;
    try {
        response["body"] = dispatch(request.at("command").get<std::string>(),
                                    request.value("arguments", Json::object()));
        response["success"] = true;
    } catch (const protocol::BrokenChannel&) {
        throw;
    } catch (const vm::SyntaxFailure& failure) {
        say(Voice::Error, failure.report);
        problem = failure.report.substr(0, failure.report.find('\n'));
    } catch (const gc::MemoryLimit&) {
        problem = "the memory limit was reached; `maxMemory` sets it";
    } catch (const std::exception& error) {
        problem = error.what();
    }
    if (response["success"] != true) {
        response["message"] = problem;
        // Braces in `format` itself would be taken for placeholders.
        response["body"]["error"] = {
            {"id", 1},
            {"format", problem.find('{') == std::string::npos ? problem : "{_message}"},
            {"variables", {{"_message", problem}}},
            {"showUser", request.at("command") == "launch"}};
    }
    send(std::move(response));
    for (auto& [name, body] : std::exchange(later_events_, {})) send_event(name, std::move(body));
}

void Session::send(Json message) {
    message["seq"] = ++last_sent_;
    client_.send(message);
}

void Session::send_event(const char* name, Json body) {
    send({{"type", "event"}, {"event", name}, {"body", std::move(body)}});
}

void Session::say(Voice voice, std::string_view text) {
    constexpr std::array categories{"stdout", "stderr", "console"};
    send_event("output",
               {{"category", categories.at(static_cast<std::size_t>(voice))}, {"output", text}});
}

Speaker Session::speaker() {
    return [this](Voice voice, std::string_view text) { say(voice, text); };
}

void Session::set_off(Motion motion, std::function<Hit()> move) {
    motion_ = motion;
    move_ = std::move(move);
    wants_pause_ = false;
    evaluations_.clear();
    owners_.clear();
}

void Session::make_move() {
    try {
        const Hit hit = std::exchange(move_, nullptr)();
        if (!is_ending_ && !wants_end_) announce(hit);
    } catch (const ReplicaLost& lost) {
        say(Voice::Error, concat("caspian: ", lost.what(), "\n"));
        wants_end_ = true;
    }
    motion_ = Motion::Still;
}

bool Session::keep_going() {
    while (!is_ending_ && !wants_end_ && !wants_pause_ && client_.is_ready()) take_message();
    return !is_ending_ && !wants_end_ && !wants_pause_;
}

void Session::announce(const Hit& hit) {
    const Position& position = timeline().present().position();
    if (position.is_over) {
        send_event("exited", {{"exitCode", position.status}});
        return send_event("terminated", Json::object());
    }
    Json body = {{"reason", word_for(hit.reason)}, {"threadId", 1}, {"allThreadsStopped", true}};
    if (!hit.breakpoints.empty()) body["hitBreakpointIds"] = hit.breakpoints;
    if (!hit.description.empty()) body["description"] = body["text"] = hit.description;
    if (hit.is_fault || hit.reason == Reason::Stop) say(Voice::Debugger, hit.description + "\n");
    send_event("stopped", std::move(body));
}

}  // namespace caspian::cli::dap
