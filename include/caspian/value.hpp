// What passes between a host and a program: a `Value` is a copy, and a `Handle` the thing itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "caspian/error.hpp"

namespace caspian {

namespace embed {
class Core;
struct Hold;
struct Node;
}  // namespace embed

class Value;

/// Of an object or a reference, as snapshots show it. Never 0.
using Id = std::uint64_t;

/// A root: it keeps one value of a program alive. Copies share the hold.
///
/// When the last copy goes, so does the hold, and any `on_close` that is then due runs at once.
/// Inside a callback, that waits until a host function returns or the engine does; and while
/// the program is paused in an `on_close`, until that has ended.
///
/// A handle may outlive its program and its engine, and is then not `valid`. It stays valid through
/// a swap, where a function or class becomes its new version, and through a rollback, unless it was
/// made during that swap. A snapshot has it: see `Engine::restore`.
///
/// Using or destroying a handle, or a `Value` that has one, counts as using its engine.
class Handle {
public:
    /// Not valid.
    Handle() = default;

    bool valid() const noexcept;
    Id id() const;
    /// A deep copy of a scalar, array or hash, which shares what the original shares. Anything else
    /// in it is a handle: an instance, function or class, or the collection that closes a cycle.
    Value value() const;

private:
    friend class embed::Core;
    friend class Value;
    bool holds_same(const Handle& other) const;

    std::shared_ptr<embed::Hold> hold_;
};

/// Data that belongs to no engine. It never changes, is cheap to copy, and may be of any depth.
/// The constructors throw `BadValue` for what a program cannot have: text that is not UTF-8, a
/// number that is not finite, a whole number beyond 64 bits with a sign.
class Value {
public:
    enum class Type { Null, Boolean, Integer, Real, String, Array, Hash, Handle };
    using Array = std::vector<Value>;
    /// In order.
    using Hash = std::vector<std::pair<std::string, Value>>;

    Value() noexcept = default;
    Value(std::nullptr_t) noexcept {}
    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Value(Number number) {
        static_assert(!std::is_same_v<Number, char>, "give a string or an int, not a char");
        static_assert(std::is_floating_point_v<Number> || sizeof(Number) <= sizeof(std::int64_t),
                      "a whole number has at most 64 bits");
        if constexpr (std::is_same_v<Number, bool>) {
            type_ = Type::Boolean;
            integer_ = number;
        } else if constexpr (std::is_floating_point_v<Number>) {
            set_real(static_cast<double>(number));
        } else {
            set_integer(static_cast<std::int64_t>(number), std::is_unsigned_v<Number>);
        }
    }
    Value(std::string text);
    Value(std::string_view text) : Value(std::string(text)) {}
    Value(const char* text);
    /// Passes the very object back to its engine.
    Value(Handle handle);
    /// One that appears twice in a value, or in a call's arguments, arrives as one object.
    static Value array(Array items);
    /// Throws `BadValue` for a repeated key.
    static Value hash(Hash entries);

    Value(const Value& other) noexcept;
    Value(Value&& other) noexcept { swap(other); }
    Value& operator=(Value other) noexcept {
        swap(other);
        return *this;
    }
    ~Value();

    Type type() const noexcept { return type_; }
    bool is_null() const noexcept { return type_ == Type::Null; }

    // These throw `BadValue` for another type. Those that give a reference give a copy instead if
    // the value is a temporary, so `for (auto& item : handle.value().as_array())` is safe.

    bool as_boolean() const;
    /// Also takes a real that is whole.
    std::int64_t as_integer() const;
    /// Also takes an integer.
    double as_real() const;
    const std::string& as_string() const&;
    std::string as_string() && { return as_string(); }
    const Array& as_array() const&;
    Array as_array() && { return as_array(); }
    const Hash& as_hash() const&;
    Hash as_hash() && { return as_hash(); }
    Handle as_handle() const;
    /// These also throw it if there is no such element. A key is found by a linear search.
    Value at(std::size_t index) const;
    Value at(std::string_view key) const;

    /// The same types, contents and order. Handles are equal if they hold the same object.
    friend bool operator==(const Value& left, const Value& right) { return left.equals(right); }
    friend bool operator!=(const Value& left, const Value& right) { return !left.equals(right); }

private:
    void set_integer(std::int64_t number, bool was_unsigned);
    void set_real(double number);
    void swap(Value& other) noexcept;
    void require(Type type) const;
    bool equals(const Value& other) const;

    Type type_ = Type::Null;
    std::int64_t integer_ = 0;
    double real_ = 0;
    embed::Node* node_ = nullptr;
};

}  // namespace caspian
