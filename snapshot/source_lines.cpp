#include "snapshot/source_lines.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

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

SourceLines::SourceLines(const Image& image) {
    if (!image.resume) return;
    const auto sources = image.resume->find("sources");
    if (sources == image.resume->end() || !sources->is_array()) return;
    for (const auto& source : *sources) {
        const auto text = source.find("text");
        auto& lines = files_.emplace_back();
        if (text != source.end() && text->is_string()) {
            lines = lines_of(text->get_ref<const std::string&>());
        }
    }
}

std::optional<std::string_view> SourceLines::line(const std::optional<Src>& src) const {
    if (!src || src->file >= files_.size()) return std::nullopt;
    const std::vector<std::string_view>& lines = files_[src->file];
    if (src->line == 0 || src->line > lines.size()) return std::nullopt;
    return lines[src->line - 1];
}

}  // namespace caspian::snapshot
