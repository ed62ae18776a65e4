// Text to tokens. lexer.cpp reads code; lexer_strings.cpp reads strings, heredocs and patterns.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "engine/syntax/parse.hpp"
#include "engine/syntax/token.hpp"

namespace caspian::syntax {

std::string too_deep_message();

class Lexer {
public:
    Lexer(std::string_view text, std::vector<Diagnostic>& errors) : text_(text), errors_(errors) {}

    Tokens run() &&;

private:
    /// What the next token inherits from the line that it is on.
    struct Line {
        bool after_space = true;
        bool at_start = true;
        std::uint16_t indent = 0;
        std::uint32_t first_token = 0;
        /// Where the code goes on after this line, if heredocs opened on it; else 0.
        std::size_t resume = 0;
    };

    /// A string being read.
    struct Literal {
        std::size_t begin = 0;
        /// The quote that ends it; none for a heredoc, which runs to the end of `text_`.
        char quote = 0;
        bool interpolates = false;
        /// The indent to remove from each line.
        std::size_t margin = 0;
        /// The text since the last interpolation, and where it began.
        std::string run{};
        std::size_t run_begin = 0;
        bool has_parts = false;
        /// Where its first line ends, if it has several; else 0.
        std::size_t first_line_end = 0;
        bool misused_quote = false;
    };

    char peek(std::size_t ahead = 0) const {
        return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
    }
    std::string_view rest(std::size_t ahead = 0) const {
        return text_.substr(std::min(at_ + ahead, text_.size()));
    }
    bool more() const { return at_ < text_.size() && tokens_.complete; }
    std::size_t line_end(std::size_t from) const {
        return std::min(text_.find('\n', from), text_.size());
    }
    std::uint32_t token_count() const { return static_cast<std::uint32_t>(tokens_.list.size()); }
    TokenKind previous() const;
    bool follows_operand() const;

    void add(TokenKind kind, std::size_t begin, std::size_t end);
    void take(TokenKind kind, std::size_t length);
    void error(std::size_t at, std::string message, bool wants_more = false);
    void reject(std::size_t length, std::string message);

    void skip_space();
    void pass_line_end();
    void measure_indent();
    void comment();
    void token();
    bool method_name();
    void word(std::size_t length);
    void number();
    bool sigil();
    void punctuation();
    void stray_character();
    void pair_brackets();

    void quoted();
    bool is_misused_quote(Literal& literal);
    void heredoc();
    std::string_view heredoc_tag();
    void skip_heredoc_hint();
    void pattern();
    bool read_literal(Literal& literal);
    void literal_line_end(Literal& literal);
    void skip_margin(const Literal& literal);
    void escape(std::string& text);
    void unicode_escape(std::string& text);
    void interpolation();
    void add_text(std::string text, std::size_t begin, std::size_t end);
    void end_run(Literal& literal);
    void finish_literal(Literal& literal, std::size_t end);

    /// The source, cut short at the end of a heredoc while that is read.
    std::string_view text_;
    std::vector<Diagnostic>& errors_;
    Tokens tokens_;
    std::size_t at_ = 0;
    Line line_;
    int depth_ = 0;
    /// Reading on from the first line of an unclosed string goes over text twice, so it is limited.
    int rereads_left_ = 32;
};

}  // namespace caspian::syntax
