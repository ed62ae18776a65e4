// The machine's frames and registers. No Caspian call uses the C++ stack.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/vm/code.hpp"
#include "gc/pool.hpp"

namespace caspian::vm {

/// Names one activation for as long as it lasts; 0 names none.
using Token = std::uint64_t;

struct Frame {
    /// Below the top frame: the call in progress. It goes on at the next instruction.
    const Instruction* pc;
    /// Register 0, which the result replaces. It lies among the caller's registers.
    Reference* base;
    const Code* code;
    /// The function object, or a task's block. Something below the frame holds it. A method's is
    /// good only for its captures and its class, and only if it has any.
    Record* function;
    Token token;
    // Tasks only.
    const Native* native;
    std::uint32_t stage;
    std::uint32_t count;

    bool is(Code::Kind kind) const { return code->kind == kind; }
};

class Stack {
public:
    Stack(gc::Pool& pool, std::size_t max_depth);

    Frame* top;
    /// A call whose frame and registers stay below these two needs no other check.
    Frame* frame_limit = nullptr;
    Reference* register_limit = nullptr;
    /// The frames of built-in loops and of their blocks, which do not count as depth, so that
    /// compiling them inline changes nothing.
    std::size_t uncounted = 0;

    std::span<Frame> frames() { return {frames_.data(), top + 1}; }
    Reference* registers() { return registers_.data(); }
    std::uint32_t index_of(const Reference* slot) const {
        return static_cast<std::uint32_t>(slot - registers_.data());
    }
    bool is_at_depth_limit() const;

    /// Makes room for `count` registers from `slots` on. Registers may move: gives the new `slots`.
    Reference* reserve(Reference* slots, std::size_t count) {
        if (static_cast<std::size_t>(register_limit - slots) >= count) return slots;
        return grow_registers(index_of(slots), count);
    }
    /// Frames may move.
    Frame& push(const Code& code, Reference* base, Record* function) {
        if (top + 1 >= frame_limit) grow_frames();
        *++top = {code.instructions.data(), base, &code, function, 0, nullptr, 0, 0};
        return *top;
    }
    /// Gives back the room that deep calls took. Only the bottom frame may be left.
    void shrink();
    /// For rebuilding: the frames keep their tokens, though not their places.
    void replace_frames(const std::vector<Frame>& frames);

    Token token_of(Frame& frame) {
        if (frame.token == 0) {
            frame.token = ++tokens_ << place_bits | static_cast<Token>(&frame - frames_.data());
        }
        return frame.token;
    }
    /// Null once it has ended.
    Frame* find(Token token) {
        const std::size_t place = token & ((Token{1} << place_bits) - 1);
        if (token != 0 && place < frames().size() && frames_[place].token == token) {
            return &frames_[place];
        }
        return token != 0 && token >> place_bits <= last_moved_token_ ? find_moved(token) : nullptr;
    }

private:
    static constexpr unsigned place_bits = 26;

    Reference* grow_registers(std::size_t first, std::size_t count);
    void grow_frames();
    void set_frame_limit();
    Frame* find_moved(Token token);

    gc::Pool& pool_;
    std::size_t max_depth_;
    std::vector<Frame> frames_;
    std::vector<Reference> registers_;
    Token tokens_ = 0;
    Token last_moved_token_ = 0;
};

}  // namespace caspian::vm
