// Reads `resume` as plain JSON, whose meaning is the restorer's to check.

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "snapshot/read_parts.hpp"

namespace caspian::snapshot {

namespace {

using Json = nlohmann::ordered_json;

Json read_value(JsonReader& json);

Json read_object(JsonReader& json) {
    // Gathered first, because an ordered_json object copies all its values whenever it grows.
    std::vector<std::pair<std::string, Json>> members;
    json.begin_object();
    while (json.next_member()) {
        std::string key(json.key());
        if (std::ranges::any_of(members, [&](const auto& member) { return member.first == key; })) {
            json.fail("the key appears twice");
        }
        if (members.size() == max_resume_keys) {
            json.fail("more keys than the limit of " + std::to_string(max_resume_keys));
        }
        members.emplace_back(std::move(key), read_value(json));
    }
    return Json::object_t(std::make_move_iterator(members.begin()),
                          std::make_move_iterator(members.end()));
}

/// Like nlohmann's own parser, gives the unsigned type to every integer that is not negative.
Json read_number(JsonReader& json) {
    const JsonNumber number = json.number();
    const auto* integer = std::get_if<std::int64_t>(&number);
    if (integer != nullptr && *integer >= 0) return static_cast<std::uint64_t>(*integer);
    return std::visit([](auto value) { return Json(value); }, number);
}

/// The parser's limit on nesting bounds the recursion.
Json read_value(JsonReader& json) {
    switch (json.peek()) {
        case JsonType::Object: return read_object(json);
        case JsonType::Array: {
            Json::array_t items;
            json.begin_array();
            while (json.next_item()) items.push_back(read_value(json));
            return items;
        }
        case JsonType::String: return std::string(json.string());
        case JsonType::Number: return read_number(json);
        case JsonType::Boolean: return json.boolean();
        default: json.skip_null(); return nullptr;
    }
}

}  // namespace

void read_resume(JsonReader& json, Image& image) {
    image.resume = std::make_unique<Json>(read_object(json));
}

}  // namespace caspian::snapshot
