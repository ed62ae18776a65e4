#include "engine/vm/host_calls.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/vm/call_errors.hpp"
#include "engine/vm/calls.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/unwinding.hpp"
#include "gc/platters.hpp"

namespace caspian::vm {

namespace {

/// What the handlers that a cut leaves due may take between them. They can make more without end.
constexpr std::uint64_t steps_after_cut = 100 * handler_budget;

Value traced_error(Machine& machine, const Site* site, const Raise& error) {
    const Value exception = make_error(machine, error);
    keep_trace(machine, *exception.as_object(), trace_stack(machine, site));
    return exception;
}

/// The limits of the paused program, set aside for the length of a call.
class CallLimits {
public:
    CallLimits(Meter& meter, std::uint64_t max_steps) : meter_(meter), own_(meter) {
        if (max_steps != 0 && max_steps < Meter::never - meter.steps()) {
            meter.limit = std::min(meter.limit, meter.steps() + max_steps);
        }
        meter.checkpoint = meter.handler_limit = Meter::never;
        meter.refill();
    }
    CallLimits(const CallLimits&) = delete;
    CallLimits& operator=(const CallLimits&) = delete;
    ~CallLimits() {
        meter_.limit = own_.limit;
        meter_.checkpoint = own_.checkpoint;
        // An `on_close` that is paused keeps the budget that it had left.
        meter_.handler_limit = own_.handler_limit;
        if (own_.handler_limit != Meter::never) {
            meter_.handler_limit += meter_.steps() - own_.steps();
        }
        meter_.refill();
    }

private:
    Meter& meter_;
    const Meter own_;
};

CallResult result_of(Machine& machine, const HostFrame& call, Value value) {
    CallResult result{CallResult::Kind::Returned, Held(machine.heap, value)};
    if (call.cut_short) {
        result.kind = call.cut_short->kind == Outcome::Kind::Interrupted
                          ? CallResult::Kind::Interrupted
                          : CallResult::Kind::StepLimit;
        result.value = Held(machine.heap, Value::null());
        result.message = call.cut_short->message;
        result.report = call.cut_short->report;
    } else if (call.raised) {
        Outcome failure = failure_of(machine, value);
        result.kind = CallResult::Kind::Raised;
        result.message = std::move(failure.message);
        result.report = std::move(failure.report);
    }
    return result;
}

/// `begin` fills the registers of the host's frame, and starts the work.
template <class Begin>
CallResult run_above(Machine& machine, std::size_t registers, std::uint64_t max_steps,
                     Begin begin) {
    if (!machine.paused) throw std::logic_error("only a paused program can be called");
    const Interruption below = *std::exchange(machine.paused, std::nullopt);
    const Outcome why_paused = std::exchange(machine.outcome, {});
    const CallLimits limits(machine.meter, max_steps);
    HostFrame frame{below, machine.meter.steps()};
    machine.host_call = &frame;
    machine.run_from([&] {
        Reference* base = machine.stack.reserve(machine.stack.top->base + below.live, registers);
        machine.stack.push(machine.host_code, base, nullptr);
        return begin(base);
    });
    machine.host_call = nullptr;
    if (machine.outcome.kind == Outcome::Kind::MemoryLimit) {
        return {CallResult::Kind::MemoryLimit, Held(machine.heap, Value::null()),
                machine.outcome.message, machine.outcome.report};
    }
    const Value value = (machine.stack.top--)->base->value;
    machine.paused = below;
    machine.outcome = why_paused;
    return result_of(machine, frame, value);
}

}  // namespace

CallResult call_from_host(Machine& machine, const HostCall& call) {
    if (call.names.size() > call.arguments.size()) {
        throw std::logic_error("a call has more names than arguments");
    }
    std::vector<String*> names;
    const auto count = static_cast<std::uint32_t>(call.arguments.size());
    return run_above(machine, 1 + count, call.max_steps, [&](Reference* slots) {
        slots->value = retain(call.target);
        for (std::size_t at = 0; at < count; ++at) slots[at + 1].value = retain(call.arguments[at]);
        machine.operands_end = slots + 1 + count;
        for (const std::string_view name : call.names) names.push_back(&machine.name(name));
        const Arguments arguments{slots, count, names};
        Record* function = call.method;
        if (function == nullptr && call.selector.empty()) function = as_function(call.target);
        if (function != nullptr) return call_function(machine, *function, Use::Result, arguments);
        const String& selector = machine.name(call.selector.empty() ? "call" : call.selector);
        if (call.selector.empty() &&
            find_method(machine, call.target, selector).kind == Method::Kind::None) {
            throw not_callable(machine, call.target);
        }
        return send(machine, selector, arguments, true);
    });
}

CallResult import_from_host(Machine& machine, const Module& importer, const syntax::Unary& import) {
    return run_above(machine, 1, 0, [&](Reference* slot) {
        slot->value = machine.make_string(import.operand->as<syntax::Text>().text);
        return begin_import(machine, importer, import, slot);
    });
}

CallResult release_from_host(Machine& machine, Held value) {
    return run_above(machine, 1, 0, [&](Reference* slot) {
        slot->value = Value::null();
        machine.heap.references.release(value.take());
        return after_operation(machine);
    });
}

const Instruction* abandon_host_call(Machine& machine, Interruption from, bool can_go_on) {
    HostFrame& call = *machine.host_call;
    if (!call.cut_short) {
        Outcome why;
        const bool is_interrupted = machine.interrupt_requested.exchange(false);
        why.kind = is_interrupted ? Outcome::Kind::Interrupted : Outcome::Kind::StepLimit;
        const std::uint64_t allowed =
            machine.meter.limit - std::min(machine.meter.limit, call.first_step);
        why.message = is_interrupted
                          ? "the call was interrupted"
                          : "the call did not end within " + std::to_string(allowed) + " steps";
        why.report = format_report(machine, why.message, *trace_stack(machine, from.site));
        call.cut_short = std::move(why);
        machine.meter.limit = machine.meter.steps() + steps_after_cut;
    }
    machine.meter.refill();
    Value reason = Value::null();
    if (machine.meter.handler_limit != Meter::never) {
        // A jump cannot leave an `on_close`, so that runs on, and a later poll comes back here.
        if (can_go_on && machine.meter.steps() <= machine.meter.limit) return machine.resume(from);
        reason =
            traced_error(machine, from.site, {Builtin::TimeoutError, "on_close was cut short"});
    }
    from.jump = {Jump::Kind::Timeout, 0, reason};
    return unwind(machine, from);
}

const Instruction* leave_host_call(Machine& machine, const Jump& jump) {
    machine.host_call->raised = true;
    machine.stack.top->base->value =
        jump.kind == Jump::Kind::Exit
            ? traced_error(machine, nullptr,
                           {Builtin::JumpError, "a call from the host cannot exit the program"})
            : jump.value;
    return &machine.halt;
}

}  // namespace caspian::vm
