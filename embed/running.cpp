// A program's life: loading, running, suspending, swapping and ending.
#include "embed/conversion.hpp"
#include "embed/core.hpp"
#include "embed/text.hpp"
#include "engine/vm/host_functions.hpp"

namespace caspian {

namespace {

using embed::Core;
using Pause = vm::Outcome::Kind;

SwapReport public_report(const swap::Report& report) {
    // The two sets of terms have their enumerators in one order.
    static_assert(int(swap::Report::Result::RolledBack) == int(SwapReport::Result::RolledBack));
    static_assert(int(swap::Change::Kind::Removed) == int(SwapReport::Change::Kind::Removed));
    static_assert(int(swap::Mode::Epoch) == int(SwapOptions::When::Epoch));
    SwapReport shown{
        static_cast<SwapReport::Result>(report.result), {}, report.migrated, report.reasons};
    for (const swap::Change& change : report.changes) {
        shown.changes.push_back({static_cast<SwapReport::Change::Kind>(change.kind), change.file,
                                 change.name, change.old_name});
    }
    return shown;
}

Outcome public_outcome(const vm::Outcome& outcome) {
    Outcome shown{Outcome::Kind::Ended, outcome.status, outcome.message, outcome.report, {}};
    switch (outcome.kind) {
        case Pause::Failed: shown.kind = Outcome::Kind::Failed; break;
        case Pause::MemoryLimit: shown.kind = Outcome::Kind::MemoryLimit; break;
        case Pause::Interrupted: shown.kind = Outcome::Kind::Interrupted; break;
        case Pause::StepLimit: shown.kind = Outcome::Kind::StepLimit; break;
        case Pause::Stopped: return {Outcome::Kind::Suspended, 0, {}, {}, {}};
        default: break;
    }
    if (shown.report.empty() && !shown.message.empty()) shown.report = shown.message + "\n";
    return shown;
}

bool has_finished_top_level(const vm::Machine& machine) {
    return machine.paused && machine.paused->site != nullptr &&
           machine.paused->site->act == vm::Act::End &&
           machine.paused->jump.kind == vm::Jump::Kind::None;
}

Outcome drive(Core& core) {
    vm::Machine& machine = core.machine();
    core.start_meter();
    while (!has_finished_top_level(machine)) {
        const vm::Outcome outcome = core.engine.run();
        if (outcome.kind != Pause::Point) return public_outcome(outcome);
        if (core.is_closing) continue;
        core.is_swapping = true;
        const std::optional<swap::Report> report = core.swapper.advance();
        core.is_swapping = false;
        if (report) return {Outcome::Kind::SwapDecided, 0, {}, {}, public_report(*report)};
    }
    return {};
}

/// No jump leaves a collection pass, so the exit waits below one.
void begin_exit(vm::Machine& machine, vm::Interruption& top) {
    const vm::Frame* frame = machine.stack.top;
    const bool is_in_pass = machine.heap.passes.in_progress().has_value();
    if (is_in_pass) {
        while (!frame->is(vm::Code::Kind::Pass)) --frame;
        --frame;
    }
    if (frame->is(vm::Code::Kind::Program)) return;
    vm::Jump& jump = is_in_pass ? machine.interrupted.jump : top.jump;
    machine.heap.references.release(jump.value);
    jump = {vm::Jump::Kind::Exit, 0, vm::Value::integer(0)};
}

const vm::Frame* unanswered_call(Core& core) {
    const vm::Frame* frame = vm::suspended_call(core.machine());
    return frame != nullptr && !vm::is_answered(*frame) ? frame : nullptr;
}

void give_answer(Core& core, const Value& value, bool raises) {
    core.enter(Core::Need::Paused, [&] {
        if (unanswered_call(core) == nullptr && (raises || !core.engine.is_stopped())) {
            throw Error(Error::Kind::Usage, "no host function is waiting for an answer");
        }
        vm::answer(core.machine(), embed::copy_in(core, value).take(), raises);
    });
}

}  // namespace

Engine::Engine(Options options) {
    try {
        core_ = std::make_shared<Core>(std::move(options));
    } catch (const gc::MemoryLimit&) {
        throw Error(Error::Kind::MemoryLimit, "Options::max_memory is too small for an engine");
    }
}

Engine::~Engine() = default;

void Engine::define(const std::string& name, HostFunction function) {
    core_->enter(Core::Need::Nothing, [&] {
        if (!function) throw Error(Error::Kind::Usage, "the function is empty");
        embed::require_utf8(name, "a name");
        if (!vm::is_host_function_name(core_->machine(), name)) {
            throw Error(Error::Kind::BadValue, "a host function cannot be named '" + name + "'");
        }
        vm::declare_host_function(core_->machine(), name);
        core_->functions[name] = std::move(function);
    });
}

void Engine::load(std::string source, std::string path) {
    core_->enter(Core::Need::NoProgram, [&] {
        embed::require_utf8(path, "the path");
        std::string text = embed::decode_source(std::move(source), path);
        core_->begin([&] { core_->engine.start(std::move(path), std::move(text)); });
    });
}

Outcome Engine::run() {
    return core_->with(Core::Need::Program, [&] {
        if (const vm::Frame* frame = unanswered_call(*core_)) {
            throw Error(Error::Kind::Usage, "the program waits for the answer of `%host." +
                                                std::string(frame->native->name) + "`");
        }
        if (core_->machine().paused && core_->take_interrupt()) {
            return Outcome{Outcome::Kind::Interrupted, 0, {}, {}, {}};
        }
        return drive(*core_);
    });
}

Outcome Engine::close() {
    return core_->with(Core::Need::Program, [&] {
        vm::Machine& machine = core_->machine();
        core_->is_closing = true;
        core_->engine.cancel_interrupt();
        if (machine.paused && machine.heap.passes.in_progress() &&
            unanswered_call(*core_) != nullptr) {
            vm::answer(machine, machine.make_string("the program was closed"), true);
        }
        if (machine.paused) begin_exit(machine, *machine.paused);
        return drive(*core_);
    });
}

bool Engine::is_over() const {
    return core_->is_over();
}

void Engine::interrupt() noexcept {
    core_->engine.interrupt();
}

std::optional<Suspension> Engine::suspension() {
    return core_->with(Core::Need::Program, [&]() -> std::optional<Suspension> {
        const bool is_stop = core_->engine.is_stopped();
        if (!is_stop && unanswered_call(*core_) == nullptr) return std::nullopt;
        const vm::Frame& frame = *core_->machine().stack.top;
        Suspension waiting{is_stop ? "%process.stop" : std::string(frame.native->name), {}};
        for (std::uint32_t at = 1; at <= frame.count; ++at) {
            waiting.arguments.push_back(embed::copy_out(*core_, frame.base[at].value));
        }
        return waiting;
    });
}

void Engine::answer(const Value& result) {
    give_answer(*core_, result, false);
}

void Engine::answer_error(const std::string& message) {
    give_answer(*core_, embed::repaired(message), true);
}

void Engine::after_set(Hook hook) {
    core_->enter(Core::Need::Nothing, [&] { core_->add_hook(std::move(hook), true); });
}

void Engine::after_delete(Hook hook) {
    core_->enter(Core::Need::Nothing, [&] { core_->add_hook(std::move(hook), false); });
}

SwapReport Engine::swap(std::string source, SwapOptions options) {
    return core_->with(Core::Need::Paused, [&] {
        const std::string path = core_->machine().modules.front()->latest().source.path();
        std::string text;
        try {
            text = embed::decode_source(std::move(source), path);
        } catch (const Error& error) {
            const std::string reason = error.report().empty() ? error.what() : error.report();
            return SwapReport{SwapReport::Result::Refused, {}, 0, {reason}};
        }
        core_->start_meter();
        core_->swapper.tidy();
        core_->is_swapping = true;
        return public_report(
            core_->swapper.request({path, std::move(text), static_cast<swap::Mode>(options.when),
                                    options.allow_new_capabilities}));
    });
}

std::optional<SwapReport> Engine::mark_epoch() {
    return core_->with(Core::Need::Paused, [&]() -> std::optional<SwapReport> {
        core_->start_meter();
        core_->is_swapping = true;
        const std::optional<swap::Report> report = core_->swapper.mark_epoch();
        return report ? std::optional(public_report(*report)) : std::nullopt;
    });
}

}  // namespace caspian
