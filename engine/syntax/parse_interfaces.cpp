// `exports` and `expects:`. Their text is only set aside here; engine/interface reads it.
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

void Parser::interface_text(const Node& value, const Node* import) {
    if (value.kind != NodeKind::String) {
        return error(value.begin,
                     "`{}` takes an interface as literal text, such as a `<<END` heredoc",
                     import != nullptr ? "expects:" : "exports");
    }
    const auto heredoc = tokens_.heredocs.find(value.begin);
    tree_.interfaces.push_back(
        {&value.as<Text>(), import,
         heredoc != tokens_.heredocs.end() ? heredoc->second : value.begin + 1});
}

Node* Parser::exports() {
    const Token& word = advance();
    const bool is_first = !std::exchange(has_exports_, true);
    const bool is_placed = body_ == tree_.file->body && statement_start_ == &word;
    const Node& value = *expression();
    if (!is_placed) {
        error(word.begin, "`exports` must be a statement of its own, at the top level of the file");
    } else if (!is_first) {
        error(word.begin, "a file has one `exports`: put all of its interfaces there");
    } else {
        interface_text(value, nullptr);
    }
    return make<Node>(NodeKind::Null, word);
}

Node* Parser::import_of(const std::vector<Item>& items, Offset begin) {
    if (items.empty() || items.size() > 2 || items[0].kind != Item::Kind::Plain) return nullptr;
    if (items.size() == 2 && items[1].kind != Item::Kind::Keyed) return nullptr;
    Node* import = wrap(NodeKind::Import, items[0].value, begin, begin);
    if (items.size() == 1) return import;
    if (option_name(items[1]) == "expects") {
        interface_text(*items[1].value, import);
    } else {
        unknown_option(items[1], {"expects"});
    }
    return import;
}

Node* Parser::import() {
    const Offset begin = advance().begin;
    std::vector<Item> items;
    bracketed_items(items, ListKind::Arguments);
    if (Node* node = import_of(items, begin)) return node;
    error(begin, "an import takes one path, as in `%('./lib.casp')`, and optionally `expects:`");
    return placeholder();
}

}  // namespace caspian::syntax
