#include "cli/dap/debugger/debuggee.hpp"

#include <algorithm>
#include <chrono>

#include "cli/dap/debugger/frames.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"

namespace caspian::cli::dap {

namespace {

using Why = vm::Outcome::Kind;

/// A tick comes after so many steps, so that a loop without statements can be paused.
constexpr std::uint64_t tick_steps = 8192;
/// A run looks at the clock after at most so many statements.
constexpr Time statements_per_look = 256;

vm::Options debugging(vm::Options options, bool is_watched) {
    options.checkpoint_steps = tick_steps;
    options.pause_on_caught = options.pause_on_uncaught = is_watched;
    return options;
}

}  // namespace

Debuggee::Debuggee(ReplayHost host, vm::Options options, bool is_watched)
    : host_(std::move(host)),
      engine_(host_, debugging(std::move(options), is_watched)),
      history_(engine_.machine()),
      evaluator_(engine_.machine()) {
    if (!is_watched) return;
    machine().heap.references.add_observer(*this);
    engine_.set_point_hook([this](const vm::Point& point) { return on_point(point); });
}

void Debuggee::begin() {
    history_.begin();
    take_in_files();
    outcome_.kind = Why::Point;
}

void Debuggee::after_set(gc::Id reference, const gc::Object* holder, vm::Value /*target*/) {
    note_write(reference, holder, "set");
}

void Debuggee::after_delete(gc::Id reference, const gc::Object* holder) {
    // The end of a scope, or of a whole container, is no change to what is in it.
    if (holder == nullptr || holder->is(gc::Dead) || holder->is(gc::Dying)) return;
    if (holder->roots != 0 || holder->has_holders()) note_write(reference, holder, "removed");
}

void Debuggee::note_write(gc::Id reference, const gc::Object* holder, const char* verb) {
    if (host_.mode == ReplayHost::Mode::Look) {
        is_spoilt_ |= (holder != nullptr ? holder->id : reference) < first_own_id_;
        return;
    }
    history_.note_write(reference);
    for (const Watch& watch : plan_.watches) {
        if (watch.reference != gc::number_of(reference)) continue;
        const std::vector<History::Call>& calls = history_.calls();
        const History::Call writer = calls.empty() ? History::Call{0, time_, 0} : calls.back();
        written_ = {Reason::Watch, time_ + 1, writer.time, {watch.id}};
        written_.description =
            plan_.last_before != 0
                ? concat(watch.name, " is ", verb, " by this statement")
                : concat(watch.name, " was ", verb, " on line ", std::to_string(writer.line));
    }
}

void Debuggee::arm(const Plan& plan) {
    for (const auto& [line, breakpoint] : armed_) line->has_breakpoint = false;
    armed_.clear();
    plan_ = plan;
    for (std::size_t index = 0; index < history_.files().size(); ++index) arm_file(index);
}

void Debuggee::arm_file(std::size_t index) {
    History::File& file = history_.files()[index];
    const FileName* last_name = nullptr;
    bool is_this_file = false;
    for (const Breakpoint& breakpoint : plan_.breakpoints) {
        if (last_name == nullptr || *last_name != breakpoint.file) {
            last_name = &breakpoint.file;
            is_this_file = is_named(*machine().modules[index], breakpoint.file);
        }
        const std::optional<std::uint32_t> line = file.statements.line_from(breakpoint.line);
        if (!is_this_file || !line) continue;
        armed_.emplace_back(&file.lines[*line], &breakpoint);
        file.lines[*line].has_breakpoint |= plan_.scouts || !breakpoint.runs_code();
    }
}

void Debuggee::take_in_files() {
    while (history_.files().size() < machine().modules.size()) {
        history_.add_file();
        arm_file(history_.files().size() - 1);
    }
}

bool Debuggee::on_point(const vm::Point& point) {
    if (point.kind == vm::Point::Kind::Mark) return false;
    ++time_;
    line_ = nullptr;
    if (point.kind == vm::Point::Kind::Statement) {
        if (host_.used_files) take_in_files();
        earlier_statement_time_ = std::exchange(statement_time_, time_);
        line_ = history_.note_statement(time_, point);
        has_stepped_ =
            plan_.stepping == Stepping::In ||
            (plan_.stepping == Stepping::Within && history_.continues_call() &&
             history_.statement_before() <= plan_.origin && history_.calls().size() <= plan_.calls);
    }
    return time_ >= wake_at_ || (line_ != nullptr && line_->has_breakpoint) || has_stepped_ ||
           written_.reason != Reason::None || host_.used_files;
}

void Debuggee::advance() {
    const bool was_at_limit = outcome_.kind == Why::StepLimit;
    has_stepped_ = host_.used_files = false;
    if (!was_at_limit) outcome_ = engine_.run();
    if (outcome_.kind == Why::Point) return;
    ++time_;
    line_ = nullptr;
    take_in_files();
    if (outcome_.kind == Why::Checkpoint) history_.note_tick(time_);
    if (outcome_.kind == Why::Caught) last_caught_ = time_;
    if (outcome_.kind == Why::Uncaught || outcome_.kind == Why::StepLimit) last_uncaught_ = time_;
    is_over_ = was_at_limit || !outcome_.can_save;
    if (outcome_.kind == Why::Stopped && !machine().point_hook) {
        // Without a debugger nobody can answer, and going on would take null for an answer.
        is_over_ = true;
        outcome_.status = status::failure;
        outcome_.report = concat("Stopped: ", outcome_.message,
                                 "\nNothing was saved; `caspian run` saves the state here.\n");
    }
    if (is_over_ && !outcome_.report.empty()) host_.write(vm::Stream::Error, outcome_.report);
}

Position Debuggee::position() {
    const std::vector<History::Call>& calls = history_.calls();
    const bool is_at_statement = statement_time_ == time_;
    const bool is_limited = outcome_.kind == Why::StepLimit || outcome_.kind == Why::MemoryLimit;
    return {.time = time_,
            .step_back = is_at_statement ? history_.statement_before()
                         : calls.empty() ? statement_time_
                                         : calls.back().time,
            .last_statement = is_at_statement ? earlier_statement_time_ : statement_time_,
            .calls = calls.size(),
            .writes = host_.writes,
            .bytes = machine().heap.pool.peak(),
            .is_raising = raised_exception(machine()).has_value(),
            .is_over = is_over_,
            .status = is_limited ? status::limit_reached : outcome_.status};
}

Progress Debuggee::run(const Plan& plan, const Speaker& speaker) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point deadline = Clock::now() + std::chrono::milliseconds(plan.milliseconds);
    arm(plan);
    host_.mode = plan.scouts ? ReplayHost::Mode::Scout : ReplayHost::Mode::Run;
    host_.speaker = plan.scouts ? Speaker() : speaker;
    host_.shown_writes = plan.shown_writes;

    Progress progress;
    if (plan.judges_here) progress.hit = judge_breakpoints(progress.notes);
    for (auto note = plan.notes.begin();;) {
        for (; note != plan.notes.end() && note->time <= time_; ++note) {
            speaker(Voice::Debugger, note->text);
        }
        const bool has_hit = progress.hit.reason != Reason::None && plan.last_before == 0;
        if (has_hit || time_ >= plan.until || is_over_ || is_spoilt_) break;
        wake_at_ = std::min({plan.until, time_ + statements_per_look,
                             note != plan.notes.end() ? note->time : never});
        try {
            advance();
        } catch (const Unrecorded&) {
            progress.is_blocked = true;
            progress.position.time = time_;
            return progress;
        }
        if (Hit hit = judge(progress.notes); hit.reason != Reason::None) {
            progress.hit = std::move(hit);
        }
        if (plan.milliseconds != 0 && Clock::now() > deadline) break;
    }
    progress.position = position();
    return progress;
}

Hit Debuggee::judge(std::vector<Note>& notes) {
    Hit written = std::exchange(written_, {});
    const bool is_backwards = plan_.last_before != 0;
    if (is_backwards && time_ == plan_.last_before) return written;
    if (is_over_) return is_backwards ? written : Hit{};
    Hit here = judge_breakpoints(notes);
    const Why why = outcome_.kind;
    if ((why == Why::Caught && plan_.on_caught) ||
        ((why == Why::Uncaught || why == Why::StepLimit) && plan_.on_uncaught)) {
        return {Reason::Exception, time_, time_, {}, outcome_.message};
    }
    if (why == Why::Stopped && plan_.on_stop) {
        return {Reason::Stop, time_, time_, {}, "%process.stop: " + outcome_.message};
    }
    // The write came first, and so is met first going forwards and last going backwards.
    if (written.reason != Reason::None && (!is_backwards || here.reason == Reason::None)) {
        return written;
    }
    if (here.reason == Reason::None && has_stepped_) return {Reason::Step, time_, time_};
    return here;
}

Hit Debuggee::judge_breakpoints(std::vector<Note>& notes) {
    Hit hit{Reason::None, time_, time_};
    if (line_ == nullptr || !line_->has_breakpoint || time_ == plan_.last_before) return hit;
    for (const auto& [line, breakpoint] : armed_) {
        if (line != line_ || !breakpoint->visits.contain(line->visits)) continue;
        if (breakpoint->runs_code() && (!plan_.scouts || !machine().paused)) continue;
        const bool was_faulty = hit.is_fault;
        const bool holds = breakpoint->condition.empty() || try_code(breakpoint->condition, hit);
        if (holds && !breakpoint->log.empty()) {
            const std::optional<std::string> text = try_code(breakpoint->log, hit);
            notes.push_back({time_, text.value_or(hit.description) + "\n"});
            hit.is_fault = was_faulty;
        } else if (holds || hit.is_fault != was_faulty) {
            hit.reason = Reason::Breakpoint;
            hit.breakpoints.push_back(breakpoint->id);
        }
    }
    return hit;
}

std::optional<std::string> Debuggee::try_code(const std::string& code, Hit& hit) {
    vm::Machine& machine = this->machine();
    const auto traces = [&machine] {
        return std::tuple(machine.world.input_start, machine.world.input.size(),
                          machine.world.input_lines, machine.world.input_ended,
                          machine.gc_errors.size(), machine.modules.size());
    };
    const auto before = traces();
    first_own_id_ = machine.heap.references.sequence().next();
    host_.mode = ReplayHost::Mode::Look;
    vm::CallResult result = evaluator_.evaluate(code, *machine.stack.top);
    const vm::Value value = result.value.get();
    std::optional<std::string> text;
    if (result.kind != vm::CallResult::Kind::Returned) {
        hit.is_fault = true;
        hit.description = "the breakpoint's code failed: " + result.message;
        is_spoilt_ |= result.kind != vm::CallResult::Kind::Raised;
    } else if (value.is_truthy()) {
        text = value.is_string() ? value.as_string()->view() : "";
    }
    if (value.is_object() && !is_spoilt_) {
        const vm::Meter meter = machine.meter;
        vm::release_from_host(machine, std::move(result.value));
        machine.meter = meter;
    }
    evaluator_.withdraw();
    host_.mode = ReplayHost::Mode::Scout;
    is_spoilt_ |= traces() != before;
    return text;
}

Time Debuggee::bound_on_hits(const Plan& plan) {
    arm(plan);
    Time bound = std::max(plan.on_caught ? last_caught_ : 0, plan.on_uncaught ? last_uncaught_ : 0);
    for (const auto& [line, breakpoint] : armed_) {
        if (line->visits >= breakpoint->visits.first) bound = std::max(bound, line->last_visit);
    }
    for (const Watch& watch : plan.watches) {
        bound = std::max(bound, history_.bound_on_writes(gc::id_from(watch.reference), time_));
    }
    return bound;
}

vm::CallResult Debuggee::evaluate(const std::string& code, const vm::Frame& frame,
                                  const Speaker& speaker) {
    host_.mode = ReplayHost::Mode::Look;
    host_.speaker = speaker;
    return evaluator_.evaluate(code, frame);
}

}  // namespace caspian::cli::dap
