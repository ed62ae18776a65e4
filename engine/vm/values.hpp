// The engine's view of the heap's values.
#pragma once

#include <string>
#include <utility>

#include "engine/vm/builtin.hpp"
#include "gc/heap.hpp"

namespace caspian::vm {

using gc::Array;
using gc::Object;
using gc::Record;
using gc::Reference;
using gc::String;
using gc::Table;
using gc::Tag;
using gc::Value;

/// Thrown to raise an engine error in the program.
struct Raise {
    Builtin error;
    std::string message;
};

inline bool is_kind(Value value, gc::Kind kind) {
    return value.is_object() && value.as_object()->kind == kind;
}

/// `Object` for any instance.
inline Builtin type_of(Value value) {
    switch (value.tag()) {
        case Tag::False: return Builtin::False;
        case Tag::True: return Builtin::True;
        case Tag::Integer:
        case Tag::Float: return Builtin::Number;
        case Tag::String: return Builtin::String;
        case Tag::Object: break;
        default: return Builtin::Null;
    }
    switch (value.as_object()->kind) {
        case gc::Kind::Array: return Builtin::Array;
        case gc::Kind::Hash: return Builtin::Hash;
        case gc::Kind::Record: return static_cast<Builtin>(value.as_object()->variant);
        default: return Builtin::Object;
    }
}

// Each of these gives null for a value of another type.

inline Array* as_array(Value value) {
    return is_kind(value, gc::Kind::Array) ? static_cast<Array*>(value.as_object()) : nullptr;
}

inline Table* as_instance(Value value) {
    return is_kind(value, gc::Kind::Instance) ? static_cast<Table*>(value.as_object()) : nullptr;
}

inline Record* as_record(Value value, Builtin type) {
    const bool matches = is_kind(value, gc::Kind::Record) &&
                         value.as_object()->variant == static_cast<std::uint8_t>(type);
    return matches ? static_cast<Record*>(value.as_object()) : nullptr;
}

/// A function, closure or block.
inline Record* as_function(Value value) {
    if (!is_kind(value, gc::Kind::Record)) return nullptr;
    const bool matches = value.as_object()->variant <= static_cast<std::uint8_t>(Builtin::Block);
    return matches ? static_cast<Record*>(value.as_object()) : nullptr;
}

/// A hash, or the fields behind a `%bucket`, which acts as one.
inline Table* as_hash(Value value) {
    if (is_kind(value, gc::Kind::Hash)) return static_cast<Table*>(value.as_object());
    const Record* bucket = as_record(value, Builtin::Bucket);
    return bucket != nullptr ? as_instance(bucket->holds()[0]) : nullptr;
}

/// What `==` means for anything but a scalar, array or hash: the same object, or two helpers for
/// the same thing.
bool is_same_object(Value left, Value right);

/// Identity. Two scalars are one object if they have the same ID.
bool is_same_target(Value left, Value right);

[[gnu::always_inline]] inline Value retain(Value value) {
    return gc::References::retain(value);
}

/// Owns one hold on a value, so that a `Raise` cannot leak it.
class Held {
public:
    /// Takes over a held value.
    Held(gc::Heap& heap, Value value) : references_(&heap.references), value_(value) {}
    Held(Held&& other) noexcept : references_(other.references_), value_(other.take()) {}
    Held& operator=(Held&& other) noexcept {
        std::swap(value_, other.value_);
        return *this;
    }
    [[gnu::always_inline]] ~Held() { references_->release(value_); }

    Value get() const { return value_; }
    /// Passes the hold on.
    Value take() { return std::exchange(value_, Value::null()); }

private:
    gc::References* references_;
    Value value_;
};

}  // namespace caspian::vm
