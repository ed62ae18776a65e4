#include "snapshot/json_reader.hpp"

#include <array>

#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

namespace {

std::string name_of(JsonType type) {
    constexpr std::array names{"null",     "a boolean", "a number",
                               "a string", "an array",  "an object"};
    return names.at(static_cast<std::size_t>(type));
}

}  // namespace

void JsonReader::clear() {
    tokens_.clear();
    text_.clear();
    next_ = 0;
}

void JsonReader::fail(const std::string& problem) const {
    throw Invalid(path_after(next_), problem);
}

void JsonReader::fail_at_end(const std::string& problem) const {
    throw Invalid(path_after(tokens_.size()), problem);
}

void JsonReader::fail_type(JsonType expected, JsonType found) const {
    fail("expected " + name_of(expected) + ", found " + name_of(found));
}

/// Only a fault needs a path, so it is found by going over the tokens again.
std::string JsonReader::path_after(std::size_t count) const {
    struct Level {
        bool is_array;
        std::size_t members = 0;
        std::string_view key = {};
    };
    std::vector<Level> levels;
    for (std::size_t index = 0; index < count; ++index) {
        const JsonType type = tokens_[index].type;
        if (type == JsonType::End) {
            levels.pop_back();
            continue;
        }
        if (!levels.empty()) ++levels.back().members;
        if (type == JsonType::Key) levels.back().key = text_of(index);
        if (type == JsonType::Array || type == JsonType::Object) {
            levels.push_back({type == JsonType::Array});
        }
    }

    constexpr std::size_t deepest_shown = 12;
    std::string path = root_path_;
    for (std::size_t depth = 0; depth < levels.size() && levels[depth].members > 0; ++depth) {
        if (depth == deepest_shown) return path + "...";
        const Level& level = levels[depth];
        path += level.is_array ? index_step(level.members - 1) : member_step(level.key);
    }
    return path;
}

}  // namespace caspian::snapshot
