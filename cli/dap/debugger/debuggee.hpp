// A program under the debugger. It only goes forwards: `Timeline` keeps copies of it.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "cli/dap/debugger/evaluator.hpp"
#include "cli/dap/debugger/history.hpp"
#include "cli/dap/debugger/plan.hpp"
#include "cli/dap/debugger/replay_host.hpp"
#include "engine/vm/engine.hpp"

namespace caspian::cli::dap {

class Debuggee final : private gc::Observer {
public:
    /// Unless it `is_watched`, it runs at full speed and stands only at ticks.
    Debuggee(ReplayHost host, vm::Options options, bool is_watched);

    /// Start or restore this, and then call `begin`.
    vm::Engine& engine() { return engine_; }
    void begin();

    Progress run(const Plan& plan, const Speaker& speaker);
    /// No hit of `plan` up to now was noticed after this time.
    Time bound_on_hits(const Plan& plan);

    /// It cannot run afterwards.
    vm::CallResult evaluate(const std::string& code, const vm::Frame& frame,
                            const Speaker& speaker);
    vm::Machine& machine() { return engine_.machine(); }
    /// Why it last paused.
    const vm::Outcome& outcome() const { return outcome_; }

private:
    void after_set(gc::Id reference, const gc::Object* holder, vm::Value target) override;
    void after_delete(gc::Id reference, const gc::Object* holder) override;
    void before_free(const gc::Object& /*object*/) override {}
    void note_write(gc::Id reference, const gc::Object* holder, const char* verb);

    void arm(const Plan& plan);
    void arm_file(std::size_t index);
    void take_in_files();
    bool on_point(const vm::Point& point);
    void advance();
    Position position();

    /// The hit at the present time, if there is one.
    Hit judge(std::vector<Note>& notes);
    Hit judge_breakpoints(std::vector<Note>& notes);
    /// For a scout. Gives the text of the value if that is truthy, and makes `hit` of a failure.
    std::optional<std::string> try_code(const std::string& code, Hit& hit);

    ReplayHost host_;
    vm::Engine engine_;
    History history_;
    Evaluator evaluator_;

    Time time_ = 0;
    vm::Outcome outcome_;
    /// The latest statement, and the one before it.
    Time statement_time_ = 0;
    Time earlier_statement_time_ = 0;
    Time last_caught_ = 0;
    Time last_uncaught_ = 0;
    bool is_over_ = false;

    Plan plan_;
    std::vector<std::pair<History::Line*, const Breakpoint*>> armed_;
    /// The engine pauses by this time, whatever it meets.
    Time wake_at_ = 0;
    // What has been met since the last pause.
    History::Line* line_ = nullptr;
    bool has_stepped_ = false;
    Hit written_;

    /// While a scout runs a breakpoint's code: the first ID that is that code's own.
    gc::Id first_own_id_ = 0;
    /// That code has changed the program, so the scout can tell nothing of what comes next.
    bool is_spoilt_ = false;
};

}  // namespace caspian::cli::dap
