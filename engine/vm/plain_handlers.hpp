// The short plain instructions. Operands are named as in operations.hpp; `c` is a jump's target.
#pragma once

#include "engine/vm/cursor.hpp"
#include "engine/vm/operations.hpp"
#include "gc/arrays.hpp"

namespace caspian::vm::handlers {

/// a = the scalar with payload k and tag b.
CASPIAN_HANDLER void load_constant(Cursor& at) {
    at.slot(at.pc->a).value = {at.pc->k, static_cast<std::uint64_t>(at.pc->b)};
    at.next();
}

/// a = the string k.
CASPIAN_HANDLER void load_string(Cursor& at) {
    at.slot(at.pc->a).value = retain(Value::of(&at.pc->data<String>()));
    at.next();
}

CASPIAN_HANDLER void load_bound(Cursor& at, Value value) {
    if (value.is_unbound()) [[unlikely]] {
        return slowly<operations::read_unbound>(at);
    }
    at.slot(at.pc->a).value = retain(value);
    at.next();
}

/// a = b.
CASPIAN_HANDLER void load_variable(Cursor& at) {
    load_bound(at, at.read(at.pc->b));
}

CASPIAN_HANDLER gc::Cell& captured(const Cursor& at, std::int32_t place) {
    return *static_cast<gc::Cell*>(at.hold(place).as_object());
}

/// a = the captured variable that is hold number b.
CASPIAN_HANDLER void load_capture(Cursor& at) {
    load_bound(at, captured(at, at.pc->b).location->value);
}

/// a = the variable k.
CASPIAN_HANDLER void load_definition(Cursor& at) {
    load_bound(at, at.pc->data<Reference>().value);
}

/// a = hold number b.
CASPIAN_HANDLER void load_hold(Cursor& at) {
    at.slot(at.pc->a).value = retain(at.hold(at.pc->b));
    at.next();
}

/// The same, unheld, for the next instruction.
CASPIAN_HANDLER void peek_hold(Cursor& at) {
    at.slot(at.pc->a).value = at.hold(at.pc->b);
    at.next();
}

/// a = b, with whatever hold b had.
CASPIAN_HANDLER void move(Cursor& at) {
    at.slot(at.pc->a).value = at.read(at.pc->b);
    at.next();
}

/// The same, in place of a result's null. Only an edited snapshot can have put anything else there.
CASPIAN_HANDLER void move_over(Cursor& at) {
    at.references().release(at.read(at.pc->a));
    move(at);
}

CASPIAN_HANDLER void drop_value(Cursor& at, Value value) {
    if (!value.is_heavy()) return at.next();
    at.references().release(value);
    at.finish();
}

/// Drops a.
CASPIAN_HANDLER void drop(Cursor& at) {
    drop_value(at, at.read(at.pc->a));
}

/// Drops a, and moves a+1 into its place.
CASPIAN_HANDLER void drop_under(Cursor& at) {
    const Value dropped = at.read(at.pc->a);
    at.slot(at.pc->a).value = at.read(at.pc->a + register_bytes);
    drop_value(at, dropped);
}

/// a = !a.
CASPIAN_HANDLER void negate_truth(Cursor& at) {
    const Value operand = at.read(at.pc->a);
    at.slot(at.pc->a).value = Value::boolean(!operand.is_truthy());
    drop_value(at, operand);
}

/// Makes a ready for a variable that its statement may or may not declare.
CASPIAN_HANDLER void reserve(Cursor& at) {
    at.slot(at.pc->a) = {Value::unbound(), 0};
    at.next();
}

/// Declares the variable a.
CASPIAN_HANDLER void declare(Cursor& at) {
    at.references().declare(at.slot(at.pc->a));
    at.next();
}

/// The variable b = a, which stays a working value if d.
CASPIAN_HANDLER void store_variable(Cursor& at) {
    Reference& variable = at.slot(at.pc->b);
    at.save();  // for observers
    at.references().bind(variable, at.read(at.pc->a));
    if (at.pc->d != 0) at.slot(at.pc->a).value = retain(at.read(at.pc->b));
    at.finish();
}

/// a = an array with room for b elements.
CASPIAN_HANDLER void make_array(Cursor& at) {
    Array& array = at.machine.heap.make_array(static_cast<std::size_t>(at.pc->b));
    at.slot(at.pc->a).value = Value::of(&array);
    at.next();
}

/// Moves a+1 to the end of the array or scratch list a.
CASPIAN_HANDLER void append_item(Cursor& at) {
    const Value item = at.read(at.pc->a + register_bytes);
    at.save();
    gc::append(at.machine.heap, *static_cast<Array*>(at.read(at.pc->a).as_object()), item);
    drop_value(at, item);
}

/// Sends a `to_string`, by the `CallSite` k, unless it is a scalar.
CASPIAN_HANDLER void to_text(Cursor& at) {
    if (!at.read(at.pc->a).is_object()) return at.next();
    slowly<operations::call>(at);
}

CASPIAN_HANDLER void jump(Cursor& at) {
    at.jump(at.pc->c);
}

/// Drops a, and jumps if it was falsy.
CASPIAN_HANDLER void test(Cursor& at) {
    const Value condition = at.read(at.pc->a);
    if (!condition.is_truthy()) return at.jump(at.pc->c);
    drop_value(at, condition);
}

/// Jumps on a, and leaves it.
template <bool truth>
CASPIAN_HANDLER void if_truth(Cursor& at) {
    if (at.read(at.pc->a).is_truthy() == truth) return at.jump(at.pc->c);
    at.next();
}

template <Tag tag, bool matches>
CASPIAN_HANDLER void if_tag(Cursor& at) {
    if ((at.read(at.pc->a).tag() == tag) == matches) return at.jump(at.pc->c);
    at.next();
}

/// Takes the step of one pass of a loop.
CASPIAN_HANDLER void pass(Cursor& at) {
    if (--at.machine.meter.fuel >= 0) [[likely]] {
        return at.next();
    }
    at.save();
    at.go(at.machine.poll(at.machine.stack.top->code->site_of(at.pc)));
}

}  // namespace caspian::vm::handlers
