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
const Instruction* resume_task(Machine& machine, const Instruction* pc);

}  // namespace caspian::vm
