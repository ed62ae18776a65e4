// A tree of JSON, for the `resume` section. nlohmann's own will not do: it allocates as it is
// destroyed, so running out of memory during a save or a load would end the process.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "snapshot/json_reader.hpp"

namespace caspian::snapshot {

class JsonValue {
public:
    using Array = std::vector<JsonValue>;
    using Member = std::pair<std::string, JsonValue>;
    /// In order.
    using Object = std::vector<Member>;

    JsonValue(std::nullptr_t = nullptr) noexcept;
    JsonValue(bool truth) noexcept;
    JsonValue(JsonNumber number) noexcept;
    JsonValue(double number) noexcept : JsonValue(JsonNumber(number)) {}
    template <std::integral Whole>
    JsonValue(Whole number) noexcept
        : JsonValue(std::in_range<std::int64_t>(number)
                        ? JsonNumber(static_cast<std::int64_t>(number))
                        : JsonNumber(static_cast<std::uint64_t>(number))) {}
    JsonValue(std::string text) noexcept;
    JsonValue(std::string_view text) : JsonValue(std::string(text)) {}
    JsonValue(const char* text) : JsonValue(std::string(text)) {}
    JsonValue(Array items) noexcept;
    JsonValue(Object members) noexcept;
    /// An object, as in `{{"id", 7}, {"frozen", true}}`.
    JsonValue(std::initializer_list<Member> members);
    static JsonValue array() { return Array(); }
    static JsonValue object() { return Object(); }

    // Out of line, or every use would compile them again.
    JsonValue(const JsonValue& other);
    JsonValue(JsonValue&& other) noexcept;
    JsonValue& operator=(JsonValue other) noexcept;
    ~JsonValue();

    // Filling. A null becomes the object or array that is needed.

    /// Adds the key if it is new, which moves the other members.
    JsonValue& operator[](std::string_view key);
    JsonValue& push_back(JsonValue item);

    // Reading.

    JsonType type() const { return static_cast<JsonType>(value_.index()); }
    bool is(JsonType wanted) const { return type() == wanted; }
    /// Null unless this is an object with that key.
    const JsonValue* find(std::string_view key) const;

    // These need the right type.
    bool boolean() const { return std::get<bool>(value_); }
    const JsonNumber& number() const { return std::get<JsonNumber>(value_); }
    const std::string& text() const { return std::get<std::string>(value_); }
    const Array& items() const { return std::get<Array>(value_); }
    Array& items() { return std::get<Array>(value_); }
    const Object& members() const { return std::get<Object>(value_); }

private:
    /// In the order of `JsonType`.
    std::variant<std::monostate, bool, JsonNumber, std::string, Array, Object> value_;
};

}  // namespace caspian::snapshot
