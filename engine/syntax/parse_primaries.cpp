// What an operand starts with: literals, names and groups.
#include "engine/syntax/number_literal.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

Node* Parser::primary() {
    switch (peek().kind) {
        case Kind::Number: return number(peek(), false);
        case Kind::String:
        case Kind::Symbol: return string();
        case Kind::StringOpen: return interpolation();
        case Kind::Pattern: return pattern();
        case Kind::Null: return make<Node>(NodeKind::Null, advance());
        case Kind::True: return make<Node>(NodeKind::True, advance());
        case Kind::False: return make<Node>(NodeKind::False, advance());
        case Kind::Self: return make<Node>(NodeKind::Self, advance());
        case Kind::Variable: return variable(NodeKind::Variable, advance());
        case Kind::Handle: return variable(NodeKind::VariableHandle, advance());
        case Kind::Field: {
            const Token& token = advance();
            return make_text(NodeKind::Field, token, name_of(token));
        }
        case Kind::Global: return global();
        case Kind::Percent: {
            if (peek(1).kind != Kind::LeftParen || peek(1).after_space) return missing_value();
            return import();
        }
        case Kind::Callee:
        case Kind::Ampersand: return invoke();
        case Kind::Word: return command();
        case Kind::Super: return call_tail(make<Call>(NodeKind::Super, advance()));
        case Kind::Yield: return call_tail(make<Call>(NodeKind::Yield, advance()));
        case Kind::LeftParen: return group();
        case Kind::LeftBracket: return collection(NodeKind::Array, ListKind::Array);
        case Kind::LeftBrace: return collection(NodeKind::Hash, ListKind::Hash);
        case Kind::If:
        case Kind::Unless: return conditional();
        case Kind::While:
        case Kind::Until: return loop();
        case Kind::Begin: return begin_block();
        case Kind::Catch: return catch_block();
        case Kind::Function:
        case Kind::Closure: return function_literal();
        case Kind::Class:
        case Kind::Instance: return class_literal();
        case Kind::Method: return shadow_method();
        case Kind::Break:
        case Kind::Next: return loop_jump();
        case Kind::Return: return leave(NodeKind::Return);
        case Kind::Raise: return leave(NodeKind::Raise);
        case Kind::Exit: return leave(NodeKind::Exit);
        default: return missing_value();
    }
}

Node* Parser::missing_value() {
    const Token& token = peek();
    switch (token.kind) {
        case Kind::Invalid:
            quiet_ = true;
            advance();
            break;
        case Kind::Do:
        case Kind::Dofunc:
            error(token.begin,
                  "a `{}` block follows a call; for a value use `closure`, and for a scope `begin`",
                  text(token));
            return block(advance(), Function::Form::Block);
        case Kind::Slash: error(token.begin, "a pattern is written `rx(/.../)`"); break;
        case Kind::Dot:
            error(token.begin, peek(1).kind == Kind::Number
                                   ? "a number starts with a digit: write `0.5`, not `.5`"
                                   : "this `.` has no value before it");
            break;
        case Kind::Plus:
            error(token.begin, peek(1).kind == Kind::Plus
                                   ? "`++` goes after its variable, as in `$n++`"
                                   : "this `+` has no value before it: to continue a line, end it "
                                     "with the operator");
            break;
        case Kind::RightParen:
        case Kind::RightBracket:
        case Kind::RightBrace:
            if (context_.in_brackets || !token.starts_line) {
                expected("a value");
            } else {
                stray_closer();
            }
            break;
        default:
            if (token.starts_line && !ends_body(BodyKind::Plain, nullptr)) {
                error(token.begin, "a line cannot start with {}", shown(token));
            } else {
                expected("a value");
            }
    }
    return placeholder();
}

/// `first` is the minus sign, if there is one.
Node* Parser::number(const Token& first, bool negative) {
    const Token& digits = advance();
    const auto value = number_value(text(digits), negative);
    if (const auto* whole = std::get_if<std::int64_t>(&value)) {
        auto* node = make<Integer>(NodeKind::Integer, first);
        node->value = *whole;
        return node;
    }
    if (const auto* fraction = std::get_if<double>(&value)) {
        auto* node = make<Float>(NodeKind::Float, first);
        node->value = *fraction;
        return node;
    }
    error(digits.begin,
          std::get<NumberProblem>(value) == NumberProblem::TooLarge
              ? "`{}` is too large: numbers go up to about 1.8e308"
              : "`{}` is not a number: they look like 12, 1_000, 1.5, 2e3, 0xff, 0o17 or 0b101",
          text(digits));
    return placeholder();
}

Node* Parser::string() {
    const Token& token = advance();
    if (token.kind == Kind::Symbol) return make_text(NodeKind::String, token, name_of(token));
    auto* node = make<Text>(NodeKind::String, token);
    node->text = std::move(tokens_.texts[token.link]);
    return node;
}

Node* Parser::interpolation() {
    auto* list = make<List>(NodeKind::Interpolation, advance());
    for (;;) {
        if (at(Kind::String)) {
            list->items.push_back(string());
        } else if (at(Kind::Variable)) {
            list->items.push_back(variable(NodeKind::Variable, advance()));
        } else if (at(Kind::InterpolationOpen)) {
            const Token& opener = advance();
            if (index_ != opener.link) {
                list->items.push_back(nested_expression(Context{.in_brackets = true}));
            }
            close_bracket(opener);
        } else {
            break;
        }
    }
    accept(Kind::StringClose);
    return finish(list);
}

Node* Parser::pattern() {
    const Token& token = advance();
    auto* node = make<Pattern>(NodeKind::Pattern, token);
    node->text = std::move(tokens_.texts[token.link]);
    node->flags = std::move(tokens_.texts[token.link + 1]);
    return node;
}

Node* Parser::collection(NodeKind kind, ListKind list) {
    auto* node = make<Collection>(kind, peek());
    bracketed_items(node->items, list);
    return finish(node);
}

Node* Parser::group() {
    const Token& opener = advance();
    Node* value = nested_expression(Context{.in_brackets = true});
    if (at(Kind::Comma)) {
        error(peek().begin,
              "these parentheses hold one value: for arguments, leave no space before the `(`; "
              "for a list, use `[...]`");
    }
    close_bracket(opener);
    return value;
}

VariableUse* Parser::variable(NodeKind kind, const Token& token) {
    auto* use = make<VariableUse>(kind, token);
    use->name = name_of(token);
    return use;
}

}  // namespace caspian::syntax
