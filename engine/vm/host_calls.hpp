// Calls that the host makes into a paused program.
//
// A call runs to its end on top of the program's stack, above a frame that no jump crosses. Nothing
// pauses it: points and checkpoints are passed over, and `%process.stop` raises. Afterwards the
// program is paused where it was. The call is part of the program's history, though: it draws IDs,
// takes steps, and what it changes stays changed.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

struct HostCall {
    /// A function, or the receiver of a method. This and the arguments are borrowed.
    Value target;
    /// The method, which may be private. Empty calls `target` itself.
    std::string_view selector{};
    /// In place of a selector: run this function, with `target` as its receiver.
    Record* method = nullptr;
    std::vector<Value> arguments{};
    /// Of the last arguments.
    std::vector<std::string_view> names{};
    /// A limit for this call, within the program's own. Zero means none.
    std::uint64_t max_steps = 0;
};

struct CallResult {
    enum class Kind : std::uint8_t {
        Returned,
        Raised,  // an `exit` too, as `puck.uno/error/jump`
        // These two cut the call short, past every `catch` and `ensure`.
        StepLimit,
        Interrupted,
        MemoryLimit,  // the program is over
    };
    Kind kind;
    /// The result or the exception, else null. It must not outlive the engine.
    Held value;
    /// Unless it returned. See `Outcome`.
    std::string message{};
    std::string report{};
};

/// Throws `std::logic_error` unless the program is paused, just started or just restored.
CallResult call_from_host(Machine& machine, const HostCall& call);

/// Runs an import of `importer` whose path is a literal.
CallResult import_from_host(Machine& machine, const Module& importer, const syntax::Unary& import);

/// Drops a value and runs any `on_close` that is then due. A `Held` that merely ends leaves that to
/// the program's next operation, and no snapshot may be taken until then.
CallResult release_from_host(Machine& machine, Held value);

// For the machine itself, while `Machine::host_call` is set.

/// Cuts the call short, from where the top frame stands. `can_go_on` unless that is in the middle
/// of a built-in.
const Instruction* abandon_host_call(Machine& machine, Interruption from, bool can_go_on);
/// `jump` has reached the host's frame.
const Instruction* leave_host_call(Machine& machine, const Jump& jump);

}  // namespace caspian::vm
