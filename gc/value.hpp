// Values and references, as slots hold them.
#pragma once

#include <bit>
#include <cstdint>

#include "gc/sequence.hpp"

namespace caspian::gc {

struct Cell;
struct Object;
struct String;

/// Set in the tags of the slots that cannot simply be overwritten.
inline constexpr std::uint64_t heavy_bit = 0x80;

enum class Tag : std::uint8_t {
    Null,
    False,
    True,
    Integer,
    Float,
    Unbound = heavy_bit,  // a variable before its first assignment; never a program's value
    String,
    Object,
};

/// A scalar, unboxed with its ID, or a pointer to any other object. Copying one counts nothing:
/// see `References`.
struct Value {
    std::uint64_t bits = 0;
    /// The tag in the low byte. Above it, a scalar's ID; in a slot of one object that points at
    /// another, the place of that edge in the inverse index.
    std::uint64_t meta = 0;

    static constexpr Value of(Tag tag, std::uint64_t bits = 0) {
        return {bits, static_cast<std::uint64_t>(tag)};
    }
    static constexpr Value null() { return {}; }
    static constexpr Value unbound() { return of(Tag::Unbound); }
    static constexpr Value boolean(bool truth) { return of(truth ? Tag::True : Tag::False); }
    static constexpr Value integer(std::int64_t number) {
        return of(Tag::Integer, static_cast<std::uint64_t>(number));
    }
    static constexpr Value real(double number) {
        return of(Tag::Float, std::bit_cast<std::uint64_t>(number));
    }
    static Value of(const String* string) {
        return of(Tag::String, reinterpret_cast<std::uintptr_t>(string));
    }
    static Value of(const Object* object) {
        return of(Tag::Object, reinterpret_cast<std::uintptr_t>(object));
    }

    constexpr Tag tag() const { return static_cast<Tag>(meta); }
    bool is_null() const { return tag() == Tag::Null; }
    bool is_unbound() const { return tag() == Tag::Unbound; }
    bool is_integer() const { return tag() == Tag::Integer; }
    bool is_float() const { return tag() == Tag::Float; }
    bool is_number() const { return is_integer() || is_float(); }
    bool is_string() const { return tag() == Tag::String; }
    bool is_object() const { return tag() == Tag::Object; }
    bool is_heavy() const { return (meta & heavy_bit) != 0; }
    bool is_truthy() const { return tag() > Tag::False; }

    std::int64_t as_integer() const { return static_cast<std::int64_t>(bits); }
    double as_float() const { return std::bit_cast<double>(bits); }
    /// Of either kind of number.
    double to_double() const {
        return is_integer() ? static_cast<double>(as_integer()) : as_float();
    }
    String* as_string() const { return reinterpret_cast<String*>(bits); }
    Object* as_object() const { return reinterpret_cast<Object*>(bits); }

    /// Of a scalar.
    Id scalar_id() const { return meta & ~(id_step - 1); }
    /// An equal scalar that is a new object.
    Value unnumbered() const { return of(tag(), bits); }
};

/// A variable, element or field: one row of the `references` table. The machine's registers have
/// this shape too, and ignore `id` while they hold a working value.
struct Reference {
    Value value;
    /// For a variable that has been captured, its `Cell` (which then has the ID) and `heavy_bit`.
    Id id = 0;

    bool is_captured() const { return (id & heavy_bit) != 0; }
    Cell* cell() const { return reinterpret_cast<Cell*>(id >> id_shift); }
};

}  // namespace caspian::gc
