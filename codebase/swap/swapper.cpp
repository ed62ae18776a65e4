#include "codebase/swap/swapper.hpp"

#include "codebase/swap/attempt.hpp"
#include "codebase/swap/old_code.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/recompile.hpp"

namespace caspian::swap {

namespace {

/// Dying objects cannot change class, and `new` is part of the way through its class's defaults.
bool must_finish_first(const vm::Frame& frame) {
    return frame.is(vm::Code::Kind::Pass) || vm::is_applying_defaults(frame);
}

}  // namespace

Swapper::Swapper(vm::Engine& engine, identity::Imports stored)
    : engine_(engine), stored_(std::move(stored)) {}

Swapper::~Swapper() = default;

Report Swapper::request(Request request) {
    vm::Machine& machine = engine_.machine();
    if (machine.session) {
        return count(
            {Report::Result::Refused, {}, {}, 0, {"an interactive session has no file to swap"}});
    }
    request_ = std::move(request);
    plan_ = std::make_unique<Plan>(machine, request_, stored_);
    obstacle_ = 0;
    const bool is_empty = plan_->versions.empty();
    if (plan_->changes.empty()) request_.mode = Mode::Immediate;
    if (is_empty || !plan_->refusals.empty() || is_ready()) return finish();

    Report report{Report::Result::Waiting, plan_->changes, {}, 0, objections(machine, *plan_)};
    report.other_files = plan_->other_files;
    if (!report.reasons.empty()) {
        report.result = Report::Result::Refused;
        plan_.reset();
    } else if (request_.mode == Mode::Barrier) {
        report.old_frames = old_frames(machine, *plan_, false);
    }
    set_pauses();
    return count(std::move(report));
}

std::optional<Report> Swapper::advance() {
    if (!is_waiting()) return std::nullopt;
    if (request_.mode == Mode::Epoch) {
        return engine_.is_at_epoch() ? mark_epoch() : std::nullopt;
    }
    if (!is_ready()) return std::nullopt;
    // The program may have imported more since.
    plan_ = std::make_unique<Plan>(engine_.machine(), request_, stored_);
    return finish();
}

std::optional<Report> Swapper::mark_epoch() {
    if (!is_waiting() || request_.mode != Mode::Epoch) return std::nullopt;
    request_.mode = Mode::Immediate;
    if (!is_ready()) set_pauses();
    return advance();
}

void Swapper::tidy() {
    if (!has_old_code_ || is_waiting() || is_old_code_running(engine_.machine())) return;
    has_old_code_ = false;
    free_old_code(engine_.machine());
}

/// It is asked at every statement, so it looks through the frames only when its obstacle has gone.
bool Swapper::is_ready() {
    vm::Stack& stack = engine_.machine().stack;
    if (request_.mode == Mode::Epoch || stack.find(obstacle_) != nullptr) return false;
    for (vm::Frame& frame : stack.frames()) {
        const bool is_old = request_.mode == Mode::Barrier && runs_changed_code(frame, *plan_);
        if (!is_old && !must_finish_first(frame)) continue;
        obstacle_ = stack.token_of(frame);
        return false;
    }
    return true;
}

/// Code can pause before each statement only while a swap waits for that.
void Swapper::set_pauses() {
    vm::Machine& machine = engine_.machine();
    machine.pauses_at_epoch = is_waiting() && request_.mode == Mode::Epoch;
    const bool wants_points = is_waiting() && !machine.pauses_at_epoch;
    if (wants_points == (machine.point_hook != nullptr)) return;
    machine.point_hook = nullptr;
    if (wants_points) machine.point_hook = [this](const vm::Point&) { return is_ready(); };
    vm::recompile(machine);
}

Report Swapper::finish() {
    const std::unique_ptr<Plan> plan = std::move(plan_);
    set_pauses();
    Report report = attempt(engine_, *plan);
    report.other_files = plan->other_files;
    has_old_code_ |= !plan->versions.empty();
    return count(std::move(report));
}

Report Swapper::count(Report report) {
    counts_.swaps += report.result == Report::Result::Swapped ? 1 : 0;
    counts_.waits += report.result == Report::Result::Waiting ? 1 : 0;
    counts_.refusals += report.result == Report::Result::Refused ? 1 : 0;
    counts_.rollbacks += report.result == Report::Result::RolledBack ? 1 : 0;
    return report;
}

}  // namespace caspian::swap
