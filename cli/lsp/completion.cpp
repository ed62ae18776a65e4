// A name that is half typed seldom parses, so letters are added to it, and the result is parsed.
// If the rest of the line still hides the name from the parser, that is left out too.
#include "cli/lsp/completion.hpp"

#include <algorithm>
#include <set>

#include "cli/text.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/syntax/known_names.hpp"
#include "engine/syntax/lexer.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::cli::lsp {

namespace {

using syntax::TokenKind;

constexpr std::string_view filler = "zq_";

bool is_name_byte(char byte) {
    return syntax::is_ascii_letter(byte) || syntax::is_digit(byte) || (byte & 0x80) != 0;
}

struct TypedName {
    TokenKind kind = TokenKind::Word;
    Offset begin = 0;
    Offset end = 0;
    bool follows_dot = false;
};

/// Nothing in a comment, a number or the text of a string.
std::optional<TypedName> name_at(std::string_view text, Offset cursor) {
    std::vector<syntax::Diagnostic> ignored;
    const syntax::Tokens tokens = syntax::Lexer(text, ignored).run();
    bool follows_dot = false;
    for (const syntax::Token& token : tokens.list) {
        const bool is_name = token.kind == TokenKind::Word ||
                             (token.kind >= TokenKind::Variable && token.kind <= TokenKind::Callee);
        if (is_name && token.begin <= cursor && cursor < token.end) {
            return TypedName{token.kind, token.begin, token.end, follows_dot};
        }
        follows_dot = token.kind == TokenKind::Dot || token.kind == TokenKind::SafeDot;
    }
    return std::nullopt;
}

/// Blanks all of the line but the chain such as `$a.b.c` that ends at `end`. Offsets stay the same.
std::string with_chain_alone(std::string text, Offset end) {
    std::size_t begin = end;
    while (begin > 0 &&
           (is_name_byte(text[begin - 1]) ||
            std::string_view("$&@%.?").find(text[begin - 1]) != std::string_view::npos)) {
        --begin;
    }
    const std::size_t chain = begin;
    for (; begin > 0 && text[begin - 1] != '\n'; --begin) text[begin - 1] = ' ';
    for (std::size_t at = end; at < text.size() && text[at] != '\n'; ++at) text[at] = ' ';
    // A receiver that was cut off gives way to one of which nothing is known.
    if (text[chain] == '.' && chain - begin >= 2) text.replace(chain - 2, 2, "@x");
    return text;
}

/// The nodes from `node` up to the file.
std::vector<const syntax::Node*> ancestry_of(const syntax::Node& root, const syntax::Node& node) {
    std::vector<const syntax::Node*> path;
    std::vector<std::pair<const syntax::Node*, std::size_t>> waiting{{&root, 0}};
    while (!waiting.empty() && (path.empty() || path.back() != &node)) {
        path.resize(waiting.back().second);
        path.push_back(waiting.back().first);
        waiting.pop_back();
        syntax::for_each_child(*path.back(), [&](const syntax::Node& child) {
            waiting.emplace_back(&child, path.size());
        });
    }
    std::ranges::reverse(path);
    return path;
}

class Suggester {
public:
    /// `mention` is the name being typed; null if the parser found none.
    Suggester(Project& project, const Document& document, const Mention* mention)
        : navigator_(project), document_(document), mention_(mention) {}

    std::vector<Suggestion> take() && { return std::move(items_); }

    void words() {
        for (const std::string_view word : syntax::keywords_and_commands())
            add(std::string(word), Sort::Keyword);
        for (const char* word : {"as", "dofunc", "before", "between", "after", "noloop"})
            add(word, Sort::Keyword);
        if (mention_ != nullptr && mention_->owner == nullptr) return;
        for (const char* word : {"field", "inherits", "private", "abstract", "on_close"})
            add(word, Sort::Keyword);
    }

    void globals() {
        for (const std::string_view name : syntax::global_names())
            add(concat("%", name), Sort::Variable);
    }

    void definitions(std::string_view sigil) {
        for (const syntax::Variable* definition : document_.parsed.tree.definitions)
            add(sigil, definition);
    }

    /// Innermost first, as the resolver would find them.
    void variables(std::string_view sigil) {
        if (mention_ == nullptr) return definitions(sigil);
        const std::vector<const syntax::Node*> path =
            ancestry_of(*document_.parsed.tree.file, *mention_->node);
        bool sees_ahead = false;
        for (std::size_t at = 1; at < path.size(); ++at) {
            for (const syntax::Body* body : bodies_of(*path[at]))
                declared_in(*body, *path[at - 1], sigil);
            if (path[at]->kind != syntax::NodeKind::Function || at + 1 == path.size()) continue;
            const auto& function = path[at]->as<syntax::Function>();
            for (const syntax::Parameter& parameter : function.parameters) {
                if (parameter.begin < mention_->start) add(sigil, parameter.variable);
            }
            sees_ahead |= function.has_receiver() || !function.shares_variables();
            if (function.shares_variables()) continue;
            definitions(sigil);
            if (function.form == syntax::Function::Form::Function && !function.name.empty()) {
                add(concat(sigil, function.name), Sort::Function);
            }
            return;
        }
        if (sees_ahead) definitions(sigil);
    }

    void fields() {
        if (mention_ == nullptr) return;
        for (const Known& ancestor :
             navigator_.lineage_of({vm::Builtin::Object, &document_, mention_->owner})) {
            for (const Mention& other : ancestor.document->mentions) {
                if (other.kind == Mention::Kind::Field && other.declares &&
                    other.owner == ancestor.written) {
                    add("@", {ancestor.document, &other});
                }
            }
        }
    }

    void methods() {
        if (mention_ != nullptr && mention_->kind == Mention::Kind::Variable)
            return definitions("");
        const bool is_send = mention_ != nullptr && mention_->kind == Mention::Kind::Send;
        const auto receiver =
            is_send ? navigator_.receiver_of({&document_, mention_}) : std::nullopt;
        if (!receiver) return any_methods();
        if (receiver->type == vm::Builtin::Module) {
            const Document& module = *receiver->document;
            for (const syntax::Variable* definition : module.parsed.tree.definitions) {
                add("", {&module, module.declaration_of(*definition)});
            }
            return;
        }
        if (receiver->type == vm::Builtin::Class) add("new", Sort::Method);
        if (receiver->type == vm::Builtin::Function) add("call", Sort::Method);
        if (receiver->type == vm::Builtin::Object) {
            const bool is_inside = receiver->written == mention_->owner;
            for (const Known& ancestor : navigator_.lineage_of(*receiver))
                written_methods(*ancestor.document, ancestor.written, is_inside);
        }
        builtins(receiver->type);
    }

private:
    void add(std::string text, Sort sort, std::string detail = {}) {
        if (text.find(filler) == std::string::npos && seen_.insert(text).second) {
            items_.push_back({std::move(text), sort, std::move(detail)});
        }
    }

    void add(std::string_view sigil, Place declaration) {
        if (declaration.mention == nullptr) return;
        add(concat(sigil, declaration.mention->name), sort_of(declaration),
            signature_of(declaration));
    }

    void add(std::string_view sigil, const syntax::Variable* variable) {
        add(sigil, {&document_, document_.declaration_of(*variable)});
    }

    /// Nothing unless `inner` is one of its statements.
    void declared_in(const syntax::Body& body, const syntax::Node& inner, std::string_view sigil) {
        const auto last =
            std::ranges::find(body.statements, &inner, &syntax::Statement::expression);
        if (last == body.statements.end()) return;
        for (auto statement = body.statements.begin(); statement <= last; ++statement) {
            for (const syntax::Variable* variable : statement->declares) {
                const syntax::Node* value = document_.value_of(*variable);
                const bool is_made = statement != last || value == nullptr ||
                                     value->end <= mention_->start ||
                                     (value->kind == syntax::NodeKind::Function &&
                                      variable->declared_at < mention_->start);
                if (is_made) add(sigil, variable);
            }
        }
        if (body.handle != nullptr) add(sigil, body.handle);
    }

    /// Of `owner`, or if that is null of any class.
    void written_methods(const Document& document, const syntax::Class* owner, bool with_private) {
        for (const Mention& other : document.mentions) {
            if (!answers_sends(other) || (owner != nullptr && other.owner != owner) ||
                syntax::operator_name_length(other.name) > 0)
                continue;
            const auto is_hidden = [&](const syntax::Class::Method& method) {
                return method.is_private && method.function == other.node;
            };
            if (with_private || owner == nullptr || std::ranges::none_of(owner->methods, is_hidden))
                add("", {&document, &other});
        }
    }

    void builtins(vm::Builtin type) {
        for (const vm::Native* method : builtin_methods(type)) {
            if (syntax::method_name_length(method->name) != method->name.size()) continue;
            add(std::string(method->name), Sort::Method, signature_of(type, *method));
        }
    }

    void any_methods() {
        for (const Document* document : navigator_.neighbours_of(document_))
            written_methods(*document, nullptr, true);
        using enum vm::Builtin;
        for (const vm::Builtin type :
             {Object, Array, String, Hash, Number, Exception, Match, LoopHandle})
            builtins(type);
        add("new", Sort::Method);
        add("call", Sort::Method);
    }

    Navigator navigator_;
    const Document& document_;
    const Mention* mention_;
    std::vector<Suggestion> items_;
    std::set<std::string> seen_;
};

}  // namespace

Suggestions suggest(Project& project, const Document& document, Offset cursor) {
    std::string text = document.source.text();
    text.insert(cursor, filler);
    std::optional<TypedName> token = name_at(text, cursor);
    if (!token) {
        // The lexer finds no names in a string that is not closed.
        text.insert(cursor + filler.size(), "}\"");
        token = name_at(text, cursor);
    }
    if (!token) return {{cursor, cursor}, {}};

    std::optional<Document> mended;
    const Mention* mention = nullptr;
    for (const bool is_alone : {false, true}) {
        mended.emplace(document.uri, document.source.path(),
                       is_alone ? with_chain_alone(text, token->end) : text, false);
        mention = mended->mention_at(cursor);
        if (mention != nullptr && mention->range.end > cursor) break;
        mention = nullptr;
    }
    Suggester suggester(project, *mended, mention);
    switch (token->kind) {
        case TokenKind::Variable: suggester.variables("$"); break;
        case TokenKind::Handle: suggester.variables("$$"); break;
        case TokenKind::Callee: suggester.variables("&"); break;
        case TokenKind::Field: suggester.fields(); break;
        case TokenKind::Global: suggester.globals(); break;
        default:
            if (token->follows_dot) {
                suggester.methods();
                break;
            }
            suggester.words();
            suggester.variables("$");
            suggester.globals();
    }
    return {{token->begin, cursor}, std::move(suggester).take()};
}

}  // namespace caspian::cli::lsp
