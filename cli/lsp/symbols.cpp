// The top-level variables and definitions of a file, and the members of its classes.
#include <algorithm>

#include "cli/lsp/description.hpp"
#include "cli/lsp/requests.hpp"
#include "engine/builtins/unicode.hpp"

namespace caspian::cli::lsp {

namespace {

/// An editor shows a page of them, and asks again as more is typed.
constexpr std::size_t most_workspace_symbols = 1000;

struct Symbol {
    Place place;
    std::vector<Place> members;
};

std::vector<Symbol> symbols_of(const Document& document) {
    std::vector<Symbol> symbols;
    if (document.mentions.empty()) return symbols;
    std::unordered_map<const syntax::Node*, std::size_t> by_value;
    for (const syntax::Statement& statement : document.parsed.tree.file->body->statements) {
        for (const syntax::Variable* variable : statement.declares) {
            const Mention* mention = document.declaration_of(*variable);
            if (mention == nullptr) continue;
            by_value[document.value_of(*variable)] = symbols.size();
            symbols.push_back({{&document, mention}, {}});
        }
    }
    for (const Mention& mention : document.mentions) {
        if (!mention.declares || mention.kind == Mention::Kind::Variable) continue;
        const auto owner = mention.owner != nullptr ? by_value.find(mention.owner) : by_value.end();
        if (owner != by_value.end()) {
            symbols[owner->second].members.push_back({&document, &mention});
        } else if (mention.kind == Mention::Kind::Method) {
            symbols.push_back({{&document, &mention}, {}});
        }
    }
    return symbols;
}

Json symbol_head(Place place) {
    constexpr std::array kinds{2, 5, 6, 8, 12, 13};
    const Mention& mention = *place.mention;
    const bool is_method = mention.kind == Mention::Kind::Method;
    return {{"name", is_method ? std::string_view(mention.node->as<syntax::Function>().name)
                               : mention.name},
            {"kind", kinds.at(static_cast<std::size_t>(sort_of(place)))}};
}

Json nested_symbol(Place place) {
    Json json = symbol_head(place);
    json["detail"] = signature_of(place);
    json["range"] = range_json(*place.document, place.mention->whole);
    json["selectionRange"] = range_json(*place.document, place.mention->range);
    return json;
}

/// `container` may be null.
Json flat_symbol(Place place, const Mention* container) {
    Json json = symbol_head(place);
    json["location"] = location_json(*place.document, place.mention->range);
    if (container != nullptr) json["containerName"] = container->name;
    return json;
}

/// Whether the letters of `query`, which is in upper case, are in `name` in order.
bool matches_query(std::string_view name, std::string_view query) {
    const std::string upper = builtins::in_case(name, builtins::Case::Upper);
    for (std::size_t at = 0; at < upper.size() && !query.empty();) {
        const std::size_t next = builtins::next_code_point(upper, at);
        if (query.starts_with(std::string_view(upper).substr(at, next - at))) {
            query.remove_prefix(next - at);
        }
        at = next;
    }
    return query.empty();
}

}  // namespace

Json document_symbols(const Request& request) {
    Json list = Json::array();
    for (const auto& [place, members] : symbols_of(request.document())) {
        const bool nests = request.abilities.nested_symbols;
        list.push_back(nests ? nested_symbol(place) : flat_symbol(place, nullptr));
        for (const Place& member : members) {
            if (nests) {
                list.back()["children"].push_back(nested_symbol(member));
            } else {
                list.push_back(flat_symbol(member, place.mention));
            }
        }
    }
    return list;
}

Json workspace_symbols(const Request& request) {
    std::string query =
        builtins::in_case(request.parameters["query"].text(), builtins::Case::Upper);
    query.erase(0, query.find_first_not_of("$&@"));
    std::vector<std::pair<Place, const Mention*>> found;
    for (const Document* document : request.project.all()) {
        for (const auto& [place, members] : symbols_of(*document)) {
            if (matches_query(place.mention->name, query)) found.emplace_back(place, nullptr);
            for (const Place& member : members) {
                if (matches_query(member.mention->name, query))
                    found.emplace_back(member, place.mention);
            }
        }
    }
    // The shortest names are the nearest to the query.
    std::ranges::stable_sort(found, {},
                             [](const auto& entry) { return entry.first.mention->name.size(); });
    found.resize(std::min(found.size(), most_workspace_symbols));
    Json list = Json::array();
    for (const auto& [place, container] : found) list.push_back(flat_symbol(place, container));
    return list;
}

}  // namespace caspian::cli::lsp
