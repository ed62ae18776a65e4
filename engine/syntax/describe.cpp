#include "engine/syntax/describe.hpp"

#include <algorithm>
#include <string_view>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

constexpr std::size_t longest_description = 48;
/// Only this much is read, so describing every link of a long chain stays linear.
constexpr std::size_t longest_read = 4 * longest_description;

/// Each line break and the indent around it become one space, or nothing before a dot.
std::string on_one_line(std::string_view text) {
    std::string joined;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        const std::string_view words = trim_left(trim_right(line));
        if (!joined.empty() && !words.empty() && !words.starts_with('.')) joined += ' ';
        joined += words;
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return joined;
}

}  // namespace

std::string describe(const Source& source, const Node& node) {
    if (node.end <= node.begin) return {};
    const std::string_view whole = std::string_view(source.text()).substr(0, node.end);
    const std::string_view head = utf8::prefix(whole.substr(node.begin), longest_read);
    std::string text = on_one_line(head);
    if (node.begin + head.size() == node.end && utf8::count(text) <= longest_description)
        return text;

    constexpr std::size_t half = longest_description / 2;
    if (node.kind != NodeKind::Send || node.anchor < node.begin + half) {
        return std::string(utf8::prefix(text, longest_description)) + "...";
    }
    const std::string tail = on_one_line(utf8::prefix(whole.substr(node.anchor), longest_read));
    return std::string(utf8::prefix(text, half)) + "..." + utf8::clip(tail, half);
}

}  // namespace caspian::syntax
