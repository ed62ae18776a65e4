#include "engine/vm/closing.hpp"

#include "engine/vm/calls.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/parameters.hpp"
#include "engine/vm/tasks.hpp"
#include "engine/vm/unwinding.hpp"
#include "gc/reversed.hpp"

namespace caspian::vm {

namespace {

/// A handler's receiver and its one argument.
constexpr std::uint32_t pass_registers = 2;

void log(Machine& machine, LoggedError error) {
    machine.heap.pool.charge(sizeof error + error.message.size());
    const std::string line =
        machine.modules[error.module]->source.path() + ":" + std::to_string(error.line) +
        ": warning: in on_close: " + error.message + " (" + error.class_name + ")";
    machine.gc_errors.push_back(std::move(error));
    try {
        machine.host.warn(line);
    } catch (const HostFailure&) {
        // The pass must go on, and `gc_errors` has the entry.
        return;
    }
}

/// Logs an error that has no exception, at the code that began the pass.
void log_here(Machine& machine, const Raise& error) {
    const Place place = trace_stack(machine, nullptr)->place();
    log(machine, {std::string(name_of(error.error)), error.message, place.module,
                  machine.modules[place.module]->source.line_of(place.at)});
}

const Instruction* call_handler(Machine& machine, Object& object) {
    const Value receiver = Value::of(&object);
    const Method method = find_method(machine, receiver, machine.on_close);
    Frame& frame = *machine.stack.top;
    Reference* slots = frame.base;
    frame.stage = Closing;
    slots[0].value = Value::null();
    if (method.kind != Method::Kind::Function) return frame.pc + 1;

    const auto& parameters = routine_of(*method.function).function.parameters;
    if (parameters.size() > 1 &&
        std::any_of(parameters.begin() + 1, parameters.end(), is_required)) {
        log_here(machine, {Builtin::ArgumentError, "on_close takes at most one parameter, $call"});
        return frame.pc + 1;
    }
    const bool takes_call = !parameters.empty() && is_required(parameters.front());
    slots[0].value = retain(receiver);
    Record* call = nullptr;
    if (takes_call) {
        slots[1].value = machine.make_helper(Builtin::Call, {receiver, Value::null()});
        call = as_record(slots[1].value, Builtin::Call);
    }
    ++machine.handlers_run;
    for (gc::Observer* observer : machine.heap.references.observers())
        observer->before_close(object);
    push_function(machine, *method.function, Use::Unused, {slots, takes_call ? 1U : 0U});
    if (call != nullptr) call->number = machine.stack.token_of(*machine.stack.top);
    machine.meter.handler_limit = machine.meter.steps() + 1 + handler_budget;
    machine.meter.refill();
    // Handlers that each drop a new object would take no step but this one.
    if (machine.interrupt_requested) machine.meter.poll_at_next_step();
    return enter(machine);
}

}  // namespace

const Instruction* begin_pass(Machine& machine, Interruption where) {
    machine.interrupted = where;
    Reference* base = machine.stack.reserve(machine.stack.top->base + where.live, pass_registers);
    return machine.stack.push(machine.pass_code, base, nullptr).pc + 1;
}

const Instruction* collect_after_operation(Machine& machine) {
    const Frame& frame = *machine.stack.top;
    if (!machine.heap.collect()) return frame.pc + 1;
    if (frame.is(Code::Kind::Function)) {
        const Site& site = frame.code->site_of(frame.pc);
        return begin_pass(machine, {&site, site.live + site.results, {}});
    }
    return begin_pass(machine,
                      {nullptr, frame.is(Code::Kind::Task) ? task_size(frame) + 1 : 1, {}});
}

const Instruction* resume_pass(Machine& machine, const Instruction* /*pc*/) {
    gc::Passes& passes = machine.heap.passes;
    Frame& frame = *machine.stack.top;
    frame.pc = machine.pass_code.instructions.data();
    if (frame.stage == Closing) {
        machine.meter.handler_limit = Meter::never;
        // Each handler refills the meter, so a loop that closes an object in every pass never
        // polls.
        const bool is_cut_short = machine.host_call != nullptr && machine.host_call->cut_short;
        if (is_cut_short || machine.interrupt_requested) machine.meter.poll_at_next_step();
        machine.heap.references.release(frame.base->value);
        machine.heap.collect();
        passes.advance();
    }
    do {
        if (Object* object = passes.current()) return call_handler(machine, *object);
        for (std::size_t escapes = passes.end(); escapes > 0; --escapes) {
            log_here(machine, resurrection_error());
        }
    } while (passes.begin_next());
    --machine.stack.top;
    return machine.resume(std::exchange(machine.interrupted, {}));
}

const Instruction* escape_handler(Machine& machine, const Jump& jump) {
    if (jump.kind == Jump::Kind::Raise || jump.kind == Jump::Kind::Timeout) {
        log(machine, describe_exception(machine, jump.value));
    } else {
        log_here(machine, {Builtin::JumpError, "on_close cannot exit the program"});
    }
    machine.stack.top->base->value = jump.value;
    return machine.stack.top->pc + 1;
}

const Instruction* end_with(Machine& machine, const Jump& jump) {
    if (jump.kind == Jump::Kind::Exit) {
        machine.ending.status = static_cast<int>(jump.value.as_integer());
    } else if (jump.kind == Jump::Kind::Raise) {
        machine.ending = failure_of(machine, jump.value);
    }
    machine.stack.top->base->value = jump.value;
    return machine.stack.top->pc + 1;
}

const Instruction* resume_program(Machine& machine, const Instruction* /*pc*/) {
    gc::Heap& heap = machine.heap;
    Frame& frame = *machine.stack.top;
    frame.pc = machine.program_code.instructions.data();
    const Interruption here{nullptr, 1, {}};
    if (machine.awaits_input()) return machine.pause(Outcome::Kind::Finished, here);
    heap.references.release(std::exchange(frame.base->value, Value::null()));
    do {
        if (heap.collect()) return begin_pass(machine, here);
    } while (machine.session && machine.session->release_next());
    while (!machine.host_holds.empty()) {
        const auto newest = std::prev(machine.host_holds.end());
        heap.references.release(machine.host_holds.extract(newest).mapped());
        if (heap.collect()) return begin_pass(machine, here);
    }
    while (!machine.retired_methods.empty()) {
        heap.references.release(Value::of(machine.retired_methods.back()));
        machine.retired_methods.pop_back();
        if (heap.collect()) return begin_pass(machine, here);
    }
    // The main file's go first, as they may use the others'.
    for (const auto& file : machine.modules) {
        if (file->predecessor != nullptr) continue;
        for (Module* version = &file->latest(); version != nullptr;
             version = version->predecessor) {
            for (const auto& definition : gc::Reversed(version->definitions)) {
                heap.references.undeclare(*definition);
                *definition = {Value::unbound(), 0};
                if (heap.collect()) return begin_pass(machine, here);
            }
        }
    }
    machine.outcome = machine.ending;
    return &machine.halt;
}

}  // namespace caspian::vm
