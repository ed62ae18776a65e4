// Bodies: where statements start and end, and which block lacks its `end`.
#include "engine/syntax/parser.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

Body* Parser::body(BodyKind kind, const Token* handle, const Token* opener) {
    place_captures(index_, false);
    const Level level(*this, Context{});
    const DeclaredNames::Mark scope = names_.open_scope();
    Body* inner = make_body();
    if (handle != nullptr) inner->handle = declare(*handle);
    Body* outer = std::exchange(body_, inner);
    statements(*inner, kind, opener);
    body_ = outer;
    names_.close_scope(scope);
    return inner;
}

void Parser::statements(Body& into, BodyKind kind, const Token* opener) {
    for (;;) {
        start_statement();
        place_captures(index_ + 1, true);
        if (ends_body(kind, opener)) break;
        statement(into);
        if (!ends_body(kind, opener)) check_statement_end();
    }
    into.close = peek().begin;
}

void Parser::start_statement() {
    bool is_fresh = peek().starts_line;
    while (accept(Kind::Semicolon)) is_fresh = true;
    if (!is_fresh) return;
    quiet_ = false;
    foreign_word_ = nullptr;
}

bool Parser::ends_body(BodyKind kind, const Token* opener) const {
    switch (peek().kind) {
        case Kind::EndOfFile:
        case Kind::End:
        case Kind::Else:
        case Kind::Elsif:
        case Kind::Ensure:
        case Kind::Before:
        case Kind::Between:
        case Kind::After:
        case Kind::Noloop:
        case Kind::InterpolationClose: return true;
        case Kind::RightParen:
        case Kind::RightBracket:
        case Kind::RightBrace: return !peek().starts_line && !quiet_;
        case Kind::While:
        case Kind::Until:
            return kind == BodyKind::Begin &&
                   !(peek().starts_line && peek().indent > opener->indent);
        // The next method of a class shows that this one lacks an `end`.
        case Kind::Method: return open_classes_ > 0 && at_method_declaration();
        case Kind::Word: return kind == BodyKind::Branch && at_word("elif");
        default: return false;
    }
}

void Parser::statement(Body& into) {
    const std::size_t first = index_;
    if (next_capture_ < tokens_.captures.size()) {
        const CaptureComment& comment = tokens_.captures[next_capture_];
        if (comment.line_token <= first) place_captures(comment.next_token + 1, false);
    }
    const Offset begin = peek().begin;
    statement_start_ = &peek();
    Node* value = expression();
    if (index_ == first) advance();
    place_captures(index_, false);
    into.statements.push_back({value, begin, {}});
}

void Parser::check_statement_end() {
    const Token& next = peek();
    if (next.starts_line || at(Kind::Semicolon) || at(Kind::Invalid)) return;
    if (at(Kind::Comma)) {
        return error(next.begin,
                     "unexpected `,`: a statement has one value, and assigns to one target; put "
                     "several values in an array");
    }
    if (index_ != bare_arguments_end_) return;
    if (at(Kind::If) || at(Kind::Unless) || at(Kind::While) || at(Kind::Until)) {
        error(next.begin, "`{}` cannot follow a statement: write `{} condition ... end` around it",
              text(advance()));
        expression();
    } else if (starts_value()) {
        error(next.begin, "expected `,` between arguments, or `;` between statements, before {}",
              shown(next));
    }
}

void Parser::stray_closer() {
    const Token& token = advance();
    switch (token.kind) {
        case Kind::End:
            return error(token.begin, "this `end` has no block to close" +
                                          std::exchange(surplus_end_cause_, {}));
        case Kind::Else:
        case Kind::Elsif:
            return error(token.begin, "{} belongs in an `if`, before its `else` or `end`",
                         shown(token));
        case Kind::Ensure:
            return error(token.begin, "`ensure` belongs in `begin ... ensure ... end`");
        default:
            return error(token.begin,
                         token.is_word() ? "{} belongs at the end of a loop or block"
                                         : "this {} has no bracket to close",
                         shown(token));
    }
}

void Parser::close_block(const Token& opener) {
    while (peek().is_word() && !at(Kind::End) && !at(Kind::Method)) {
        stray_closer();
        body();
    }
    if (at(Kind::End)) {
        const bool holds_suspect = !suspects_.empty() && suspects_.back().at >= opener.begin;
        if (peek().starts_line && peek().indent < opener.indent && !holds_suspect) {
            suspect(opener, "add `end`");
        }
        advance();
        return;
    }
    report_unclosed(opener);
}

void Parser::report_unclosed(const Token& opener) {
    if (gave_up_ || (braced_blocks_ > 0 && braced_blocks_-- > 0)) return;
    if (suspects_.empty()) suspect(opener, "add `end`");
    errors_.push_back(std::move(suspects_.front()));
    errors_.back().wants_more = at(Kind::EndOfFile);
    suspects_.pop_front();
}

void Parser::suspect(const Token& opener, std::string_view advice) {
    suspects_.push_back({Diagnostic::Kind::SyntaxError, opener.begin,
                         opened_here(opener) + " is never closed: " + std::string(advice)});
}

/// Gives the current statement every mark that comes before a token below `before_token`.
void Parser::place_captures(std::size_t before_token, bool own_line) {
    for (; next_capture_ < tokens_.captures.size(); ++next_capture_) {
        const CaptureComment& comment = tokens_.captures[next_capture_];
        if (comment.next_token >= before_token) break;
        const bool stands_alone = comment.line_token == comment.next_token;
        body_->captures.push_back({static_cast<std::uint32_t>(body_->statements.size()), comment.at,
                                   own_line || stands_alone});
    }
}

}  // namespace caspian::syntax
