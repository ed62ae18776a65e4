#include "engine/syntax/parser.hpp"

#include <algorithm>

#include "engine/syntax/known_names.hpp"
#include "engine/syntax/lexer.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

Parser::Level::Level(Parser& parser, Context context)
    : parser_(parser), outer_(std::exchange(parser.context_, context)) {
    parser_.reach_depth(++parser_.depth_);
}

Parser::Level::~Level() {
    --parser_.depth_;
    parser_.context_ = outer_;
}

void Parser::reach_depth(int depth) {
    deepest_ = std::max(deepest_, depth);
    if (depth <= max_nesting || gave_up_) return;
    errors_.push_back({Diagnostic::Kind::SyntaxError, peek().begin, too_deep_message()});
    gave_up_ = true;
    index_ = tokens_.list.size() - 1;
}

bool Parser::run(const EarlierNames* earlier) {
    if (earlier != nullptr) {
        for (const std::string& name : earlier->variables) names_.declare(name);
        for (const std::string& name : earlier->definitions) names_.declare(name, true);
    }
    const Offset end = tokens_.list.back().end;
    tree_.nodes.reserve(tokens_.list.size());
    // Anchored at the end, where no other function can be.
    tree_.file = make<Function>(NodeKind::Function, end, 0);
    tree_.file->form = Function::Form::File;
    tree_.file->end = end;
    tree_.file->body = body_ = make_body();
    for (;;) {
        statements(*body_, BodyKind::Plain, nullptr);
        if (at(TokenKind::EndOfFile)) return !gave_up_;
        stray_closer();
    }
}

// Not in the header: inlined in a sanitised build, it swells every recursive frame.
const Token& Parser::peek(std::size_t ahead) const {
    return tokens_.list[std::min(index_ + ahead, tokens_.list.size() - 1)];
}

Offset Parser::previous_end() const {
    return index_ == 0 ? 0 : tokens_.list[index_ - 1].end;
}

const Token& Parser::advance() {
    const Token& token = peek();
    if (token.kind != TokenKind::EndOfFile) ++index_;
    return token;
}

bool Parser::accept(TokenKind kind) {
    if (!at(kind)) return false;
    advance();
    return true;
}

/// Also splits what the lexer took for a symbol, as in `{"a" :true}`.
bool Parser::accept_colon() {
    if (!at(TokenKind::Symbol)) return accept(TokenKind::Colon);
    Token& token = tokens_.list[index_];
    ++token.begin;
    token.kind = keyword_kind(text(token));
    return true;
}

std::string_view Parser::text(const Token& token) const {
    return std::string_view(source_.text()).substr(token.begin, token.end - token.begin);
}

std::string_view Parser::text(const Node& node) const {
    return std::string_view(source_.text()).substr(node.begin, node.end - node.begin);
}

std::string_view Parser::name_of(const Token& token) const {
    if (token.is_word()) return text(token);
    return text(token).substr(token.kind == TokenKind::Handle ? 2 : 1);
}

std::string Parser::shown(const Token& token) const {
    if (token.kind == TokenKind::EndOfFile) return "the end of the file";
    if (token.kind == TokenKind::StringOpen) return "a string";
    const std::string_view spelling = utf8::prefix(text(token), 41);
    return "`" + utf8::clip(spelling.substr(0, spelling.find('\n')), 40) + "`";
}

std::string Parser::opened_here(const Token& opener) const {
    return "the " + shown(opener) + " on line " + std::to_string(source_.line_of(opener.begin));
}

void Parser::error(Offset at, std::string_view message) {
    if (std::exchange(quiet_, true) || gave_up_) return;
    if (foreign_word_ != nullptr) {
        errors_.push_back({Diagnostic::Kind::SyntaxError, foreign_word_->begin,
                           unknown_command_message(text(*foreign_word_))});
    } else {
        errors_.push_back({Diagnostic::Kind::SyntaxError, at, std::string(message)});
    }
}

void Parser::error(Offset at, std::string_view message, std::string_view detail) {
    const std::string clipped = utf8::clip(detail, 60);
    std::string filled;
    for (auto gap = message.find("{}"); gap != std::string_view::npos; gap = message.find("{}")) {
        filled.append(message.substr(0, gap)).append(clipped);
        message.remove_prefix(gap + 2);
    }
    error(at, filled.append(message));
}

void Parser::expected(std::string_view what) {
    if (at(TokenKind::Invalid)) quiet_ = true;
    if (quiet_) return;
    const std::string start = "expected " + std::string(what);
    if (peek().starts_line && index_ > 0) {
        // What is missing belongs to the line before.
        error(previous_end(), start + " after " + shown(tokens_.list[index_ - 1]));
    } else {
        error(peek().begin, start + ", not " + shown(peek()));
    }
    if (!gave_up_ && foreign_word_ == nullptr) errors_.back().wants_more = at(TokenKind::EndOfFile);
}

void Parser::note_if_foreign(const Token& word) {
    if (foreign_word_ != nullptr || !is_foreign_keyword(text(word))) return;
    foreign_word_ = &word;
    surplus_end_cause_ = "; on line " + std::to_string(source_.line_of(word.begin)) + ", " +
                         unknown_command_message(text(word));
}

void Parser::skip_line() {
    while (!peek().starts_line && !at(TokenKind::Semicolon)) advance();
}

void Parser::close_bracket(const Token& opener) {
    if (opener.link == index_) {
        advance();
        return;
    }
    const char* closer = opener.kind == TokenKind::LeftParen     ? "`)`"
                         : opener.kind == TokenKind::LeftBracket ? "`]`"
                                                                 : "`}`";
    if (opener.link == 0) {
        const std::size_t count = errors_.size();
        error(opener.begin, opened_here(opener) + " is never closed: add " + closer);
        if (errors_.size() > count) errors_.back().wants_more = at(TokenKind::EndOfFile);
        return;
    }
    expected(closer);
    index_ = std::max<std::size_t>(index_, opener.link + 1);
}

Node* Parser::adopt(std::unique_ptr<Node> node, NodeKind kind, Offset anchor, Offset begin) {
    node->kind = kind;
    node->anchor = anchor;
    node->begin = begin;
    node->end = previous_end();
    return tree_.nodes.emplace_back(std::move(node)).get();
}

Node* Parser::placeholder() {
    return make<Node>(NodeKind::Null, previous_end(), previous_end());
}

Node* Parser::wrap(NodeKind kind, Node* operand, Offset anchor, Offset begin) {
    auto* node = make<Unary>(kind, anchor, begin);
    node->operand = operand;
    return node;
}

Text* Parser::make_text(NodeKind kind, const Token& token, std::string_view text) {
    auto* node = make<Text>(kind, token);
    node->text = text;
    return node;
}

Body* Parser::make_body() {
    return tree_.bodies.emplace_back(std::make_unique<Body>()).get();
}

const Variable* Parser::declare(const Token& token) {
    Variable* variable = tree_.variables.emplace_back(std::make_unique<Variable>()).get();
    variable->name = name_of(token);
    variable->declared_at = token.begin;
    names_.declare(variable->name);
    return variable;
}

}  // namespace caspian::syntax
