#include "snapshot/json_path.hpp"

#include "engine/syntax/utf8.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

namespace {

constexpr std::size_t longest_citation = 60;

bool is_name(std::string_view key) {
    constexpr std::string_view characters =
        "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return !key.empty() && key.size() <= longest_citation && key.front() > '9' &&
           key.find_first_not_of(characters) == std::string_view::npos;
}

}  // namespace

std::string member_step(std::string_view key) {
    return is_name(key) ? "." + std::string(key) : "[" + cited(key) + "]";
}

std::string id_step(Id id) {
    return "[\"" + std::to_string(id) + "\"]";
}

std::string index_step(std::size_t index) {
    return "[" + std::to_string(index) + "]";
}

std::string object_path(Id id) {
    return "$.objects" + id_step(id);
}

std::string reference_path(Id id) {
    return "$.references" + id_step(id);
}

std::string cited(std::string_view text) {
    return json_string(syntax::utf8::clip(text, longest_citation));
}

}  // namespace caspian::snapshot
