// The short ways into a call. Each has the operands of `operations::call`, with the number of
// arguments in b, and falls back on that. They do not tell observers.
#pragma once

#include <type_traits>

#include "engine/vm/arithmetic.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/cursor.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/operations.hpp"
#include "engine/vm/tasks.hpp"
#include "gc/tables.hpp"

namespace caspian::vm::handlers {

CASPIAN_HANDLER bool can_enter(const Cursor& at, const EntryPoint& entry, const Reference& base) {
    const Stack& stack = at.machine.stack;
    return stack.top + 1 < stack.frame_limit &&
           reinterpret_cast<const char*>(stack.register_limit) -
                   reinterpret_cast<const char*>(&base) >=
               entry.frame_bytes &&
           at.machine.meter.fuel > 0;
}

CASPIAN_HANDLER bool can_enter(const Cursor& at, const EntryPoint& entry) {
    return can_enter(at, entry, at.slot(at.pc->a));
}

CASPIAN_HANDLER void enter_at(Cursor& at, const EntryPoint& entry, Record* function,
                              Reference* base) {
    for (Reference *slot = base + 1, *last = base + entry.arity; slot <= last; ++slot) {
        at.references().define<Hooks::Quiet>(*slot, {slot->value.bits, slot->value.meta});
    }
    --at.machine.meter.fuel;
    Frame* frame = ++at.machine.stack.top;
    frame->pc = at.pc = entry.first;
    frame->base = at.base = base;
    frame->code = entry.code;
    frame->function = function;
    frame->token = 0;
}

CASPIAN_HANDLER void enter_plainly(Cursor& at, const EntryPoint& entry, Record* function) {
    at.save();
    enter_at(at, entry, function, &at.slot(at.pc->a));
}

/// Takes one step of the top frame's task, and then does what that asks.
CASPIAN_HANDLER void step_task(Cursor& at) {
    Machine& machine = at.machine;
    Frame& frame = *machine.stack.top;
    const Native& native = *frame.native;
    Reference* slots = at.base + task_size(frame);
    frame.pc = at.pc - 1;
    machine.operands_end = slots;
    if (native.task.step == nullptr) return at.go(resume_construction(machine));

    const Step step = take_step(machine, frame, {slots->value.bits, slots->value.meta});
    if (step.kind == Step::Kind::Yield && !machine.heap.needs_collection() && machine.optimizes()) {
        const Use use = native.block == Native::Block::Loop ? Use::Unused : Use::Result;
        const EntryPoint& entry = routine_of(*frame.function).entries[static_cast<int>(use)];
        if (entry.arity == static_cast<std::int32_t>(step.count) && can_enter(at, entry, *slots)) {
            return enter_at(at, entry, frame.function, slots);
        }
    }
    at.go(follow_step(machine, step));
}

CASPIAN_HANDLER void invoke(Cursor& at) {
    if (Record* function = as_function(at.read(at.pc->a))) [[likely]] {
        const EntryPoint& entry = routine_of(*function).entries[static_cast<int>(Use::Result)];
        if (entry.arity == at.pc->b && can_enter(at, entry)) [[likely]] {
            return enter_plainly(at, entry, function);
        }
    }
    slowly<operations::call>(at);
}

/// Null if the table lacks the field. `place` remembers where it was.
CASPIAN_HANDLER gc::Entry* find_field(const gc::Heap& heap, const Table& table, String& name,
                                      std::int32_t& place) {
    const auto index = static_cast<std::uint32_t>(place);
    if (index < table.used && table.entries[index].key == &name) [[likely]] {
        return &table.entries[index];
    }
    if (table.index == nullptr && !table.has(gc::MixedKeys) && index == table.used) {
        // Probably a field that is about to be added.
        bool is_there = false;
        for (const gc::Entry& entry : table.slots()) is_there |= entry.key == &name;
        if (!is_there) return nullptr;
    }
    gc::Entry* entry = gc::find(heap, table, name);
    place = static_cast<std::int32_t>(entry != nullptr ? entry - table.entries : table.used);
    return entry;
}

CASPIAN_HANDLER void send(Cursor& at) {
    Machine& machine = at.machine;
    const Value receiver = at.read(at.pc->a);
    const std::uint64_t key = dispatch_key(receiver);
    MethodCache* cache = at.pc->data<CallSite>().caches.data();
    if (cache->key != key && (++cache)->key != key) [[unlikely]] {
        return slowly<operations::call>(at);
    }
    const Method::Kind kind = cache->method.kind;
    if (kind == Method::Kind::Function && can_enter(at, *cache->entry)) {
        return enter_plainly(at, *cache->entry, cache->method.function);
    }
    if (kind == Method::Kind::Native) {
        at.save();
        return at.go(call_simple(machine, *cache->method.native, &at.slot(at.pc->a),
                                 static_cast<std::uint32_t>(at.pc->b)));
    }
    if (kind == Method::Kind::Construct && can_enter(at, *cache->entry) &&
        receiver.as_object()->roots > 1) {
        Table& instance = make_instance(machine, *static_cast<Record*>(receiver.as_object()));
        at.slot(at.pc->a).value = Value::of(&instance);
        at.references().release(receiver);
        return enter_plainly(at, *cache->entry, cache->method.function);
    }
    if (kind == Method::Kind::Getter) {
        const gc::Entry* entry =
            find_field(machine.heap, *static_cast<Table*>(receiver.as_object()),
                       *cache->method.field, cache->place);
        at.slot(at.pc->a).value = entry != nullptr ? retain(entry->element.value) : Value::null();
        at.references().release(receiver);
        return at.finish();
    }
    slowly<operations::call>(at);
}

/// a = a with a+1.
template <class Operation>
CASPIAN_HANDLER void operate(Cursor& at) {
    Value result;
    if (arithmetic::apply<Operation>(at.read(at.pc->a), at.read(at.pc->a + register_bytes),
                                     result)) {
        at.slot(at.pc->a).value = result;
        return at.next();
    }
    slowly<operations::call_operator>(at);
}

template <class Order>
CASPIAN_HANDLER void relate(Cursor& at) {
    bool result = false;
    if (arithmetic::compare<Order>(at.read(at.pc->a), at.read(at.pc->a + register_bytes), result)) {
        at.slot(at.pc->a).value = Value::boolean(result);
        return at.next();
    }
    slowly<operations::call_operator>(at);
}

}  // namespace caspian::vm::handlers
