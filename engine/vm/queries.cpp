#include "engine/vm/queries.hpp"

#include <cmath>
#include <functional>

#include "engine/vm/arithmetic.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

namespace query {

constexpr Value give_up = Value::unbound();

Value size(Machine& /*machine*/, Value receiver, Value /*argument*/) {
    if (const auto* array = ordinary<Array>(receiver, gc::Kind::Array))
        return Value::integer(array->size);
    if (const auto* hash = ordinary<Table>(receiver, gc::Kind::Hash))
        return Value::integer(hash->size);
    return receiver.is_string() ? Value::integer(receiver.as_string()->length) : give_up;
}

Value is_empty(Machine& machine, Value receiver, Value argument) {
    const Value count = size(machine, receiver, argument);
    return count.is_unbound() ? give_up : Value::boolean(count.bits == 0);
}

template <bool first>
Value end(Machine& /*machine*/, Value receiver, Value /*argument*/) {
    const auto* array = ordinary<Array>(receiver, gc::Kind::Array);
    return array != nullptr && array->size > 0 ? array->at(first ? 0 : array->size - 1) : give_up;
}

Value has_key(Machine& machine, Value receiver, Value key) {
    const auto* hash = ordinary<Table>(receiver, gc::Kind::Hash);
    if (hash == nullptr || !is_short_string(key)) return give_up;
    return Value::boolean(gc::find(machine.heap, *hash, *key.as_string()) != nullptr);
}

template <std::uint64_t parity>
Value has_parity(Machine& /*machine*/, Value number, Value /*argument*/) {
    return number.is_integer() ? Value::boolean((number.bits & 1U) == parity) : give_up;
}

Value is_zero(Machine& /*machine*/, Value number, Value /*argument*/) {
    return number.is_number() ? Value::boolean(number.to_double() == 0) : give_up;
}

Value negative(Machine& /*machine*/, Value number, Value /*argument*/) {
    if (number.is_float()) return Value::real(-number.as_float());
    const bool fits = number.is_integer() && number.as_integer() != INT64_MIN;
    return fits ? Value::integer(-number.as_integer()) : give_up;
}

Value absolute(Machine& machine, Value number, Value argument) {
    if (!number.is_number()) return give_up;
    return number.as_integer() < 0 ? negative(machine, number, argument) : number.unnumbered();
}

template <bool rounds_down>
Value whole(Machine& /*machine*/, Value number, Value /*argument*/) {
    if (number.is_integer()) return number.unnumbered();
    if (!number.is_float() || !(std::abs(number.as_float()) < 0x1p52)) return give_up;
    const auto truncated = static_cast<std::int64_t>(number.as_float());
    const bool went_up = static_cast<double>(truncated) > number.as_float();
    return Value::integer(truncated - (rounds_down && went_up ? 1 : 0));
}

Value square_root(Machine& /*machine*/, Value number, Value /*argument*/) {
    const bool is_positive = number.is_float() && number.as_float() > 0;
    return is_positive ? Value::real(std::sqrt(number.as_float())) : give_up;
}

Value square(Machine& /*machine*/, Value base, Value exponent) {
    Value result;
    const bool is_square = exponent.is_integer() && exponent.bits == 2 &&
                           arithmetic::apply<arithmetic::Multiply>(base, base, result);
    return is_square && result.tag() == base.tag() ? result : give_up;
}

template <class Operation>
Value combine(Machine& /*machine*/, Value left, Value right) {
    if (!left.is_integer() || !right.is_integer()) return give_up;
    return Value::integer(Operation()(left.as_integer(), right.as_integer()));
}

template <bool leftward>
Value shift(Machine& /*machine*/, Value number, Value places) {
    if (!number.is_integer() || !places.is_integer() || places.bits > 63) return give_up;
    if (!leftward) return Value::integer(number.as_integer() >> places.bits);
    const std::int64_t shifted = number.as_integer() << places.bits;
    return shifted >> places.bits == number.as_integer() ? Value::integer(shifted) : give_up;
}

struct Row {
    std::string_view selector;
    std::size_t arguments;
    Query* answer;
    bool through_bitwise = false;
};

constexpr Row rows[] = {
    {"length", 0, size},
    {"size", 0, size},
    {"empty?", 0, is_empty},
    {"first", 0, end<true>},
    {"last", 0, end<false>},
    {syntax::selector::subscript_last, 0, end<false>},
    {"has_key?", 1, has_key},
    {"even?", 0, has_parity<0>},
    {"odd?", 0, has_parity<1>},
    {"zero?", 0, is_zero},
    {syntax::selector::negate, 0, negative},
    {"abs", 0, absolute},
    {"absolute", 0, absolute},
    {"floor", 0, whole<true>},
    {"round_down", 0, whole<true>},
    {"to_integer", 0, whole<false>},
    {"square_root", 0, square_root},
    {"√", 0, square_root},
    {"**", 1, square},
    {"and", 1, combine<std::bit_and<>>, true},
    {"or", 1, combine<std::bit_or<>>, true},
    {"xor", 1, combine<std::bit_xor<>>, true},
    {"shift_left", 1, shift<true>, true},
    {"shift_right", 1, shift<false>, true},
};

}  // namespace query
}  // namespace

Query* find_query(std::string_view selector, std::size_t arguments, bool through_bitwise) {
    for (const query::Row& row : query::rows) {
        if (row.selector == selector && row.arguments == arguments &&
            row.through_bitwise == through_bitwise) {
            return row.answer;
        }
    }
    return nullptr;
}

Value character_at(Machine& machine, Value string, Value index) {
    const String& text = *string.as_string();
    if (!text.is_ascii() || !index.is_integer() || index.bits >= text.size) return query::give_up;
    return Value::of(machine.heap.strings.character(text.data[index.bits]));
}

}  // namespace caspian::vm
