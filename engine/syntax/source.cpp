#include "engine/syntax/source.hpp"

#include <algorithm>
#include <utility>

#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

constexpr std::size_t stride = 1024;
constexpr std::size_t excerpt_width = 120;

/// Control characters would act on the terminal that shows the excerpt.
std::string printable(std::string_view text) {
    std::string shown(text);
    const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; };
    std::replace_if(shown.begin(), shown.end(), is_control, '?');
    return shown;
}

/// Blank space as wide as `text` on a terminal. Tabs stay tabs, so any tab width lines up.
std::string padding(std::string_view text) {
    std::string blank;
    while (!text.empty()) {
        const utf8::CodePoint next = utf8::first(text);
        if (next.value == '\t') {
            blank += '\t';
        } else {
            blank.append(utf8::width(next.value), ' ');
        }
        text.remove_prefix(std::max<std::size_t>(next.length, 1));
    }
    return blank;
}

}  // namespace

Source::Source(std::string path, std::string text)
    : path_(std::move(path)), text_(std::move(text)), line_starts_{0}, stride_counts_{0} {
    for (auto at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
        line_starts_.push_back(static_cast<Offset>(at + 1));
    }
    for (std::size_t at = 0; at + stride <= text_.size(); at += stride) {
        const std::size_t count = utf8::count(std::string_view(text_).substr(at, stride));
        stride_counts_.push_back(stride_counts_.back() + static_cast<std::uint32_t>(count));
    }
}

std::uint32_t Source::code_points_before(std::size_t offset) const {
    const std::size_t rest = offset % stride;
    const std::size_t count = utf8::count(std::string_view(text_).substr(offset - rest, rest));
    return stride_counts_[offset / stride] + static_cast<std::uint32_t>(count);
}

std::uint32_t Source::line_of(Offset offset) const {
    const auto after = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
    return static_cast<std::uint32_t>(after - line_starts_.begin());
}

Location Source::locate(Offset offset) const {
    const std::uint32_t line = line_of(offset);
    const std::uint32_t before = code_points_before(std::min<std::size_t>(offset, text_.size()));
    return {line, before - code_points_before(line_starts_[line - 1]) + 1};
}

std::optional<Offset> Source::offset_of(Location location) const {
    if (location.line == 0 || location.line > line_starts_.size() || location.column == 0) {
        return std::nullopt;
    }
    const std::string_view before = utf8::prefix(line_text(location.line), location.column - 1);
    if (utf8::count(before) != location.column - 1) return std::nullopt;
    return line_starts_[location.line - 1] + static_cast<Offset>(before.size());
}

std::string_view Source::line_text(std::uint32_t line) const {
    if (line == 0 || line > line_starts_.size()) return {};
    const std::size_t begin = line_starts_[line - 1];
    const std::size_t end = line < line_starts_.size() ? line_starts_[line] - 1 : text_.size();
    return std::string_view(text_).substr(begin, end - begin);
}

std::string Source::excerpt(Offset offset) const {
    const std::uint32_t line = line_of(offset);
    const std::string_view text = line_text(line);
    const std::size_t split = std::min<std::size_t>(offset - line_starts_[line - 1], text.size());
    const std::string_view before = text.substr(0, split);
    const std::string_view after = text.substr(split);

    const std::size_t reserved = utf8::count(utf8::prefix(after, excerpt_width / 2));
    const std::string_view kept = utf8::suffix(before, excerpt_width - reserved);
    const std::string left = (kept.size() < before.size() ? "..." : "") + printable(kept);
    const std::string right = printable(utf8::clip(after, excerpt_width - utf8::count(kept)));
    return "    " + left + right + "\n    " + padding(left) + "^\n";
}

}  // namespace caspian::syntax
