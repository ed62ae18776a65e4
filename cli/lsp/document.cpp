#include "cli/lsp/document.hpp"

#include <algorithm>

namespace caspian::cli::lsp {

Document::Document(std::string its_uri, const std::string& path, std::string bytes, bool is_buffer)
    : uri(std::move(its_uri)),
      has_mark_(is_buffer && bytes.starts_with("\xEF\xBB\xBF")),
      source(path, decoded(std::move(bytes))),
      parsed(syntax::parse(source)),
      mentions(find_mentions(source, parsed.tree)) {
    for (Offset at = 0; at < source.text().size(); ++at) {
        if (static_cast<unsigned char>(source.text()[at]) >= 0xF0) wide_characters_.push_back(at);
    }
    for (const Mention& mention : mentions) {
        by_name_[mention.name].push_back(&mention);
        if (mention.declares && mention.variable != nullptr) {
            declarations_.emplace(mention.variable, &mention);
        }
    }
}

std::string Document::decoded(std::string bytes) {
    syntax::DecodedText result = syntax::decode_text(std::move(bytes));
    decode_error = std::move(result.error);
    return std::move(result.text);
}

Position Document::position_of(Offset offset) const {
    offset = std::min<std::size_t>(offset, source.text().size());
    const syntax::Location place = source.locate(offset);
    const Offset start = source.offset_of({place.line, 1}).value_or(offset);
    const auto wide = std::ranges::lower_bound(wide_characters_, offset) -
                      std::ranges::lower_bound(wide_characters_, start);
    const std::uint64_t mark = has_mark_ && place.line == 1 ? 1 : 0;
    return {place.line - 1, place.column - 1 + static_cast<std::uint64_t>(wide) + mark};
}

Offset Document::offset_of(Position position) const {
    if (has_mark_ && position.line == 0 && position.character > 0) --position.character;
    return static_cast<Offset>(byte_at(source.text(), position));
}

std::string_view Document::text(Range range) const {
    if (range.end <= range.begin || range.begin > source.text().size()) return {};
    return std::string_view(source.text()).substr(range.begin, range.end - range.begin);
}

const Mention* Document::mention_at(Offset offset) const {
    const auto after = std::ranges::upper_bound(mentions, offset, {}, &Mention::start);
    if (after == mentions.begin()) return nullptr;
    const Mention& mention = *(after - 1);
    return offset <= mention.range.end ? &mention : nullptr;
}

const std::vector<const Mention*>& Document::mentions_of(std::string_view name) const {
    static const std::vector<const Mention*> none;
    const auto found = by_name_.find(name);
    return found != by_name_.end() ? found->second : none;
}

const Mention* Document::declaration_of(const syntax::Variable& variable) const {
    const auto found = declarations_.find(&variable);
    return found != declarations_.end() ? found->second : nullptr;
}

const syntax::Node* Document::value_of(const syntax::Variable& variable) const {
    const Mention* declaration = declaration_of(variable);
    if (declaration == nullptr || declaration->node->kind != syntax::NodeKind::Assign)
        return nullptr;
    return declaration->node->as<syntax::Assign>().value;
}

const Mention* Document::definition_named(std::string_view name) const {
    for (const Mention* mention : mentions_of(name)) {
        if (mention->variable != nullptr && mention->variable->definition >= 0) {
            return declaration_of(*mention->variable);
        }
    }
    return nullptr;
}

}  // namespace caspian::cli::lsp
