// Finding where a `return`, a `break` or a handle's jump goes. None reaches out of an `on_close`,
// or of a call from the host.
#pragma once

#include <optional>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// An active construct or call with blocks.
struct Construct {
    const Frame* frame = nullptr;
    const Context* context = nullptr;

    explicit operator bool() const { return frame != nullptr; }
    std::uint32_t target(const Machine& machine) const {
        return machine.stack.index_of(frame->base) + context->first;
    }
};

/// The block after this one in its call, or null.
Record* next_block(const Record& block);
bool is_in_chain(Value first, const Record& block);

/// The call that `block` was passed to, if it is still in progress.
Construct call_with_block(const Machine& machine, const Record& block);
/// The loop or branch of a handle, if it has not ended.
Construct construct_of_handle(const Machine& machine, const Record& handle);
/// What a `break` in the top frame leaves. `loop` is a `While`, or a block's `Function`.
Construct loop_to_leave(const Machine& machine, const syntax::Node& loop);

/// The innermost frame that is running `block`, or null.
const Frame* frame_running(const Machine& machine, const Record& block);
/// Null if it has ended.
const Frame* frame_to_leave(Machine& machine, Token token);
/// What a `return` in the top frame, a closure's or block's, leaves. Null if that has ended.
const Frame* home_frame(Machine& machine);

}  // namespace caspian::vm
