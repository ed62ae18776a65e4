// Hover and `caspian/resolveHash`: the requests that hash code.
#include <algorithm>

#include "cli/lsp/description.hpp"
#include "cli/lsp/requests.hpp"
#include "cli/lsp/resolution.hpp"
#include "cli/text.hpp"

namespace caspian::cli::lsp {

namespace {

constexpr std::size_t most_declarations_shown = 5;

Json resolved_locations(const Resolved& resolved) {
    Json list = Json::array();
    for (const auto& [document, mention] : resolved.places)
        list.push_back(location_json(*document, mention->range));
    return list;
}

/// Paragraphs of Markdown or plain text, in which the user's text is never markup.
class HoverText {
public:
    explicit HoverText(bool is_markdown) : is_markdown_(is_markdown) {}

    void code(const std::string& text) {
        std::string fence = "```";
        while (text.find(fence) != std::string::npos) fence += fence;
        add(is_markdown_ ? concat(fence, "caspian\n", text, "\n", fence) : text);
    }

    void prose(std::string_view text) {
        constexpr std::string_view markup = "\\`*_[]<>#|~&!$=-+";
        std::string escaped;
        for (const char byte : text) {
            if (is_markdown_ && markup.find(byte) != std::string_view::npos) escaped += '\\';
            escaped += byte;
        }
        add(escaped);
    }

    void identity(const std::string& label, const identity::Hash& hash, identity::Effects effects) {
        const char* tick = is_markdown_ ? "`" : "";
        add(concat(label, tick, hash.text(), tick));
        add("effects: " + (effects.empty() ? "none" : effects.text()));
    }

    Json json() const {
        return {{"kind", is_markdown_ ? "markdown" : "plaintext"}, {"value", text_}};
    }
    bool empty() const { return text_.empty(); }

private:
    void add(const std::string& paragraph) {
        if (!paragraph.empty()) text_ += concat(text_.empty() ? "" : "\n\n", paragraph);
    }

    bool is_markdown_;
    std::string text_;
};

/// The definition that `place` declares, or whose class it is a member of.
const syntax::Variable* hashed_variable(Place place) {
    const Mention& mention = *place.mention;
    if (mention.variable != nullptr)
        return mention.variable->definition >= 0 ? mention.variable : nullptr;
    const Mention* owner =
        mention.owner != nullptr ? place.document->definition_named(mention.owner->name) : nullptr;
    return owner != nullptr && place.document->value_of(*owner->variable) == mention.owner
               ? owner->variable
               : nullptr;
}

void describe_declaration(Project& project, Place place, HoverText& text) {
    text.code(signature_of(place));
    text.prose(comments_of(place));
    const syntax::Variable* variable = place.mention != nullptr ? hashed_variable(place) : nullptr;
    if (place.mention != nullptr && variable == nullptr) return;
    if (!place.document->parsed.ok()) return text.prose("no hash: the file has a syntax error");

    identity::Hasher hasher = hasher_for(project, folder_for(project, *place.document));
    const identity::File file = place.document->file();
    const identity::Definition& hashed =
        variable != nullptr ? *hasher.find(file, variable->name) : hasher.module(file);
    if (!hashed.hash) return text.prose("no hash: " + hashed.problem);
    const bool is_member = place.mention != nullptr && place.mention->variable == nullptr;
    text.identity(is_member ? "hash of its class: " : "hash: ", *hashed.hash, hashed.effects);
}

void describe_hash(Project& project, std::string_view typed, HoverText& text) {
    const auto prefix = identity::HashPrefix::parse(typed);
    const std::vector<Resolved> found =
        prefix ? resolve(project, *prefix) : std::vector<Resolved>();
    if (found.size() != 1) {
        return text.prose(found.empty() ? "no definition has this hash"
                                        : "several hashes start like this");
    }
    text.code(found.front().source);
    text.identity("hash: ", found.front().hash, found.front().effects);
}

void describe_builtin(Navigator& navigator, Place send, HoverText& text) {
    const std::optional<Known> receiver = navigator.receiver_of(send);
    if (!receiver) return;
    for (const vm::Native* method : builtin_methods(receiver->type)) {
        if (method->name == send.mention->name)
            return text.prose(signature_of(receiver->type, *method));
    }
}

}  // namespace

Json locations_of_hash(Project& project, std::string_view typed) {
    const auto prefix = identity::HashPrefix::parse(typed);
    const std::vector<Resolved> found =
        prefix ? resolve(project, *prefix) : std::vector<Resolved>();
    return found.size() == 1 ? resolved_locations(found.front()) : Json::array();
}

Json hover(const Request& request) {
    const Document& document = request.document();
    const Mention* mention = document.mention_at(request.cursor());
    if (mention == nullptr) return nullptr;
    HoverText text(request.abilities.markdown);
    Navigator navigator(request.project);
    std::vector<Place> places = navigator.declarations_of({&document, mention});
    places.resize(std::min(places.size(), most_declarations_shown));
    for (const Place& place : places) describe_declaration(request.project, place, text);
    if (mention->kind == Mention::Kind::Import && mention->name.starts_with('#')) {
        describe_hash(request.project, mention->name, text);
    } else if (mention->kind == Mention::Kind::Send && places.empty()) {
        describe_builtin(navigator, {&document, mention}, text);
    }
    if (text.empty()) return nullptr;
    return {{"contents", text.json()},
            {"range", range_json(document, {mention->start, mention->range.end})}};
}

Json resolve_hash(const Request& request) {
    const Field typed = request.parameters["hash"];
    const auto prefix = identity::HashPrefix::parse(typed.text());
    if (!prefix) typed.reject("a hash or its start: up to 52 of a-z and 2-7, with or without `#`");
    const std::vector<Resolved> found = resolve(request.project, *prefix);
    if (found.empty()) return nullptr;
    if (found.size() > 1) {
        throw protocol::Refusal(concat(prefix->text(), " is ambiguous: it starts ",
                                       found[0].hash.text(), " and ", found[1].hash.text()));
    }
    const Resolved& resolved = found.front();
    return {{"hash", resolved.hash.text()},
            {"name", resolved.name},
            {"kind", resolved.kind},
            {"signature", resolved.signature},
            {"effects", resolved.effects.names()},
            {"source", resolved.source},
            {"locations", resolved_locations(resolved)}};
}

}  // namespace caspian::cli::lsp
