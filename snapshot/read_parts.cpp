#include "snapshot/read_parts.hpp"

#include <algorithm>
#include <limits>

#include "engine/syntax/nearest_name.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

Fields::Fields(JsonReader& json, std::span<const std::string_view> names, std::size_t required)
    : json_(json), names_(names), required_(required) {
    json.begin_object();
}

bool Fields::next() {
    if (!json_.next_member()) {
        for (std::size_t index = 0; index < required_; ++index) {
            if (!seen(index)) json_.fail("the key " + cited(names_[index]) + " is missing");
        }
        return false;
    }
    index_ = static_cast<std::size_t>(std::ranges::find(names_, json_.key()) - names_.begin());
    if (index_ == names_.size()) reject_key();
    if (seen(index_)) json_.fail("the key appears twice");
    seen_ |= 1U << index_;
    return true;
}

void Fields::reject_key() const {
    const auto nearest = syntax::nearest_name(json_.key(), {names_.begin(), names_.end()});
    json_.fail("a snapshot has no such key here" +
               (nearest ? "; did you mean " + cited(*nearest) + "?" : ""));
}

std::optional<std::uint64_t> parse_natural(std::string_view text) {
    if (text.empty() || (text[0] == '0' && text.size() > 1)) return std::nullopt;
    std::uint64_t value = 0;
    for (const char digit : text) {
        if (digit < '0' || digit > '9') return std::nullopt;
        value = value * 10 + static_cast<std::uint64_t>(digit - '0');
        if (value >= id_limit) return std::nullopt;
    }
    return value;
}

std::string not_an_id(std::string_view text) {
    return cited(text) + " is not an ID (a whole number from 1 and below 2^55, in quotes)";
}

Id read_id(JsonReader& json) {
    const std::string_view text = json.string();
    const Id id = parse_id(text);
    if (id == no_id) json.fail(not_an_id(text));
    return id;
}

Id key_as_id(const JsonReader& json) {
    const Id id = parse_id(json.key());
    if (id == no_id) json.fail(not_an_id(json.key()));
    return id;
}

void read_ids(JsonReader& json, std::vector<Id>& ids) {
    json.begin_array();
    while (json.next_item()) ids.push_back(read_id(json));
}

std::int64_t read_integer(JsonReader& json, std::int64_t least, std::int64_t most) {
    const JsonNumber number = json.number();
    const auto* value = std::get_if<std::int64_t>(&number);
    if (value == nullptr || *value < least || *value > most) {
        json.fail("expected a whole number from " + std::to_string(least) + " to " +
                  std::to_string(most));
    }
    return *value;
}

std::optional<std::string> read_string_or_null(JsonReader& json) {
    if (json.skip_null()) return std::nullopt;
    return std::string(json.string());
}

std::optional<Src> read_src(JsonReader& json) {
    if (json.skip_null()) return std::nullopt;
    const auto expect_item = [&](bool expected) {
        if (json.next_item() != expected) json.fail("a src is [key, line] or null");
    };
    json.begin_array();
    expect_item(true);
    const std::string_view key = json.string();
    const std::optional<std::uint32_t> file = file_of_src_key(key);
    if (!file) json.fail(cited(key) + " is not a key of srcs");
    expect_item(true);
    const std::int64_t line = read_integer(json, 1, std::numeric_limits<std::uint32_t>::max());
    expect_item(false);
    return Src{*file, static_cast<std::uint32_t>(line)};
}

}  // namespace caspian::snapshot
