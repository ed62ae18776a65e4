// The short ways out of scopes, frames and inlined loops. They release registers in the order that
// `unwind` does, and hand over to it as soon as an `on_close` may be due. They do not tell
// observers.
#pragma once

#include "engine/vm/cursor.hpp"
#include "engine/vm/operations.hpp"
#include "engine/vm/unwinding.hpp"

namespace caspian::vm::handlers {

/// Releases the registers below `high`, down to `low`. Gives the last one released if it had to
/// stop there, and null when all are gone.
CASPIAN_HANDLER Reference* release_range(const Cursor& at, Reference* low, Reference* high) {
    gc::Heap& heap = at.machine.heap;
    while (high != low) {
        --high;
        if (((high->value.meta | high->id) & gc::heavy_bit) == 0) [[likely]] {
            continue;
        }
        heap.references.undeclare<Hooks::Quiet>(*high);
        if (!heap.needs_collection()) continue;
        if (heap.has_closables()) return high;
        heap.collector.settle();
    }
    return nullptr;
}

[[gnu::noinline]] inline const Instruction* unwind_rest(Machine& machine, const Reference* released,
                                                        Jump::Kind kind, const Reference* target,
                                                        Value value) {
    const Frame& frame = *machine.stack.top;
    return unwind(machine, {&frame.code->site_of(frame.pc),
                            static_cast<std::uint32_t>(released - frame.base),
                            {kind, machine.stack.index_of(target), value}});
}

/// Releases the registers from a up to b, for a `Jump` of kind c to register d.
CASPIAN_HANDLER void leave(Cursor& at) {
    const Reference* stop = release_range(at, &at.slot(at.pc->a), &at.slot(at.pc->b));
    if (stop == nullptr) [[likely]] {
        return at.next();
    }
    at.save();
    at.go(unwind_rest(at.machine, stop, static_cast<Jump::Kind>(at.pc->c), &at.slot(at.pc->d), {}));
}

enum class Result : std::uint8_t { Working, Copy, Null, Receiver };

/// Returns a, with the registers below b live.
template <Result result>
CASPIAN_HANDLER void return_with(Cursor& at) {
    Value value;
    if (result == Result::Working) value = at.read(at.pc->a);
    if (result == Result::Copy) value = retain(at.read(at.pc->a));
    if (const Reference* stop = release_range(at, at.base + 1, &at.slot(at.pc->b))) [[unlikely]] {
        at.save();
        return at.go(unwind_rest(at.machine, stop, Jump::Kind::Return, at.base, value));
    }
    const Frame* caller = --at.machine.stack.top;
    if (result != Result::Receiver) {
        const Value callee = at.read(0);
        at.base->value = value;
        at.references().release(callee);
    }
    at.pc = caller->pc;
    at.base = caller->base;
    if (result == Result::Receiver) return at.next();
    at.finish();
}

/// `operations::return_home`. If c, this frame is a closure's that `return_with` can leave.
CASPIAN_HANDLER void return_home(Cursor& at) {
    Stack& stack = at.machine.stack;
    if (at.pc->c != 0 && stack.find(stack.top->function->number) == nullptr) {
        return return_with<Result::Working>(at);
    }
    slowly<operations::return_home>(at);
}

// An inlined loop's registers are those of the built-in's frame and then the block's: receiver, any
// argument, position, a null in place of the block, parameter.

struct TimesLoop {
    static constexpr int operands = 1;
    static bool accepts(const Reference* loop) { return loop->value.is_integer(); }
    static bool reaches(const Reference* loop, std::int64_t position) {
        return position < loop->value.as_integer();
    }
    static void bind(gc::References& references, Reference* loop, std::int64_t position) {
        references.define_fresh(loop[operands + 2], Value::integer(position));
    }
};

template <int direction>
struct CountingLoop {
    static constexpr int operands = 2;
    static bool accepts(const Reference* loop) {
        return loop[0].value.is_integer() && loop[1].value.is_integer();
    }
    static bool reaches(const Reference* loop, std::int64_t position) {
        std::int64_t number = 0;
        return !__builtin_add_overflow(loop->value.as_integer(), direction * position, &number) &&
               (direction > 0 ? number <= loop[1].value.as_integer()
                              : number >= loop[1].value.as_integer());
    }
    static void bind(gc::References& references, Reference* loop, std::int64_t position) {
        references.define_fresh(loop[operands + 2],
                                Value::integer(loop->value.as_integer() + direction * position));
    }
};
using UptoLoop = CountingLoop<1>;
using DowntoLoop = CountingLoop<-1>;

struct EachLoop {
    static constexpr int operands = 1;
    static const Array& array(const Reference* loop) {
        return *static_cast<Array*>(loop->value.as_object());
    }
    static bool accepts(const Reference* loop) {
        return as_array(loop->value) != nullptr && !array(loop).has(gc::HasStack);
    }
    static bool reaches(const Reference* loop, std::int64_t position) {
        return position < array(loop).size;
    }
    static void bind(gc::References& references, Reference* loop, std::int64_t position) {
        references.define<Hooks::Quiet>(loop[operands + 2],
                                        retain(array(loop).at(static_cast<std::size_t>(position))));
    }
};

/// Starts the loop at a, binding its parameter if b. Jumps to c if it makes no pass, and to d if
/// the receiver is not of the built-in class.
template <class Loop>
CASPIAN_HANDLER void enter_loop(Cursor& at) {
    Reference* loop = &at.slot(at.pc->a);
    if (!Loop::accepts(loop)) return at.bail();
    if (!Loop::reaches(loop, 0)) return at.jump(at.pc->c);
    loop[Loop::operands].value = Value::integer(0);
    loop[Loop::operands + 1].value = Value::null();
    if (at.pc->b != 0) Loop::bind(at.references(), loop, 0);
    at.next();
}

/// Ends a pass of the loop at a, with the registers below b live, and starts the next at c.
template <class Loop, bool binds>
CASPIAN_HANDLER void next_pass(Cursor& at) {
    Reference* loop = &at.slot(at.pc->a);
    Reference* block = loop + Loop::operands + 1;
    if (const Reference* stop = release_range(at, block + 1, &at.slot(at.pc->b))) [[unlikely]] {
        at.save();
        return at.go(unwind_rest(at.machine, stop, Jump::Kind::Return, block, {}));
    }
    const auto position = static_cast<std::int64_t>(++loop[Loop::operands].value.bits);
    if (!Loop::reaches(loop, position)) return at.next();
    if (binds) Loop::bind(at.references(), loop, position);
    at.loop(at.pc->c);
}

/// Drops the receiver of the loop at a, as the end of the call that it stands for would.
CASPIAN_HANDLER void end_loop(Cursor& at) {
    at.references().release(std::exchange(at.slot(at.pc->a).value, Value::null()));
    at.finish();
}

}  // namespace caspian::vm::handlers
