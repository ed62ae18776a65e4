#include "engine/vm/tasks.hpp"

#include "engine/builtins/builtins.hpp"
#include "engine/vm/call_errors.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/host_calls.hpp"

namespace caspian::vm {

namespace {

constexpr std::size_t longest_stop_text = 4096;

void check_arguments(const Native& native, const Arguments& arguments) {
    const std::size_t most = native.most == Native::any_number ? SIZE_MAX : native.most;
    for (const String* name : arguments.names) {
        if (name->view() != native.named || native.named.empty()) {
            throw unknown_argument(native.name, *name, {native.named});
        }
    }
    if (arguments.names.size() > 1) {
        throw Raise{Builtin::ArgumentError, "`" + std::string(native.name) +
                                                "` was given two values for " +
                                                std::string(native.named) + ":"};
    }
    if (arguments.positional() < native.least || arguments.positional() > most) {
        Raise error = wrong_count(native.name, native.least, most, arguments.positional());
        if (most == 0 && native.block >= Native::Block::Required) {
            error.message += "; write `." + std::string(native.name) + " do ($item)`";
        }
        throw Raise(std::move(error));
    }
    if (arguments.block != nullptr && native.block == Native::Block::None) {
        throw takes_no_block(native.name);
    }
    if (arguments.block == nullptr && native.block >= Native::Block::Required) {
        throw Raise{Builtin::ArgumentError,
                    "`" + std::string(native.name) + "` needs a block: do ... end"};
    }
}

/// Gives each possible argument its register, the named one last.
void pad_arguments(Machine& machine, const Native& native, Arguments& arguments) {
    const std::uint32_t count = native.most + 1U;
    const Value named =
        arguments.names.empty() ? Value::unbound() : arguments.at(arguments.count - 1);
    Reference* slots = machine.stack.reserve(arguments.slots, 1 + count);
    for (std::uint32_t at = arguments.positional() + 1; at < count; ++at) {
        slots[at].value = Value::unbound();
    }
    slots[count].value = named;
    arguments = {slots, count, {}, arguments.block};
}

const Instruction* finish_task(Machine& machine) {
    const Frame& frame = *machine.stack.top--;
    if (is_loop(frame)) machine.stack.uncounted -= 2;
    const std::uint32_t size = task_size(frame);
    return finish_call(machine, frame.base, size - 1, frame.base[size].value);
}

const Instruction* pause_task(Machine& machine, Outcome::Kind why) {
    const Frame& frame = *machine.stack.top;
    if (machine.host_call != nullptr) {
        machine.operands_end = frame.base + task_size(frame);
        if (why == Outcome::Kind::Stopped) {
            throw Raise{Builtin::JumpError, "a call from the host cannot stop the program"};
        }
        machine.interrupt_requested = true;
        return abandon_host_call(machine, {nullptr, task_size(frame), {}}, false);
    }
    const std::string text =
        why == Outcome::Kind::Stopped && frame.count > 0
            ? builtins::brief_text(machine, frame.base[1].value, longest_stop_text)
            : "";
    Interruption where{nullptr, task_size(frame) + 1, {}};
    frame.base[task_size(frame)].value = Value::null();
    if (machine.heap.collect()) {
        begin_pass(machine, where);
        where = {};
    }
    if (why == Outcome::Kind::Interrupted) machine.interrupt_requested = false;
    const Instruction* halt = machine.pause(why, where);
    machine.outcome.message = text;
    return halt;
}

}  // namespace

const Instruction* call_simple(Machine& machine, const Native& native, Reference* slots,
                               std::uint32_t count) {
    machine.operands_end = slots + 1 + count;
    Call call(machine, native, slots, count);
    const Value result = native.simple(call);
    if (result.is_unbound()) return start_task(machine, native, {slots, count});
    return finish_call(machine, slots, count, result);
}

const Instruction* call_native(Machine& machine, const Native& native, Arguments arguments) {
    check_arguments(native, arguments);
    if (!native.named.empty()) pad_arguments(machine, native, arguments);
    machine.operands_end = arguments.slots + 1 + arguments.count;
    if (native.simple != nullptr && arguments.block == nullptr) {
        return call_simple(machine, native, arguments.slots, arguments.count);
    }
    return start_task(machine, native, arguments);
}

Frame& push_task(Machine& machine, const Native& native, const Arguments& arguments) {
    const std::size_t registers =
        3 + arguments.count + native.task.locals.size() + Task::most_passed;
    Reference* base = machine.stack.reserve(arguments.slots, registers);
    Frame& frame = machine.stack.push(machine.task_code, base, arguments.block);
    frame.native = &native;
    frame.count = arguments.count;
    if (is_loop(frame)) machine.stack.uncounted += 2;
    return frame;
}

const Instruction* start_task(Machine& machine, const Native& native, const Arguments& arguments) {
    if (native.block != Native::Block::Loop) check_depth(machine);
    const Frame& frame = push_task(machine, native, arguments);
    Reference* position = frame.base + 1 + frame.count;
    position->value = Value::integer(0);
    for (Reference* slot = position + 1; slot <= frame.base + task_size(frame); ++slot) {
        slot->value = Value::null();
    }
    return frame.pc + 1;
}

const Instruction* follow_step(Machine& machine, Step step) {
    const Frame& frame = *machine.stack.top;
    const Native& native = *frame.native;
    Reference* slots = frame.base + task_size(frame);
    machine.operands_end = slots + 1 + step.count;
    switch (step.kind) {
        case Step::Kind::Finish: return finish_task(machine);
        case Step::Kind::Yield:
            if (native.block != Native::Block::Loop) {
                return call_function(machine, *frame.function, Use::Result, {slots, step.count});
            }
            push_function(machine, *frame.function, Use::Unused, {slots, step.count});
            return enter(machine);
        case Step::Kind::Send: return send(machine, *step.selector, {slots, step.count}, true);
        case Step::Kind::Stop: return pause_task(machine, Outcome::Kind::Stopped);
        case Step::Kind::Epoch: return pause_task(machine, Outcome::Kind::Point);
        case Step::Kind::Pause: break;
    }
    return pause_task(machine, Outcome::Kind::Interrupted);
}

}  // namespace caspian::vm
