// Running built-in methods. A task's frame is its receiver, its arguments, its position and its
// locals; the operands and then the result of the call that it is making come after those.
#pragma once

#include <cstdint>

#include "engine/vm/calls.hpp"
#include "engine/vm/native.hpp"

namespace caspian::vm {

inline std::uint32_t task_size(const Frame& frame) {
    return 2 + frame.count + static_cast<std::uint32_t>(frame.native->task.locals.size());
}

inline bool is_loop(const Frame& frame) {
    return frame.is(Code::Kind::Task) && frame.native->block == Native::Block::Loop;
}

/// Whether its simple function takes that many positional arguments as they are.
inline bool is_plain_call(const Native& native, std::uint32_t count) {
    return native.simple != nullptr && native.named.empty() &&
           native.block <= Native::Block::Optional && count >= native.least &&
           (count <= native.most || native.most == Native::any_number);
}

const Instruction* call_native(Machine& machine, const Native& native, Arguments arguments);
/// For `is_plain_call`.
const Instruction* call_simple(Machine& machine, const Native& native, Reference* slots,
                               std::uint32_t count);

/// Pushes the frame, with room for its calls, and sets none of its registers.
Frame& push_task(Machine& machine, const Native& native, const Arguments& arguments);
const Instruction* start_task(Machine& machine, const Native& native, const Arguments& arguments);

/// Enters the task of `frame` once, taking over the held result of its last call.
[[gnu::always_inline]] inline Step take_step(Machine& machine, Frame& frame, Value result) {
    const Held held(machine.heap, result);
    Task task(machine, *frame.native, frame.base, frame.count, frame.stage, frame.function, result);
    return frame.native->task.step(task);
}
/// Does what the top frame's task has asked for.
const Instruction* follow_step(Machine& machine, Step step);

}  // namespace caspian::vm
