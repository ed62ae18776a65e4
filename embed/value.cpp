#include "caspian/value.hpp"

#include <array>
#include <atomic>
#include <cmath>
#include <set>
#include <unordered_set>
#include <variant>

#include "embed/text.hpp"

namespace caspian {

/// Counted by hand, since `shared_ptr` would free a deep value by recursion.
struct embed::Node {
    std::variant<std::string, Value::Array, Value::Hash, Handle> content;
    std::atomic<std::size_t> count = 1;
    Node* next_dead = nullptr;
};

namespace {

[[noreturn]] void refuse_value(const std::string& message) {
    throw Error(Error::Kind::BadValue, message);
}

std::string phrase_for(Value::Type type) {
    constexpr std::array phrases{"null",     "a boolean", "an integer", "a real",
                                 "a string", "an array",  "a hash",     "a handle"};
    return phrases[static_cast<std::size_t>(type)];
}

}  // namespace

Value::Value(std::string text) : type_(Type::String) {
    embed::require_utf8(text, "a string");
    node_ = new embed::Node{std::move(text)};
}

Value::Value(const char* text) {
    if (text != nullptr) *this = Value(std::string(text));
}

Value::Value(Handle handle) : type_(Type::Handle), node_(new embed::Node{std::move(handle)}) {}

Value Value::array(Array items) {
    Value value;
    value.node_ = new embed::Node{std::move(items)};
    value.type_ = Type::Array;
    return value;
}

Value Value::hash(Hash entries) {
    std::unordered_set<std::string_view> keys;
    for (const auto& entry : entries) {
        embed::require_utf8(entry.first, "a key");
        if (!keys.insert(entry.first).second) {
            refuse_value("the key '" + entry.first + "' is repeated");
        }
    }
    Value value;
    value.node_ = new embed::Node{std::move(entries)};
    value.type_ = Type::Hash;
    return value;
}

Value::Value(const Value& other) noexcept
    : type_(other.type_), integer_(other.integer_), real_(other.real_), node_(other.node_) {
    if (node_ != nullptr) ++node_->count;
}

Value::~Value() {
    embed::Node* dead = nullptr;
    const auto drop = [&dead](Value& value) {
        embed::Node* node = std::exchange(value.node_, nullptr);
        if (node != nullptr && --node->count == 0) node->next_dead = std::exchange(dead, node);
    };
    drop(*this);
    while (dead != nullptr) {
        const std::unique_ptr<embed::Node> node(std::exchange(dead, dead->next_dead));
        if (auto* items = std::get_if<Array>(&node->content)) {
            for (Value& item : *items) drop(item);
        } else if (auto* entries = std::get_if<Hash>(&node->content)) {
            for (auto& entry : *entries) drop(entry.second);
        }
    }
}

void Value::set_integer(std::int64_t number, bool was_unsigned) {
    if (was_unsigned && number < 0) refuse_value("a whole number must be below 2^63");
    type_ = Type::Integer;
    integer_ = number;
}

void Value::set_real(double number) {
    if (!std::isfinite(number)) refuse_value("a number must be finite");
    type_ = Type::Real;
    real_ = number;
}

void Value::swap(Value& other) noexcept {
    std::swap(type_, other.type_);
    std::swap(integer_, other.integer_);
    std::swap(real_, other.real_);
    std::swap(node_, other.node_);
}

void Value::require(Type type) const {
    if (type_ != type) refuse_value("expected " + phrase_for(type) + ", not " + phrase_for(type_));
}

bool Value::as_boolean() const {
    require(Type::Boolean);
    return integer_ != 0;
}

std::int64_t Value::as_integer() const {
    if (type_ == Type::Real && std::trunc(real_) == real_ && std::abs(real_) < 0x1p63) {
        return static_cast<std::int64_t>(real_);
    }
    require(Type::Integer);
    return integer_;
}

double Value::as_real() const {
    if (type_ == Type::Integer) return static_cast<double>(integer_);
    require(Type::Real);
    return real_;
}

const std::string& Value::as_string() const& {
    require(Type::String);
    return std::get<std::string>(node_->content);
}

const Value::Array& Value::as_array() const& {
    require(Type::Array);
    return std::get<Array>(node_->content);
}

const Value::Hash& Value::as_hash() const& {
    require(Type::Hash);
    return std::get<Hash>(node_->content);
}

Handle Value::as_handle() const {
    require(Type::Handle);
    return std::get<Handle>(node_->content);
}

Value Value::at(std::size_t index) const {
    if (index >= as_array().size()) refuse_value("there is no element " + std::to_string(index));
    return as_array()[index];
}

Value Value::at(std::string_view key) const {
    for (const auto& entry : as_hash()) {
        if (entry.first == key) return entry.second;
    }
    refuse_value("there is no key '" + std::string(key) + "'");
}

bool Value::equals(const Value& other) const {
    std::vector<std::pair<const Value*, const Value*>> waiting{{this, &other}};
    // Shared parts are compared once.
    std::set<std::pair<const embed::Node*, const embed::Node*>> seen;
    while (!waiting.empty()) {
        const auto [left, right] = waiting.back();
        waiting.pop_back();
        if (left->type_ != right->type_ || left->integer_ != right->integer_ ||
            left->real_ != right->real_) {
            return false;
        }
        if (left->node_ == right->node_ || !seen.emplace(left->node_, right->node_).second)
            continue;
        if (left->type_ == Type::String) {
            if (left->as_string() != right->as_string()) return false;
        } else if (left->type_ == Type::Handle) {
            if (!left->as_handle().holds_same(right->as_handle())) return false;
        } else if (left->type_ == Type::Array) {
            const Array& items = left->as_array();
            if (items.size() != right->as_array().size()) return false;
            for (std::size_t at = 0; at < items.size(); ++at) {
                waiting.emplace_back(&items[at], &right->as_array()[at]);
            }
        } else {
            const Hash& entries = left->as_hash();
            if (entries.size() != right->as_hash().size()) return false;
            for (std::size_t at = 0; at < entries.size(); ++at) {
                if (entries[at].first != right->as_hash()[at].first) return false;
                waiting.emplace_back(&entries[at].second, &right->as_hash()[at].second);
            }
        }
    }
    return true;
}

}  // namespace caspian
