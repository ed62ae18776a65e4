#include "snapshot/resume_field.hpp"

#include <charconv>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

namespace {

/// The loader's limit on nesting bounds the recursion.
std::optional<std::string> path_to(const Field::Json& from, const Field::Json* wanted) {
    if (&from == wanted) return "";
    if (!from.is_structured()) return std::nullopt;
    std::size_t index = 0;
    for (auto child = from.begin(); child != from.end(); ++child, ++index) {
        if (const std::optional<std::string> rest = path_to(*child, wanted)) {
            return (from.is_object() ? member_step(child.key()) : index_step(index)) + *rest;
        }
    }
    return std::nullopt;
}

}  // namespace

void Field::fail(const std::string& problem) const {
    throw Invalid("$.resume" + path_to(*root_, json_).value_or(""), problem);
}

std::optional<Field> Field::find(std::string_view key) const {
    require(json_->is_object(), "expected an object");
    const auto found = json_->find(key);
    return found == json_->end() ? std::nullopt : std::optional(Field(root_, *found));
}

Field Field::operator[](std::string_view key) const {
    const std::optional<Field> found = find(key);
    if (!found) fail("the key " + cited(key) + " is missing");
    return *found;
}

bool Field::flag(std::string_view key) const {
    const std::optional<Field> found = find(key);
    if (!found) return false;
    found->require(found->json().is_boolean(), "expected true or false");
    return found->json().get<bool>();
}

std::size_t Field::size() const {
    require(json_->is_array(), "expected an array");
    return json_->size();
}

Field Field::item(std::size_t index) const {
    require(index < size(), "it has too few items");
    return {root_, (*json_)[index]};
}

const std::string& Field::text() const {
    require(json_->is_string(), "expected a string");
    return json_->get_ref<const std::string&>();
}

std::uint64_t Field::natural(std::uint64_t most) const {
    const bool is_natural = json_->is_number_unsigned() ||
                            (json_->is_number_integer() && json_->get<std::int64_t>() >= 0);
    if (!is_natural || json_->get<std::uint64_t>() > most) {
        fail("expected a whole number from 0 to " + std::to_string(most));
    }
    return json_->get<std::uint64_t>();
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
