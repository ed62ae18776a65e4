#include "snapshot/json_value.hpp"

#include <algorithm>

namespace caspian::snapshot {

JsonValue::JsonValue(std::nullptr_t) noexcept {}
JsonValue::JsonValue(bool truth) noexcept : value_(truth) {}
JsonValue::JsonValue(JsonNumber number) noexcept : value_(number) {}
JsonValue::JsonValue(std::string text) noexcept : value_(std::move(text)) {}
JsonValue::JsonValue(Array items) noexcept : value_(std::move(items)) {}
JsonValue::JsonValue(Object members) noexcept : value_(std::move(members)) {}
JsonValue::JsonValue(std::initializer_list<Member> members) : value_(Object(members)) {}

/// Not the variant's own copy: if that throws, GCC 12's library destroys a value that was not made.
JsonValue::JsonValue(const JsonValue& other) {
    std::visit([this](auto copy) { value_ = std::move(copy); }, other.value_);
}
JsonValue::JsonValue(JsonValue&& other) noexcept = default;
JsonValue::~JsonValue() = default;

JsonValue& JsonValue::operator=(JsonValue other) noexcept {
    value_ = std::move(other.value_);
    return *this;
}

JsonValue& JsonValue::operator[](std::string_view key) {
    if (is(JsonType::Null)) value_ = Object();
    Object& all = std::get<Object>(value_);
    const auto found = std::ranges::find(all, key, &Member::first);
    return found != all.end() ? found->second : all.emplace_back(key, nullptr).second;
}

JsonValue& JsonValue::push_back(JsonValue item) {
    if (is(JsonType::Null)) value_ = Array();
    return items().emplace_back(std::move(item));
}

const JsonValue* JsonValue::find(std::string_view key) const {
    if (!is(JsonType::Object)) return nullptr;
    const auto found = std::ranges::find(members(), key, &Member::first);
    return found != members().end() ? &found->second : nullptr;
}

}  // namespace caspian::snapshot
