// Diagnostics, definitions, references and completion.
#include "cli/lsp/requests.hpp"

#include <algorithm>

#include "cli/code/stored_code.hpp"
#include "cli/lsp/completion.hpp"
#include "cli/lsp/resolution.hpp"
#include "cli/text.hpp"
#include "engine/interface/declarations.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/lint.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::cli::lsp {

namespace {

Json position_json(Position position) {
    return {{"line", position.line}, {"character", position.character}};
}

Json locations_json(const std::vector<Place>& places) {
    Json list = Json::array();
    for (const auto& [document, mention] : places) {
        list.push_back(location_json(*document, mention != nullptr ? mention->range : Range{}));
    }
    return list;
}

/// The name or the one character at `at`.
Range word_at(const Document& document, Offset at) {
    const std::string_view rest =
        document.text({at, static_cast<Offset>(document.source.text().size())});
    const std::size_t sigil = std::min(rest.substr(0, 2).find_first_not_of("$&@%"),
                                       std::min<std::size_t>(rest.size(), 2));
    std::size_t length = sigil + syntax::name_length(rest.substr(sigil));
    if (length == 0 && !rest.empty() && rest[0] != '\n') length = syntax::utf8::first(rest).length;
    return {at, static_cast<Offset>(at + length)};
}

Json diagnostic_json(Json range, syntax::Diagnostic::Kind kind, const std::string& message) {
    using enum syntax::Diagnostic::Kind;
    return {{"range", std::move(range)},
            {"severity", kind == Warning ? 2 : 1},
            {"code", kind == Warning       ? "warning"
                     : kind == UnknownName ? "unknown_name"
                                           : "syntax_error"},
            {"source", "caspian"},
            {"message", message}};
}

int completion_kind(Sort sort) {
    constexpr std::array kinds{9, 7, 2, 5, 3, 6, 14};
    return kinds[static_cast<std::size_t>(sort)];
}

}  // namespace

const Document& Request::document() const {
    const std::string& uri = parameters["textDocument"]["uri"].text();
    const Document* found = project.by_uri(uri);
    if (found == nullptr)
        throw protocol::Refusal(
            concat(syntax::utf8::clip(uri, 200), " is not open, and cannot be read"));
    return *found;
}

Offset Request::cursor() const {
    return document().offset_of(position_in(parameters["position"]));
}

Position position_in(const Field& field) {
    return {field["line"].natural(), field["character"].natural()};
}

Json range_json(const Document& document, Range range) {
    return {{"start", position_json(document.position_of(range.begin))},
            {"end", position_json(document.position_of(range.end))}};
}

Json location_json(const Document& document, Range range) {
    return {{"uri", document.uri}, {"range", range_json(document, range)}};
}

Json diagnostics_of(const Project& project, const Document& document) {
    Json list = Json::array();
    if (const auto& error = document.decode_error) {
        const Json place = position_json({error->line - 1, error->column - 1});
        list.push_back(diagnostic_json({{"start", place}, {"end", place}},
                                       syntax::Diagnostic::Kind::SyntaxError, error->message));
        return list;
    }
    std::vector<syntax::Diagnostic> found = document.parsed.errors;
    if (found.empty()) {
        found = interface::Declarations(document.source, document.parsed.tree).faults();
    }
    std::ranges::move(syntax::lint(document.source, document.parsed.tree),
                      std::back_inserter(found));
    if (document.parsed.ok()) {
        std::ranges::move(unknown_hashes(folder_for(project, document), document.parsed.tree),
                          std::back_inserter(found));
    }
    std::ranges::stable_sort(found, {}, &syntax::Diagnostic::at);
    for (const syntax::Diagnostic& diagnostic : found) {
        list.push_back(diagnostic_json(range_json(document, word_at(document, diagnostic.at)),
                                       diagnostic.kind, diagnostic.message));
    }
    return list;
}

Json definition(const Request& request) {
    const Document& document = request.document();
    const Mention* mention = document.mention_at(request.cursor());
    if (mention == nullptr) return Json::array();
    if (mention->kind == Mention::Kind::Import && mention->name.starts_with('#')) {
        return locations_of_hash(request.project, mention->name);
    }
    return locations_json(Navigator(request.project).declarations_of({&document, mention}));
}

Json references(const Request& request) {
    const Document& document = request.document();
    const Mention* mention = document.mention_at(request.cursor());
    const bool with_declaration = request.parameters["context"]["includeDeclaration"].flag_or(true);
    if (mention == nullptr) return Json::array();
    std::vector<Place> places = Navigator(request.project).references_to({&document, mention});
    if (!with_declaration)
        std::erase_if(places, [](Place place) { return place.mention->declares; });
    return locations_json(places);
}

Json completion(const Request& request) {
    const Document& document = request.document();
    const Suggestions suggestions = suggest(request.project, document, request.cursor());
    const Json range = range_json(document, suggestions.typed);
    Json items = Json::array();
    for (const Suggestion& suggestion : suggestions.items) {
        Json item{{"label", suggestion.text},
                  {"kind", completion_kind(suggestion.sort)},
                  {"textEdit", {{"range", range}, {"newText", suggestion.text}}}};
        if (!suggestion.detail.empty()) item["detail"] = suggestion.detail;
        items.push_back(std::move(item));
    }
    return {{"isIncomplete", false}, {"items", std::move(items)}};
}

}  // namespace caspian::cli::lsp
