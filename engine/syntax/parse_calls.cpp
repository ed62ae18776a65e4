// Calls of every kind, with and without parentheses, and the lists that they share with literals.
#include "engine/syntax/known_names.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

namespace {

bool is_keyed(const Item& item) {
    return item.kind == Item::Kind::Keyed || item.kind == Item::Kind::KeyedSpread;
}

bool is_documentation(std::string_view name) {
    return name == "documentation" || name == "vibecode";
}

}  // namespace

Node* Parser::postfix(Node* operand, Offset begin) {
    const Token* first_safe = nullptr;
    for (;;) {
        if (at(Kind::Dot)) {
            operand = send(operand, begin);
        } else if (at(Kind::SafeDot)) {
            if (first_safe == nullptr) first_safe = &peek();
            operand = wrap(NodeKind::NullGuard, operand, peek().begin, begin);
            reach_depth(deepest_ + 1);
            operand = send(operand, begin);
        } else if (at_touching(Kind::LeftBracket)) {
            operand = subscript(operand, begin);
        } else {
            break;
        }
    }
    if (at_touching(Kind::LeftParen)) {
        if (operand->kind == NodeKind::Variable) {
            error(begin, "to call `${}`, write `&{}(...)`", operand->as<VariableUse>().name);
        } else {
            error(peek().begin, "to call a value, write `&(value)(...)` or `value.call(...)`");
        }
    }
    if (first_safe != nullptr)
        operand = wrap(NodeKind::NullChain, operand, first_safe->begin, begin);
    return at(Kind::Increment) ? assignment(operand, begin) : operand;
}

Node* Parser::send(Node* receiver, Offset begin) {
    advance();
    if (!at(Kind::Word)) {
        expected("a method's name");
        return receiver;
    }
    const Token& name = advance();
    auto* call = make<Call>(NodeKind::Send, name.begin, begin);
    call->receiver = receiver;
    call->name = text(name);
    if (!at_leading_parameters(*call)) return call_tail(call);
    call->blocks.push_back(block(name, Function::Form::Block));
    blocks(*call);
    return finish(call);
}

/// Among other keys it would be the number 0, and so read the first element.
void Parser::refuse_negative_zero(const std::vector<Item>& keys) {
    for (const Item& key : keys) {
        if (key.value == nullptr || text(*key.value) != "-0") continue;
        error(key.begin, "`-0` is the last element only alone in its brackets, as in `$a[0][-0]`");
    }
}

Node* Parser::subscript(Node* receiver, Offset begin) {
    auto* call = make<Call>(NodeKind::Send, peek().begin, begin);
    call->receiver = receiver;
    const bool is_last =
        peek(1).kind == Kind::Minus && text(peek(2)) == "0" && peek(3).kind == Kind::RightBracket;
    if (is_last) {
        index_ += 4;
    } else {
        bracketed_items(call->arguments, ListKind::Array);
        refuse_negative_zero(call->arguments);
    }
    // In `$a[0]?1:2` the `?` is a choice.
    const Kind after = peek(1).kind;
    const bool is_choice = !peek(1).after_space && after >= Kind::Number && after <= Kind::Callee &&
                           after != Kind::InterpolationClose && after != Kind::Symbol;
    const bool is_lenient = at_touching(Kind::Question) && !is_choice && accept(Kind::Question);
    call->name = is_last      ? selector::subscript_last
                 : is_lenient ? selector::subscript_or_null
                              : selector::subscript;
    return finish(call);
}

Node* Parser::invoke() {
    const Token& first = advance();
    auto* call = make<Call>(NodeKind::Invoke, first);
    if (first.kind == Kind::Callee) {
        call->receiver = variable(NodeKind::Variable, first);
    } else if (at_touching(Kind::LeftParen)) {
        call->receiver = group();
    } else {
        error(first.begin,
              peek().after_space
                  ? "a lone `&` is no operator: for \"and\" use `&&`, and for bits `.bitwise.and`"
                  : "`&` calls a name, as in `&f`, or a value in parentheses, as in `&(@f)`");
        return placeholder();
    }
    return call_tail(call);
}

Node* Parser::command() {
    const std::string_view name = text(peek());
    if (is_documentation(name)) return documentation();
    if (name == "exports" && !peek(1).starts_line && peek(1).kind >= Kind::Number &&
        (peek(1).kind <= Kind::Callee || peek(1).kind == Kind::LeftParen)) {
        return exports();
    }
    const bool opens_foreign_block =
        (name == "def" || name == "for") && !peek(1).starts_line && peek(1).after_space &&
        (peek(1).is_word() || peek(1).kind == Kind::Variable || peek(1).kind == Kind::Callee ||
         peek(1).kind == Kind::LeftParen);
    if (opens_foreign_block) return foreign_block();

    const Token& word = advance();
    const bool is_assigned = peek().kind >= Kind::Increment && peek().kind <= Kind::AndAssign;
    if (!is_assigned) note_if_foreign(word);
    auto* call = make<Call>(NodeKind::Command, word);
    call->name = name;
    return call_tail(call);
}

Node* Parser::global() {
    const std::string_view name = name_of(peek());
    if (is_documentation(name)) return documentation();
    const Token& token = advance();
    if (name == "self") return make<Node>(NodeKind::Self, token);
    if (name == "module" && at(Kind::Dot) && peek(1).kind == Kind::Word)
        return module_member(token);
    if (name == "fetch") {
        std::vector<Item> path;
        arguments(path);
        if (Node* node = import_of(path, token.begin)) return node;
        error(token.begin, "`%fetch` takes one path, as in `%fetch('./lib.casp')`");
    }
    Node* node = make_text(NodeKind::Global, token, name);
    // An unknown global raises before its arguments would be evaluated, so they are dropped.
    if (!is_known_global(name)) call_tail(make<Call>(NodeKind::Command, token));
    return node;
}

Node* Parser::module_member(const Token& first) {
    advance();
    VariableUse* use = variable(NodeKind::Variable, advance());
    use->through_module = true;
    use->anchor = use->begin = first.begin;
    if (!at_touching(Kind::LeftParen) && !starts_argument() && !at_on_line(Kind::Do) &&
        !at_on_line(Kind::Dofunc)) {
        return use;
    }
    auto* call = make<Call>(NodeKind::Invoke, first);
    call->receiver = use;
    return call_tail(call);
}

Node* Parser::documentation() {
    const Token& word = advance();
    std::vector<Item> texts;
    arguments(texts);
    bool is_text = !texts.empty();
    for (const Item& entry : texts) {
        is_text &=
            entry.value->kind == NodeKind::String || entry.value->kind == NodeKind::Interpolation;
    }
    if (!is_text) error(word.begin, "`{}` takes a string or heredoc", text(word));
    return make<Node>(NodeKind::Null, word);
}

Call* Parser::call_tail(Call* call) {
    arguments(call->arguments);
    blocks(*call);
    return finish(call);
}

void Parser::arguments(std::vector<Item>& into) {
    if (at_touching(Kind::LeftParen)) return bracketed_items(into, ListKind::Arguments);
    if (!starts_argument()) return;
    if (at(Kind::LeftParen) && peek(1).kind == Kind::RightParen) {
        return bracketed_items(into, ListKind::Arguments);
    }
    Context context = context_;
    context.in_argument = true;
    const Level level(*this, context);
    for (;;) {
        item(into, ListKind::Arguments);
        if (!continues() || !accept(Kind::Comma)) break;
        const bool bracket_closes =
            at(Kind::RightParen) || at(Kind::RightBracket) || at(Kind::RightBrace);
        if (context_.in_brackets && bracket_closes) break;
    }
    bare_arguments_end_ = index_;
}

void Parser::blocks(Call& call) {
    while (at(Kind::Do) || at(Kind::Dofunc)) {
        const bool has_parameters = peek(1).kind == Kind::LeftParen && !peek(1).starts_line;
        if (context_.in_loop_header && at(Kind::Do) && !has_parameters) break;
        const Token& opener = advance();
        call.blocks.push_back(block(
            opener, opener.kind == Kind::Do ? Function::Form::Block : Function::Form::SealedBlock));
    }
    for (Function* passed : call.blocks) passed->call = &call;
}

bool Parser::starts_value() const {
    switch (peek().kind) {
        case Kind::Invalid:
        case Kind::Number:
        case Kind::String:
        case Kind::StringOpen:
        case Kind::Symbol:
        case Kind::Pattern:
        case Kind::Variable:
        case Kind::Handle:
        case Kind::Field:
        case Kind::Global:
        case Kind::Callee:
        case Kind::LeftParen:
        case Kind::LeftBracket:
        case Kind::LeftBrace:
        case Kind::Ampersand:
        case Kind::Bang:
        case Kind::Minus:
        case Kind::Percent:
        case Kind::Word:
        case Kind::Begin:
        case Kind::Catch:
        case Kind::Class:
        case Kind::Closure:
        case Kind::False:
        case Kind::Function:
        case Kind::If:
        case Kind::Instance:
        case Kind::Not:
        case Kind::Null:
        case Kind::Self:
        case Kind::Super:
        case Kind::True:
        case Kind::Unless:
        case Kind::Yield: return true;
        default: return false;
    }
}

bool Parser::starts_argument() const {
    if (peek().starts_line) return false;
    // `puts'a'` can mean nothing else.
    if (!peek().after_space) return at(Kind::String) || at(Kind::StringOpen) || at(Kind::Variable);
    if (at_label()) return true;
    switch (peek().kind) {
        case Kind::Minus:
        case Kind::Star:
        case Kind::Power: return !peek(1).after_space;
        case Kind::Percent: return !peek(1).after_space && peek(1).kind == Kind::LeftParen;
        case Kind::Callee:
        case Kind::Ampersand: return !context_.in_condition;
        case Kind::Word: return !context_.in_condition || !is_known_command(text(peek()));
        // A loop is a value, but after a call these two more often close a `begin`.
        case Kind::While:
        case Kind::Until: return index_ > 0 && is_known_command(text(tokens_.list[index_ - 1]));
        default: return starts_value();
    }
}

bool Parser::at_label() const {
    if (!peek().is_word() || peek(1).after_space) return false;
    return peek(1).kind == Kind::Colon || peek(1).kind == Kind::Symbol;
}

void Parser::bracketed_items(std::vector<Item>& into, ListKind kind) {
    const Token& opener = advance();
    const Level level(*this, Context{.in_brackets = true});
    while (index_ != opener.link) {
        if (opener.link == 0 && peek().starts_line && peek().indent <= opener.indent) break;
        item(into, kind);
        if (accept(Kind::Comma)) continue;
        if (opener.link > index_ && (starts_value() || at_label())) expected("`,`");
        break;
    }
    close_bracket(opener);
}

void Parser::item(std::vector<Item>& into, ListKind kind) {
    Item entry{.begin = peek().begin};
    const bool is_hash = kind == ListKind::Hash;
    if (accept(Kind::Star)) {
        entry.kind = Item::Kind::Spread;
    } else if (accept(Kind::Power)) {
        entry.kind = Item::Kind::KeyedSpread;
    } else if (at_label() || (is_hash && at(Kind::Word) && peek(1).kind == Kind::Colon)) {
        const Token& label = advance();
        entry.key = make_text(NodeKind::String, label, text(label));
        accept_colon();
    } else if (is_hash && at(Kind::Pipe)) {
        error(entry.begin, "braces make a hash; a block is written `do ($x) ... end`");
    } else {
        entry.value = expression();
        const bool has_value =
            (at(Kind::Arrow) && continues() && accept(Kind::Arrow)) ||
            ((is_hash || at_touching(Kind::Colon)) &&
             (context_.in_brackets || entry.value->kind == NodeKind::String) && accept_colon());
        if (has_value) entry.key = std::exchange(entry.value, nullptr);
    }
    if (entry.key != nullptr) entry.kind = Item::Kind::Keyed;
    if (entry.value == nullptr) entry.value = expression();
    check_item(into, entry, kind);
    into.push_back(entry);
}

void Parser::check_item(const std::vector<Item>& before, const Item& entry, ListKind kind) {
    if (kind == ListKind::Array) {
        if (is_keyed(entry)) error(entry.begin, "`[...]` takes no keys: put them in `{...}`");
    } else if (kind == ListKind::Hash) {
        if (entry.kind == Item::Kind::Spread) {
            error(entry.begin, "spread a hash with `**`, not `*`");
        } else if (!is_keyed(entry)) {
            if (before.empty()) ++braced_blocks_;
            error(entry.begin,
                  "expected `key: value`: braces make a hash, and a body or block runs to `end`");
        }
    } else if (entry.key != nullptr && entry.key->kind != NodeKind::String) {
        error(entry.begin, "an argument's name is a plain word, as in `by: 2`");
    } else if (!is_keyed(entry) && !before.empty() && is_keyed(before.back())) {
        error(entry.begin, "positional arguments come before named ones");
    }
}

}  // namespace caspian::syntax
