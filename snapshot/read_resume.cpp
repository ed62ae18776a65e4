// Reads `resume` as plain JSON, whose meaning is the restorer's to check.

#include <algorithm>

#include "snapshot/json_value.hpp"
#include "snapshot/read_parts.hpp"

namespace caspian::snapshot {

namespace {

JsonValue read_value(JsonReader& json);

JsonValue read_object(JsonReader& json) {
    JsonValue::Object members;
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
    return members;
}

/// The parser's limit on nesting bounds the recursion.
JsonValue read_value(JsonReader& json) {
    switch (json.peek()) {
        case JsonType::Object: return read_object(json);
        case JsonType::Array: {
            JsonValue::Array items;
            json.begin_array();
            while (json.next_item()) items.push_back(read_value(json));
            return items;
        }
        case JsonType::String: return std::string(json.string());
        case JsonType::Number: return json.number();
        case JsonType::Boolean: return json.boolean();
        default: json.skip_null(); return nullptr;
    }
}

}  // namespace

void read_resume(JsonReader& json, Image& image) {
    image.resume = std::make_unique<JsonValue>(read_object(json));
}

}  // namespace caspian::snapshot
