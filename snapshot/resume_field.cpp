#include "snapshot/resume_field.hpp"

#include <charconv>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

namespace {

/// The loader's limit on nesting bounds the recursion.
std::optional<std::string> path_to(const JsonValue& from, const JsonValue* wanted) {
    if (&from == wanted) return "";
    if (from.is(JsonType::Object)) {
        for (const auto& [key, member] : from.members()) {
            if (const auto rest = path_to(member, wanted)) return member_step(key) + *rest;
        }
    } else if (from.is(JsonType::Array)) {
        for (std::size_t index = 0; index < from.items().size(); ++index) {
            if (const auto rest = path_to(from.items()[index], wanted))
                return index_step(index) + *rest;
        }
    }
    return std::nullopt;
}

}  // namespace

void Field::fail(const std::string& problem) const {
    throw Invalid("$.resume" + path_to(*root_, json_).value_or(""), problem);
}

std::optional<Field> Field::find(std::string_view key) const {
    require(json_->is(JsonType::Object), "expected an object");
    const JsonValue* found = json_->find(key);
    return found == nullptr ? std::nullopt : std::optional(Field(root_, *found));
}

Field Field::operator[](std::string_view key) const {
    const std::optional<Field> found = find(key);
    if (!found) fail("the key " + cited(key) + " is missing");
    return *found;
}

bool Field::flag(std::string_view key) const {
    const std::optional<Field> found = find(key);
    if (!found) return false;
    found->require(found->json().is(JsonType::Boolean), "expected true or false");
    return found->json().boolean();
}

std::size_t Field::size() const {
    require(json_->is(JsonType::Array), "expected an array");
    return json_->items().size();
}

Field Field::item(std::size_t index) const {
    require(index < size(), "it has too few items");
    return {root_, json_->items()[index]};
}

const std::string& Field::text() const {
    require(json_->is(JsonType::String), "expected a string");
    return json_->text();
}

std::uint64_t Field::natural(std::uint64_t most) const {
    if (json_->is(JsonType::Number)) {
        const JsonNumber& number = json_->number();
        const auto* small = std::get_if<std::int64_t>(&number);
        if (small != nullptr && *small >= 0 && std::cmp_less_equal(*small, most)) return *small;
        const auto* large = std::get_if<std::uint64_t>(&number);
        if (large != nullptr && *large <= most) return *large;
    }
    fail("expected a whole number from 0 to " + std::to_string(most));
}

std::uint64_t Field::digits() const {
    const std::string& written = text();
    std::uint64_t number = 0;
    const auto [end, error] =
        std::from_chars(written.data(), written.data() + written.size(), number);
    require(error == std::errc() && end == written.data() + written.size(),
            "expected a string of digits");
    return number;
}

std::size_t Field::word(std::span<const std::string_view> words) const {
    const auto found = std::ranges::find(words, text());
    if (found == words.end() || found->empty()) fail(cited(text()) + " is not known here");
    return static_cast<std::size_t>(found - words.begin());
}

}  // namespace caspian::snapshot
