// The speculative instructions. A run of them computes one expression or statement on borrowed
// values, and changes nothing until its last instruction. Any of them may therefore give up and
// jump to `d`, where plain code starts the same expression again. None calls, raises, takes a step
// or closes an object, so no snapshot ever sees a frame among them. They do not tell observers.
#pragma once

#include <cmath>
#include <type_traits>

#include "engine/vm/arithmetic.hpp"
#include "engine/vm/call_handlers.hpp"
#include "engine/vm/plain_handlers.hpp"

namespace caspian::vm::handlers {

/// Puts a number that has just been computed into a.
template <Sink sink>
CASPIAN_HANDLER void give_fresh(Cursor& at, Value number) {
    Reference& target = at.slot(at.pc->a);
    if (sink == Sink::Define) {
        at.references().define_fresh(target, number);
    } else if (sink != Sink::Assign) {
        target.value = number;
    } else if (!target.value.is_heavy()) [[likely]] {
        at.references().rebind_fresh(target, number);
    } else {
        return at.bail();
    }
    at.next();
}

/// Puts a borrowed value into a.
template <Sink sink>
CASPIAN_HANDLER void give(Cursor& at, Value value) {
    Reference& target = at.slot(at.pc->a);
    if (sink == Sink::Borrow) target.value = value;
    if (sink == Sink::Own) target.value = retain(value);
    if (sink == Sink::Define) at.references().define<Hooks::Quiet>(target, retain(value));
    if (sink != Sink::Assign) return at.next();
    if (target.value.is_object() && at.machine.heap.has_closables()) {
        const Object& old = *target.value.as_object();
        if (old.roots == 1 && old.parent == nullptr) return at.bail();
    }
    at.references().bind<Hooks::Quiet>(target, retain(value));
    at.finish_unobserved();
}

/// a = b.
template <Sink sink>
CASPIAN_HANDLER void get_register(Cursor& at) {
    give<sink>(at, at.read(at.pc->b));
}

/// a = the scalar with payload k and tag b.
template <Sink sink>
CASPIAN_HANDLER void get_constant(Cursor& at) {
    give<sink>(at, {at.pc->k, static_cast<std::uint64_t>(at.pc->b)});
}

/// a = the captured variable that is hold number b.
template <Sink sink>
CASPIAN_HANDLER void get_capture(Cursor& at) {
    const Value& value = captured(at, at.pc->b).location->value;
    if (value.is_unbound()) return at.bail();
    give<sink>(at, {value.bits, value.meta});
}

CASPIAN_HANDLER Value value_in(const gc::Entry* entry) {
    if (entry == nullptr) return Value::null();
    return {entry->element.value.bits, entry->element.value.meta};
}

/// a = field k of b, last found at place c.
template <Sink sink>
CASPIAN_HANDLER void get_field(Cursor& at) {
    const Table* instance = as_instance(at.read(at.pc->b));
    if (instance == nullptr) return at.bail();
    give<sink>(at, value_in(find_field(at.machine.heap, *instance, at.pc->data<String>(), at.pc->c)));
}

[[gnu::noinline]] inline bool learn_property(Machine& machine, PropertyCache& cache,
                                            const Record& klass, Method::Kind kind) {
    if (klass.id == cache.other_class_id || klass.id == 0) return false;
    const Method method = find_in_class(machine, klass, *cache.selector);
    if (method.kind != kind) {
        cache.other_class_id = klass.id;
        return false;
    }
    cache.class_id = klass.id;
    cache.field = method.field;
    return true;
}

/// The instance in b, if the selector of the `PropertyCache` k is its plain getter or setter.
CASPIAN_HANDLER Table* with_property(const Cursor& at, Method::Kind kind) {
    Table* instance = as_instance(at.read(at.pc->b));
    if (instance == nullptr || instance->has(gc::HasStack)) return nullptr;
    auto& cache = at.pc->data<PropertyCache>();
    if (instance->class_record()->id == cache.class_id) [[likely]] {
        return instance;
    }
    return learn_property(at.machine, cache, *instance->class_record(), kind) ? instance : nullptr;
}

/// a = property k of b.
template <Sink sink>
CASPIAN_HANDLER void get_property(Cursor& at) {
    const Table* instance = with_property(at, Method::Kind::Getter);
    if (instance == nullptr) return at.bail();
    String& field = *at.pc->data<PropertyCache>().field;
    give<sink>(at, value_in(find_field(at.machine.heap, *instance, field, at.pc->c)));
}

/// Null unless it is of that kind and has only the built-in methods.
template <class T>
CASPIAN_HANDLER T* ordinary(Value value, gc::Kind kind) {
    const bool matches = is_kind(value, kind) && !value.as_object()->has(gc::HasStack);
    return matches ? static_cast<T*>(value.as_object()) : nullptr;
}

/// A longer key is charged steps for its hashing.
CASPIAN_HANDLER bool is_short_key(Value key) {
    return key.is_string() && key.as_string()->size < work_per_step * bytes_per_unit;
}

template <Sink sink>
CASPIAN_HANDLER void give_element(Cursor& at, Value key) {
    const Value container = at.read(at.pc->b);
    if (const auto* array = ordinary<Array>(container, gc::Kind::Array)) [[likely]] {
        if (!key.is_integer() || key.bits >= array->size) return at.bail();
        const Value& element = array->elements[key.bits].value;
        return give<sink>(at, {element.bits, element.meta});
    }
    const auto* hash = ordinary<Table>(container, gc::Kind::Hash);
    if (hash == nullptr || !is_short_key(key)) return at.bail();
    give<sink>(at, value_in(gc::find(at.machine.heap, *hash, *key.as_string())));
}

/// a = b[c].
template <Sink sink>
CASPIAN_HANDLER void get_index(Cursor& at) {
    give_element<sink>(at, at.read(at.pc->c));
}

/// a = b[k].
template <Sink sink>
CASPIAN_HANDLER void get_item(Cursor& at) {
    give_element<sink>(at, Value::of(Tag::Integer, at.pc->k));
}

/// a = b.length.
CASPIAN_HANDLER void get_length(Cursor& at) {
    const Value value = at.read(at.pc->b);
    if (const auto* array = ordinary<Array>(value, gc::Kind::Array)) {
        return give_fresh<Sink::Borrow>(at, Value::integer(array->size));
    }
    if (!value.is_string()) return at.bail();
    give_fresh<Sink::Borrow>(at, Value::integer(value.as_string()->length));
}

/// a = b.square_root.
CASPIAN_HANDLER void get_square_root(Cursor& at) {
    const Value value = at.read(at.pc->b);
    if (!value.is_float() || !(value.as_float() > 0)) return at.bail();
    give_fresh<Sink::Borrow>(at, Value::real(std::sqrt(value.as_float())));
}

/// a = -b.
CASPIAN_HANDLER void get_negative(Cursor& at) {
    const Value value = at.read(at.pc->b);
    if (value.is_float()) return give_fresh<Sink::Borrow>(at, Value::real(-value.as_float()));
    if (!value.is_integer() || value.as_integer() == INT64_MIN) return at.bail();
    give_fresh<Sink::Borrow>(at, Value::integer(-value.as_integer()));
}

/// Whether storing `value` into `holder` can neither raise nor, by dropping `old`, close anything.
CASPIAN_HANDLER bool can_store(const Cursor& at, const Object& holder, Value old, Value value) {
    if (holder.has(gc::Frozen)) return false;
    if (!at.machine.heap.has_closables()) [[likely]] {
        return true;
    }
    if (old.is_object()) {
        const Object& dropped = *old.as_object();
        if (dropped.roots == 0 && dropped.parent == &holder) return false;
    }
    return !value.is_object() || !value.as_object()->is(gc::Dying);
}

/// Stores a into an element that is there.
CASPIAN_HANDLER void replace(Cursor& at, Object& holder, Reference& element) {
    const Value value = at.read(at.pc->a);
    if (!element.value.is_heavy() && !value.is_heavy() && !holder.has(gc::Frozen)) [[likely]] {
        at.references().set<Hooks::Quiet>(holder, element, value);
        return at.next();
    }
    if (!can_store(at, holder, element.value, value)) return at.bail();
    at.references().set<Hooks::Quiet>(holder, element, value);
    at.finish_unobserved();
}

/// The captured variable that is hold number b = a.
CASPIAN_HANDLER void put_capture(Cursor& at) {
    gc::Cell& cell = captured(at, at.pc->b);
    const Value value = at.read(at.pc->a);
    if (cell.location->value.is_heavy() || value.is_heavy() || cell.has(gc::Frozen)) return at.bail();
    at.references().bind<Hooks::Quiet>(*cell.location, value);
    at.next();
}

CASPIAN_HANDLER void put_in_instance(Cursor& at, Table& instance, String& field) {
    gc::Heap& heap = at.machine.heap;
    if (gc::Entry* entry = find_field(heap, instance, field, at.pc->c)) {
        return replace(at, instance, entry->element);
    }
    const Value value = at.read(at.pc->a);
    // The plain code learns how much room the next instance needs.
    if (instance.used == instance.capacity && instance.size >= info_of(*instance.class_record()).field_hint) {
        return at.bail();
    }
    if (!can_store(at, instance, Value::null(), value)) return at.bail();
    heap.references.add<Hooks::Quiet>(instance, gc::add_entry(heap, instance, field).element, value);
    at.next();
}

/// Field k of b = a.
CASPIAN_HANDLER void put_field(Cursor& at) {
    Table* instance = as_instance(at.read(at.pc->b));
    if (instance == nullptr) return at.bail();
    put_in_instance(at, *instance, at.pc->data<String>());
}

/// Property k of b = a.
CASPIAN_HANDLER void put_property(Cursor& at) {
    Table* instance = with_property(at, Method::Kind::Setter);
    if (instance == nullptr) return at.bail();
    put_in_instance(at, *instance, *at.pc->data<PropertyCache>().field);
}

/// b.push(a).
CASPIAN_HANDLER void push(Cursor& at) {
    auto* array = ordinary<Array>(at.read(at.pc->b), gc::Kind::Array);
    const Value value = at.read(at.pc->a);
    if (array == nullptr || array->size == array->capacity ||
        !can_store(at, *array, Value::null(), value)) {
        return at.bail();
    }
    at.references().add<Hooks::Quiet>(*array, array->elements[array->size++], value);
    at.next();
}

/// b[c] = a.
CASPIAN_HANDLER void put_index(Cursor& at) {
    const Value container = at.read(at.pc->b);
    const Value key = at.read(at.pc->c);
    if (auto* array = ordinary<Array>(container, gc::Kind::Array)) [[likely]] {
        if (!key.is_integer() || key.bits > array->size) return at.bail();
        if (key.bits == array->size) return push(at);
        return replace(at, *array, array->elements[key.bits]);
    }
    auto* hash = ordinary<Table>(container, gc::Kind::Hash);
    if (hash == nullptr || !is_short_key(key)) return at.bail();
    gc::Heap& heap = at.machine.heap;
    if (gc::Entry* entry = gc::find(heap, *hash, *key.as_string())) {
        return replace(at, *hash, entry->element);
    }
    const Value value = at.read(at.pc->a);
    if (!can_store(at, *hash, Value::null(), value)) return at.bail();
    heap.references.add<Hooks::Quiet>(*hash, gc::add_entry(heap, *hash, *key.as_string()).element, value);
    at.next();
}

/// The register at `offset`, or the constant k.
template <Form form>
CASPIAN_HANDLER Value right_operand(const Cursor& at, std::int32_t offset) {
    if (form == Form::Register) return at.read(offset);
    return Value::of(form == Form::Integer ? Tag::Integer : Tag::Float, at.pc->k);
}

/// a = b with c or k.
template <class Operation, Sink sink, Form form>
CASPIAN_HANDLER void calculate(Cursor& at) {
    Value result;
    if (!arithmetic::apply<Operation>(at.read(at.pc->b), right_operand<form>(at, at.pc->c), result))
        [[unlikely]] {
        return at.bail();
    }
    give_fresh<sink>(at, result);
}

/// For operands that are not both numbers. False if only the method can tell.
CASPIAN_HANDLER bool test_equality(Value left, Value right, bool& result) {
    if (left.is_string() && right.is_string()) {
        result = left.as_string()->equals(*right.as_string());
        return is_short_key(left);
    }
    result = left.tag() == right.tag() && (!left.is_object() || left.bits == right.bits);
    if (!left.is_object()) return true;
    if (left.as_object()->has(gc::HasStack)) return false;
    if (const Table* instance = as_instance(left)) {
        return info_of(*instance->class_record()).compares_by_identity;
    }
    return !right.is_object() && left.as_object()->kind != gc::Kind::Record;
}

/// Jumps to c if a stands in that order to b or k.
template <class Order, Edge edge, Form form>
CASPIAN_HANDLER void branch(Cursor& at) {
    constexpr bool is_equal = std::is_same_v<Order, std::equal_to<>>;
    constexpr bool is_unequal = std::is_same_v<Order, std::not_equal_to<>>;
    const Value left = at.read(at.pc->a);
    const Value right = right_operand<form>(at, at.pc->b);
    bool holds = false;
    if (!arithmetic::compare<Order>(left, right, holds)) [[unlikely]] {
        if (!(is_equal || is_unequal) || !test_equality(left, right, holds)) return at.bail();
        holds = holds == is_equal;
    }
    if (!holds) return at.next();
    if (edge == Edge::Loop) return at.loop(at.pc->c);
    at.jump(at.pc->c);
}

}  // namespace caspian::vm::handlers
