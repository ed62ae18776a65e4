#include "cli/protocol/fields.hpp"

#include <nlohmann/json.hpp>

#include "cli/text.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::protocol {

Field::operator bool() const {
    return value_ != nullptr && !value_->is_null();
}

Field Field::operator[](const std::string& key) const {
    std::string path = path_.empty() ? key : concat(path_, ".", key);
    if (*this && !value_->is_object()) reject("an object");
    return {*this && value_->contains(key) ? &value_->at(key) : nullptr, std::move(path)};
}

std::vector<Field> Field::items() const {
    std::vector<Field> all;
    if (!*this) return all;
    if (!value_->is_array()) reject("an array");
    all.reserve(value_->size());
    for (const Json& item : *value_) {
        all.emplace_back(item, concat(path_, "[", std::to_string(all.size()), "]"));
    }
    return all;
}

const std::string& Field::text() const {
    if (!*this || !value_->is_string()) reject("a string");
    return value_->get_ref<const std::string&>();
}

std::uint64_t Field::natural() const {
    const bool fits = *this && value_->is_number_integer() &&
                      (value_->is_number_unsigned() || value_->get<std::int64_t>() >= 0);
    if (!fits) reject("a whole number that is not negative");
    return value_->get<std::uint64_t>();
}

bool Field::flag_or(bool fallback) const {
    if (!*this) return fallback;
    if (!value_->is_boolean()) reject("true or false");
    return value_->get<bool>();
}

void Field::reject(const std::string& expected) const {
    constexpr std::size_t most_shown = 60;
    const std::string name = path_.empty() ? "the arguments" : concat("`", path_, "`");
    if (!*this) throw Refusal(concat(name, " is missing; it must be ", expected));
    const std::string given = value_->dump(-1, ' ', false, Json::error_handler_t::replace);
    throw Refusal(
        concat(name, " must be ", expected, ", not ", syntax::utf8::clip(given, most_shown)));
}

}  // namespace caspian::cli::protocol
