// Every way out of a scope: its end, `break`, `next`, `return`, a raise, `exit` and a timeout.
// Registers are released one at a time, top down, each in a collection pass of its own.
#pragma once

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Carries `from.jump` on from where the top frame stands.
const Instruction* unwind(Machine& machine, Interruption from);

/// Takes over the held `exception`.
const Instruction* raise(Machine& machine, Interruption from, Value exception);

/// Ends the `on_close` that is running.
const Instruction* time_out(Machine& machine, Interruption from);

/// Where a frame below the top one stands; null if it has no code.
const Site* site_below(const Machine& machine, const Frame& frame);
/// How many of its registers are live.
std::uint32_t live_below(const Machine& machine, const Frame& frame);

}  // namespace caspian::vm
