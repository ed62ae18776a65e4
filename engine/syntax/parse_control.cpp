// Branches, loops, `begin`, `catch` and the jumps.

#include "engine/syntax/known_names.hpp"
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

Node* Parser::conditional() {
    const Kind before = index_ == 0 ? Kind::EndOfFile : tokens_.list[index_ - 1].kind;
    const Token& opener = advance();
    if (before == Kind::Else && !opener.starts_line) {
        suspect(opener, "write `elsif` for `else if`, or add `end`");
    }
    auto* node = make<If>(NodeKind::If, opener);
    node->negated = opener.kind == Kind::Unless;
    Node* test = condition(opener, false);
    const Token* name = handle();
    node->has_handle = name != nullptr;
    check_header_end(opener);
    for (;;) {
        node->branches.push_back({test, body(BodyKind::Branch, name)});
        if (at_word("elif")) {
            error(peek().begin, unknown_command_message("elif"));
        } else if (!at(Kind::Elsif)) {
            break;
        }
        const Token& keyword = advance();
        test = condition(keyword, false);
        if (const Token* misplaced = handle()) {
            error(misplaced->begin, "`as` follows the first condition, and serves every branch");
        }
        check_header_end(keyword);
    }
    if (at(Kind::Else)) {
        const Token& keyword = advance();
        if (at_touching(Kind::Colon)) check_header_end(keyword);
        node->otherwise = body(BodyKind::Plain, name);
    }
    close_block(opener);
    return finish(node);
}

Node* Parser::condition(const Token& opener, bool is_loop) {
    if (peek().starts_line && !context_.in_brackets) {
        error(opener.begin, "`{}` needs a condition on the same line", text(opener));
        return placeholder();
    }
    return nested_expression(Context{.in_condition = true, .in_loop_header = is_loop});
}

/// The `$k` of `as $k`, if that comes next.
const Token* Parser::handle() {
    if (!at_on_line(Kind::As)) return nullptr;
    advance();
    if (at_on_line(Kind::Variable)) return &advance();
    expected("a variable such as `$loop`");
    return nullptr;
}

void Parser::check_header_end(const Token& opener) {
    const bool is_loop = opener.kind == Kind::While || opener.kind == Kind::Until;
    if (accept(is_loop ? Kind::Do : Kind::Then)) return;
    if (at_on_line(Kind::Colon)) {
        error(advance().begin, "`{}` takes no `:`: its body runs to `end`", text(opener));
    }
    const bool looks_trailing =
        !opener.starts_line && peek().starts_line && peek().indent <= opener.indent;
    if (looks_trailing && (suspects_.empty() || suspects_.back().at != opener.begin)) {
        suspect(opener, "it cannot follow a statement, so put it first and add `end`");
    }
}

Node* Parser::loop() {
    const Token& opener = advance();
    auto* node = make<While>(NodeKind::While, opener);
    node->negated = opener.kind == Kind::Until;
    node->condition = condition(opener, true);
    const Token* name = handle();
    check_header_end(opener);
    node->body = body(BodyKind::Plain, name);
    sections(node->sections);
    close_block(opener);
    return finish(node);
}

Node* Parser::begin_block() {
    const Token& opener = advance();
    Body* inner = body(BodyKind::Begin, handle(), &opener);
    const Token& after_body = peek();
    LoopSections tail;
    sections(tail, BodyKind::Begin, &opener);
    if (!at(Kind::While) && !at(Kind::Until)) {
        if (tail.any()) {
            error(after_body.begin, "{} belongs at the end of a loop or block", shown(after_body));
        }
        auto* node = make<Begin>(NodeKind::Begin, opener);
        node->body = inner;
        if (accept(Kind::Ensure)) node->ensure = body();
        close_block(opener);
        return finish(node);
    }
    const Token& keyword = advance();
    surplus_end_cause_ = "; " + opened_here(keyword) +
                         " closes a `begin`, and opens a loop only if it is indented deeper";
    auto* node = make<While>(NodeKind::While, opener);
    node->body = inner;
    node->body_first = true;
    node->negated = keyword.kind == Kind::Until;
    node->sections = tail;
    node->condition = condition(keyword, false);
    if (const Token* name = inner->handle == nullptr ? handle() : nullptr) {
        const DeclaredNames::Mark scope = names_.open_scope();
        inner->handle = declare(*name);
        names_.close_scope(scope);
    }
    return finish(node);
}

void Parser::sections(LoopSections& into, BodyKind kind, const Token* opener) {
    for (;;) {
        Body** section = nullptr;
        switch (peek().kind) {
            case Kind::Before: section = &into.before; break;
            case Kind::Between: section = &into.between; break;
            case Kind::After: section = &into.after; break;
            case Kind::Noloop: section = &into.noloop; break;
            default: return;
        }
        const Token& keyword = advance();
        if (*section != nullptr) {
            error(keyword.begin, "this loop already has its `{}` section", text(keyword));
        }
        *section = body(kind, nullptr, opener);
    }
}

Node* Parser::catch_block() {
    const Token& opener = advance();
    auto* node = make<Catch>(NodeKind::Catch, opener);
    if (at_on_line(Kind::LeftParen)) {
        // After a space, parentheses that the line goes on from are the start of the body.
        const Token& after = tokens_.list[peek().link + 1];
        std::vector<Item> filters;
        if (!peek().after_space || after.starts_line || after.kind == Kind::Do ||
            after.kind == Kind::Semicolon) {
            bracketed_items(filters, ListKind::Array);
        }
        for (const Item& filter : filters) {
            if (filter.kind != Item::Kind::Plain) {
                error(filter.begin, "`catch` takes classes or class names, written out one by one");
            }
            node->filters.push_back(filter.value);
        }
    }
    accept(Kind::Do);
    node->body = body();
    close_block(opener);
    return finish(node);
}

Node* Parser::loop_jump() {
    const Token& keyword = advance();
    const bool is_break = keyword.kind == Kind::Break;
    auto* jump = make<LoopJump>(is_break ? NodeKind::Break : NodeKind::Next, keyword);
    if (peek().starts_line || !starts_value() || at(Kind::If) || at(Kind::Unless)) return jump;
    const Offset begin = peek().begin;
    const Node* count = nested_expression(context_);
    if (!is_break) {
        error(begin, "`next` takes no value; to give a block's result, use `%call.return value`");
    } else if (count->kind != NodeKind::Integer || count->as<Integer>().value < 1 ||
               count->as<Integer>().value > max_nesting) {
        error(begin,
              "`break` takes only the number of loops to leave, from 1; to give a value, add "
              "`as $loop` and use `$loop.break value`");
    } else {
        jump->levels = static_cast<std::uint32_t>(count->as<Integer>().value);
    }
    return finish(jump);
}

Node* Parser::leave(NodeKind kind) {
    const Token& keyword = advance();
    Node* operand = nullptr;
    if (at_on_line(Kind::LeftParen) && peek(1).kind == Kind::RightParen) {
        index_ += 2;
    } else if (!peek().starts_line && starts_value()) {
        operand = nested_expression(context_);
    }
    if (kind == NodeKind::Raise &&
        (operand == nullptr || (at(Kind::Comma) && !context_.in_brackets))) {
        error(keyword.begin, "`{}` takes one value: a message, or an exception made with `.new`",
              text(keyword));
    }
    return wrap(kind, operand, keyword.begin, keyword.begin);
}

/// Reports `def` or `for`, and reads its body so that its `end` is not a second error.
Node* Parser::foreign_block() {
    const Token& opener = advance();
    error(opener.begin, unknown_command_message(text(opener)));
    Kind last = opener.kind;
    while (!peek().starts_line && !at(Kind::End)) last = advance().kind;
    if (last == Kind::Colon) return placeholder();
    if (last == Kind::LeftBrace && tokens_.list[index_ - 1].link != 0) {
        index_ = tokens_.list[index_ - 1].link + 1;
        return placeholder();
    }
    body();
    close_block(opener);
    return placeholder();
}

}  // namespace caspian::syntax
