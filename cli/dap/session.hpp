// One client's conversation in the Debug Adapter Protocol.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "cli/dap/breakpoints.hpp"
#include "cli/dap/timeline.hpp"
#include "cli/protocol/fields.hpp"

namespace caspian::cli::dap {

class Session {
public:
    explicit Session(protocol::Channel client) : client_(std::move(client)) {}

    /// Until the client disconnects or its input ends. Throws `protocol::BrokenChannel`.
    void serve();

private:
    using Json = protocol::Json;
    using Field = protocol::Field;
    enum class Motion : std::uint8_t { Still, Forwards, Backwards };

    // session.cpp: messages.
    void take_message();
    void handle(const Json& request);
    void send(Json message);
    void send_event(const char* name, Json body);
    void say(Voice voice, std::string_view text);
    Speaker speaker();
    /// Makes `move` once the response has been sent, and reports where it ends.
    void set_off(Motion motion, std::function<Hit()> move);
    void make_move();
    /// Hears the client while the program moves. False if it is to pause.
    bool keep_going();
    void announce(const Hit& hit);

    // requests.cpp: each gives the body of its response.
    Json dispatch(const std::string& command, const Json& arguments);
    Json initialize(const Field& arguments);
    Json launch_program(const Field& arguments);
    Json go_forwards(const std::string& command);
    Json go_backwards(const std::string& command, const Field& arguments);
    Json inspect(const std::string& command, const Json& arguments);
    Json ask(Replica& replica, const std::string& command, const Json& arguments);
    void start_when_ready();
    Timeline& timeline();
    Timeline& stopped_timeline();
    Breakpoints::TextFinder text_finder();

    protocol::Channel client_;
    std::uint64_t last_sent_ = 0;
    bool is_ending_ = false;
    /// To be sent after the response that is being made.
    std::vector<std::pair<const char*, Json>> later_events_;
    /// Requests that came while the program went backwards, and need it still.
    std::deque<Json> waiting_;

    std::uint32_t first_column_ = 1;
    Breakpoints breakpoints_;
    std::optional<Timeline> timeline_;
    bool is_configured_ = false;
    bool has_started_ = false;
    bool is_debugged_ = true;
    bool stops_on_entry_ = false;

    Motion motion_ = Motion::Still;
    std::function<Hit()> move_;
    bool wants_pause_ = false;
    bool wants_end_ = false;

    /// A copy of the present in which an expression was evaluated, kept for its result's members.
    struct Evaluation {
        Replica replica;
        std::uint64_t number;
    };
    std::deque<Evaluation> evaluations_;
    std::uint64_t evaluations_made_ = 0;
    /// For each run of `variablesReference`s, by its first: the evaluation that has them, or 0.
    std::map<std::uint64_t, std::uint64_t> owners_;
    std::uint64_t next_reference_ = 1;
};

}  // namespace caspian::cli::dap
