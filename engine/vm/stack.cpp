#include "engine/vm/stack.hpp"

#include <algorithm>

#include "gc/errors.hpp"

namespace caspian::vm {

namespace {

/// The program's own frame and the top level are not calls.
constexpr std::size_t frames_below_calls = 2;
/// Operands are 32-bit byte offsets, and jumps name registers by 32-bit numbers.
constexpr std::size_t most_registers = std::size_t{1} << 31U;
constexpr std::size_t first_frames = 32;
constexpr std::size_t first_registers = 128;

}  // namespace

Stack::Stack(gc::Pool& pool, std::size_t max_depth)
    : pool_(pool),
      max_depth_(std::min(max_depth, std::size_t{1} << (place_bits - 2))),
      frames_(first_frames),
      registers_(first_registers) {
    top = frames_.data();
    register_limit = registers_.data() + registers_.size();
    set_frame_limit();
}

bool Stack::is_at_depth_limit() const {
    const auto count = static_cast<std::size_t>(top - frames_.data()) + 1;
    return count >= max_depth_ + frames_below_calls + uncounted;
}

void Stack::set_frame_limit() {
    frame_limit = frames_.data() + std::min(frames_.size(), max_depth_ + frames_below_calls);
}

void Stack::grow_frames() {
    const std::size_t count = frames().size();
    if (count < frames_.size()) return;
    if (count >= std::size_t{1} << place_bits) throw gc::MemoryLimit();
    pool_.charge(count * sizeof(Frame));
    frames_.resize(count * 2);
    top = &frames_[count - 1];
    set_frame_limit();
}

Reference* Stack::grow_registers(std::size_t first, std::size_t count) {
    const std::size_t size = std::max(registers_.size() * 2, first + count);
    if (size > most_registers) throw gc::MemoryLimit();
    pool_.charge((size - registers_.size()) * sizeof(Reference));
    std::vector<Reference> grown(size);
    std::ranges::copy(registers_, grown.begin());
    for (Frame& frame : frames()) frame.base = grown.data() + index_of(frame.base);
    // Closing a cell clears the mark, so only live variables have it.
    for (Reference& slot : std::span(grown).first(registers_.size())) {
        if (slot.is_captured()) slot.cell()->location = &slot;
    }
    registers_ = std::move(grown);
    register_limit = registers_.data() + size;
    return registers_.data() + first;
}

void Stack::shrink() {
    pool_.refund((frames_.size() - first_frames) * sizeof(Frame) +
                 (registers_.size() - first_registers) * sizeof(Reference));
    frames_.resize(first_frames);
    frames_.shrink_to_fit();
    registers_.resize(first_registers);
    registers_.shrink_to_fit();
    top = frames_.data();
    top->base = registers_.data();
    register_limit = registers_.data() + registers_.size();
    set_frame_limit();
}

void Stack::replace_frames(const std::vector<Frame>& frames) {
    top = frames_.data();
    *top = frames.front();
    for (const Frame& frame : std::span(frames).subspan(1)) {
        push(*frame.code, frame.base, frame.function) = frame;
    }
    last_moved_token_ = tokens_;
}

Frame* Stack::find_moved(Token token) {
    // A frame only ever moves up.
    const std::span<Frame> all = frames();
    for (std::size_t place = token & ((Token{1} << place_bits) - 1); place < all.size(); ++place) {
        if (all[place].token == token) return &all[place];
    }
    return nullptr;
}

}  // namespace caspian::vm
