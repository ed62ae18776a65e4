#include "snapshot/source_lines.hpp"

#include <algorithm>

#include "snapshot/json_value.hpp"

namespace caspian::snapshot {

namespace {

std::vector<std::string_view> lines_of(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
        lines.push_back(line);
    }
    return lines;
}

}  // namespace

std::optional<std::string_view> source_text(const Image& image, std::size_t file) {
    if (!image.resume) return std::nullopt;
    const JsonValue* sources = image.resume->find("sources");
    if (sources == nullptr || !sources->is(JsonType::Array) || file >= sources->items().size()) {
        return std::nullopt;
    }
    const JsonValue* text = sources->items()[file].find("text");
    if (text == nullptr || !text->is(JsonType::String)) return std::nullopt;
    return text->text();
}

SourceLines::SourceLines(const Image& image) {
    for (std::size_t file = 0; file < image.srcs.size(); ++file) {
        files_.push_back(lines_of(source_text(image, file).value_or("")));
    }
}

std::optional<std::string_view> SourceLines::line(const std::optional<Src>& src) const {
    if (!src || src->file >= files_.size()) return std::nullopt;
    const std::vector<std::string_view>& lines = files_[src->file];
    if (src->line == 0 || src->line > lines.size()) return std::nullopt;
    return lines[src->line - 1];
}

}  // namespace caspian::snapshot
