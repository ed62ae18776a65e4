// Running `on_close`: the frame of a collection pass, and the end of the program.
#pragma once

#include <cstdint>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// The steps that one `on_close` may take.
inline constexpr std::uint64_t handler_budget = 100'000;

/// Pushes the frame of the pass that the heap has begun. The top frame waits at `where`.
const Instruction* begin_pass(Machine& machine, Interruption where);

/// Collects, with the top frame's instruction done.
const Instruction* collect_after_operation(Machine& machine);

/// The top frame's instruction is done, and may have dropped something.
inline const Instruction* after_operation(Machine& machine) {
    if (machine.heap.needs_collection()) return collect_after_operation(machine);
    return machine.stack.top->pc + 1;
}

/// The stages of a pass's frame. While it is `Closing`, register 0 takes the handler's result.
enum PassStage : std::uint32_t { Ready, Closing };

const Instruction* resume_pass(Machine& machine, const Instruction* pc);
/// Logs what has left a handler.
const Instruction* escape_handler(Machine& machine, const Jump& jump);

/// Records what has left the top level.
const Instruction* end_with(Machine& machine, const Jump& jump);
/// Releases the definitions, and halts. An open session pauses instead, with its input's value in
/// register 0.
const Instruction* resume_program(Machine& machine, const Instruction* pc);

}  // namespace caspian::vm
