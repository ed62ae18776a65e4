// What the instruction handlers work on. They are all inlined into the dispatch loop, where the
// cursor lives in the processor's registers. Only interpreter.cpp includes the handlers.
#pragma once

#include "engine/vm/closing.hpp"
#include "engine/vm/machine.hpp"

#define CASPIAN_HANDLER [[gnu::always_inline]] inline

namespace caspian::vm::handlers {

using gc::Hooks;

struct Cursor {
    const Instruction* pc;
    Reference* base;
    Machine& machine;

    CASPIAN_HANDLER Reference& slot(std::int32_t offset) const {
        return *reinterpret_cast<Reference*>(reinterpret_cast<char*>(base) + offset);
    }
    /// Word by word, as it was written: one wide load would have to wait for both stores.
    CASPIAN_HANDLER Value read(std::int32_t offset) const {
        return {slot(offset).value.bits, slot(offset).value.meta};
    }
    CASPIAN_HANDLER gc::References& references() const { return machine.heap.references; }
    /// A hold of the running function.
    CASPIAN_HANDLER Value hold(std::int32_t place) const {
        return machine.stack.top->function->holds()[place];
    }

    CASPIAN_HANDLER void next() { ++pc; }
    CASPIAN_HANDLER void jump(std::int32_t distance) {
        pc = reinterpret_cast<const Instruction*>(reinterpret_cast<const char*>(pc) + distance);
    }
    /// To the plain code of a speculative instruction.
    CASPIAN_HANDLER void bail() { jump(pc->d); }
    /// Back to the `Pass` at `distance`; past it, if its work can be done here.
    CASPIAN_HANDLER void loop(std::int32_t distance) {
        jump(distance);
        if (machine.meter.fuel <= 0) [[unlikely]] {
            return;
        }
        --machine.meter.fuel;
        next();
    }

    /// Before anything that may raise, call or look at frames.
    CASPIAN_HANDLER void save() const { machine.stack.top->pc = pc; }
    CASPIAN_HANDLER void go(const Instruction* target) {
        pc = target;
        base = machine.stack.top->base;
    }

    /// Ends an instruction that may have dropped something.
    CASPIAN_HANDLER void finish() {
        if (!machine.heap.needs_collection()) [[likely]] {
            return next();
        }
        save();
        go(collect_after_operation(machine));
    }
    /// The same, where no `on_close` can be due.
    CASPIAN_HANDLER void finish_unobserved() {
        if (machine.heap.needs_collection()) [[unlikely]] {
            machine.heap.collector.settle();
        }
        next();
    }
};

template <const Instruction* (*operation)(Machine&, const Instruction*)>
CASPIAN_HANDLER void slowly(Cursor& at) {
    at.save();
    at.go(operation(at.machine, at.pc));
}

}  // namespace caspian::vm::handlers
