// Built-in methods that speculative code answers by itself in their common cases. Each must agree
// with the method that it stands for, and give up wherever that would raise or be charged a step.
#pragma once

#include <cstddef>
#include <string_view>

#include "engine/vm/machine.hpp"
#include "engine/vm/native.hpp"

namespace caspian::vm {

/// Gives a borrowed value, or an unbound one to give up. It changes nothing.
using Query = Value(Machine&, Value receiver, Value argument);

/// Null if there is none. `through_bitwise` is for the methods of `.bitwise`, asked of the number.
Query* find_query(std::string_view selector, std::size_t arguments, bool through_bitwise);

/// `[]` of a string.
Value character_at(Machine& machine, Value string, Value index);

/// Null unless it is of that kind and has only the built-in methods.
template <class T>
[[gnu::always_inline]] inline T* ordinary(Value value, gc::Kind kind) {
    const bool matches = is_kind(value, kind) && !value.as_object()->has(gc::HasStack);
    return matches ? static_cast<T*>(value.as_object()) : nullptr;
}

/// A string too short for work on it to be charged.
inline bool is_short_string(Value value) {
    return value.is_string() && value.as_string()->size < work_per_step * bytes_per_unit;
}

}  // namespace caspian::vm
