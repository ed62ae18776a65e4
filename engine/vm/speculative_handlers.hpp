// The speculative instructions. A run of them computes one expression or statement on borrowed
// values, and changes nothing until its last instruction. Any of them may therefore give up and
// jump to `d`, where plain code starts the same expression again. None calls, raises, takes a step
// or closes an object, so no snapshot ever sees a frame among them. They do not tell observers.
#pragma once

#include <algorithm>
#include <type_traits>

#include "engine/vm/arithmetic.hpp"
#include "engine/vm/call_handlers.hpp"
#include "engine/vm/plain_handlers.hpp"
#include "engine/vm/queries.hpp"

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
    give<sink>(at,
               value_in(find_field(at.machine.heap, *instance, at.pc->data<String>(), at.pc->c)));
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

template <Sink sink>
CASPIAN_HANDLER void give_element(Cursor& at, Value key) {
    const Value container = at.read(at.pc->b);
    if (const auto* array = ordinary<Array>(container, gc::Kind::Array)) [[likely]] {
        if (!key.is_integer() || key.bits >= array->size) return at.bail();
        const Value& element = array->elements[key.bits].value;
        return give<sink>(at, {element.bits, element.meta});
    }
    if (container.is_string()) {
        const Value character = character_at(at.machine, container, key);
        return character.is_unbound() ? at.bail() : give<sink>(at, character);
    }
    const auto* hash = ordinary<Table>(container, gc::Kind::Hash);
    if (hash == nullptr || !is_short_string(key)) return at.bail();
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

/// a = b[k], for a short string k that was last found at place c.
template <Sink sink>
CASPIAN_HANDLER void get_key(Cursor& at) {
    const auto* hash = ordinary<Table>(at.read(at.pc->b), gc::Kind::Hash);
    if (hash == nullptr) return at.bail();
    give<sink>(at, value_in(find_field(at.machine.heap, *hash, at.pc->data<String>(), at.pc->c)));
}

/// a = what the `Query` k gives for b and c, borrowed.
CASPIAN_HANDLER void ask(Cursor& at) {
    const Value answer = at.pc->data<Query>()(at.machine, at.read(at.pc->b), at.read(at.pc->c));
    if (answer.is_unbound()) return at.bail();
    give<Sink::Borrow>(at, answer);
}

/// `ask`, for `length`.
CASPIAN_HANDLER void get_length(Cursor& at) {
    const Value value = at.read(at.pc->b);
    if (const auto* array = ordinary<Array>(value, gc::Kind::Array)) {
        return give_fresh<Sink::Borrow>(at, Value::integer(array->size));
    }
    ask(at);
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

/// Stores a into an element that is there. Like every store, it leaves a numbered.
CASPIAN_HANDLER void replace(Cursor& at, Object& holder, Reference& element) {
    const Value value = at.read(at.pc->a);
    Value& stored = at.slot(at.pc->a).value;
    if (!element.value.is_heavy() && !value.is_heavy() && !holder.has(gc::Frozen)) [[likely]] {
        stored.meta = at.references().set<Hooks::Quiet>(holder, element, value).meta;
        return at.next();
    }
    if (!can_store(at, holder, element.value, value)) return at.bail();
    stored.meta = at.references().set<Hooks::Quiet>(holder, element, value).meta;
    at.finish_unobserved();
}

/// Stores a under a key that the table lacks.
CASPIAN_HANDLER void add_under(Cursor& at, Table& table, String& key) {
    const Value value = at.read(at.pc->a);
    if (!can_store(at, table, Value::null(), value)) return at.bail();
    // The memory limit may refuse a large table's growth, and only plain code can be unwound.
    constexpr std::uint32_t most_grown = 1024;
    if (table.used == table.capacity && table.capacity > most_grown) [[unlikely]] {
        return at.bail();
    }
    Reference& element = gc::add_entry(at.machine.heap, table, key).element;
    at.slot(at.pc->a).value.meta = at.references().add<Hooks::Quiet>(table, element, value).meta;
    at.next();
}

/// The captured variable that is hold number b = a.
CASPIAN_HANDLER void put_capture(Cursor& at) {
    gc::Cell& cell = captured(at, at.pc->b);
    const Value value = at.read(at.pc->a);
    if (cell.location->value.is_heavy() || value.is_heavy() || cell.has(gc::Frozen))
        return at.bail();
    at.references().bind<Hooks::Quiet>(*cell.location, value);
    at.slot(at.pc->a).value.meta = cell.location->value.meta;
    at.next();
}

CASPIAN_HANDLER void put_in_instance(Cursor& at, Table& instance, String& field) {
    gc::Heap& heap = at.machine.heap;
    if (gc::Entry* entry = find_field(heap, instance, field, at.pc->c)) {
        return replace(at, instance, entry->element);
    }
    if (instance.used == instance.capacity) [[unlikely]] {
        std::uint32_t& hint = info_of(*instance.class_record()).field_hint;
        hint = std::max(hint, instance.size + 1);
    }
    add_under(at, instance, field);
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
    Reference& element = array->elements[array->size++];
    at.slot(at.pc->a).value.meta = at.references().add<Hooks::Quiet>(*array, element, value).meta;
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
    if (hash == nullptr || !is_short_string(key)) return at.bail();
    gc::Heap& heap = at.machine.heap;
    if (gc::Entry* entry = gc::find(heap, *hash, *key.as_string())) {
        return replace(at, *hash, entry->element);
    }
    add_under(at, *hash, *key.as_string());
}

/// b[k] = a, as for `get_key`.
CASPIAN_HANDLER void put_key(Cursor& at) {
    auto* hash = ordinary<Table>(at.read(at.pc->b), gc::Kind::Hash);
    if (hash == nullptr) return at.bail();
    gc::Entry* entry = find_field(at.machine.heap, *hash, at.pc->data<String>(), at.pc->c);
    if (entry == nullptr) return add_under(at, *hash, at.pc->data<String>());
    replace(at, *hash, entry->element);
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
        return is_short_string(left);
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
