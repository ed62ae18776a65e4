// The lexer's reading of strings, heredocs and patterns.
#include <algorithm>
#include <optional>
#include <utility>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/lexer.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

/// How far a guess about a mistake looks ahead, so that a long line stays linear.
constexpr std::size_t lookahead = 200;

struct HeredocExtent {
    /// The start of the terminator's line, and of the line after it.
    std::size_t terminator = 0;
    std::size_t after = 0;
    std::size_t margin = 0;
};

std::optional<HeredocExtent> find_terminator(std::string_view text, std::size_t at,
                                             std::string_view tag) {
    std::size_t margin = text.size();
    while (at < text.size()) {
        const std::size_t end = std::min(text.find('\n', at), text.size());
        const std::string_view line = trim_right(text.substr(at, end - at));
        const std::string_view words = trim_left(line);
        if (!words.empty()) margin = std::min(margin, line.size() - words.size());
        if (words == tag) return HeredocExtent{at, std::min(end + 1, text.size()), margin};
        at = end + 1;
    }
    return std::nullopt;
}

std::optional<char32_t> hex_value(std::string_view digits) {
    constexpr std::size_t most_digits = 6;
    if (digits.empty() || digits.size() > most_digits) return std::nullopt;
    char32_t value = 0;
    for (const char digit : digits) {
        if (digit_value(digit) >= 16) return std::nullopt;
        value = value * 16 + digit_value(digit);
    }
    return value;
}

/// The value of the `\uXXXX` that `text` starts with.
std::optional<char32_t> code_unit(std::string_view text) {
    if (!text.starts_with("\\u") || text.size() < 6) return std::nullopt;
    return hex_value(text.substr(2, 4));
}

}  // namespace

void Lexer::quoted() {
    Literal literal{.begin = at_, .quote = peek(), .interpolates = peek() == '"'};
    const Line line = line_;
    const std::uint32_t first_token = token_count();
    const std::size_t first_error = errors_.size();
    const std::size_t first_capture = tokens_.captures.size();
    ++at_;
    const bool closed = read_literal(literal);
    // A later line's opening quote, taken for the closing one, has a word right after it.
    const bool overran = closed && literal.first_line_end != 0 && name_length(rest()) > 0 &&
                         keyword_kind(rest().substr(0, name_length(rest()))) == TokenKind::Word;
    if ((closed && !overran) || !tokens_.complete) return finish_literal(literal, at_);

    std::string message = "this string is never closed: add the closing ";
    message += literal.quote;
    if (literal.first_line_end != 0 && rereads_left_-- > 0) {
        at_ = literal.first_line_end;
        errors_.resize(first_error);
    }
    if (!literal.interpolates &&
        text_.substr(literal.begin, at_ - literal.begin).find("\\'") != std::string_view::npos) {
        message += " (`\\'` is no escape in '...': write '' for an apostrophe)";
    }
    // An unclosed interpolation inside it is the cause, and has been reported.
    if (errors_.size() == first_error) error(literal.begin, std::move(message), !closed);
    tokens_.list.resize(first_token);
    tokens_.captures.resize(first_capture);
    line_ = line;
    add(TokenKind::Invalid, literal.begin, at_);
}

/// Whether the `'` here was meant as an apostrophe, as in `'it\'s'` or `'don't'`.
bool Lexer::is_misused_quote(Literal& literal) {
    const bool escaped = text_[at_ - 1] == '\\';
    if (literal.misused_quote) return escaped;
    const bool word_follows =
        is_ascii_letter(peek(1)) || (escaped && peek(1) == ' ' && is_ascii_letter(peek(2)));
    if (!word_follows || literal.first_line_end != 0) return false;
    std::string_view ahead = rest(1).substr(0, lookahead);
    ahead = ahead.substr(0, ahead.find_first_of("\n#\""));
    const bool unpaired = std::ranges::count(ahead, '\'') % 2 == 1;
    if (!unpaired && !(escaped && is_ascii_letter(peek(1)))) return false;
    error(escaped ? at_ - 1 : at_,
          std::string(escaped ? "`\\'` is no escape in '...'" : "this ' ends the string") +
              ": write '' for an apostrophe, or use \"...\"");
    literal.misused_quote = true;
    return true;
}

/// Reads up to and past the closing quote; false if the text ends first.
bool Lexer::read_literal(Literal& literal) {
    literal.run_begin = at_;
    while (more()) {
        const char c = text_[at_];
        if (c == literal.quote && c != '\0') {
            const bool doubled =
                c == '\'' && peek(1) == c && !(literal.misused_quote && text_[at_ - 1] == '\\');
            if (!doubled && (c == '"' || !is_misused_quote(literal))) {
                ++at_;
                return true;
            }
            literal.run += c;
            at_ += doubled ? 2 : 1;
        } else if (c == '\n') {
            literal_line_end(literal);
        } else if (is_blank(c)) {
            // Spaces at the end of a line are invisible, and editors add and remove them.
            const std::size_t length = rest().size() - trim_left(rest()).size();
            if (at_ + length < text_.size() && peek(length) != '\n') {
                literal.run += rest().substr(0, length);
            }
            at_ += length;
        } else if (literal.interpolates && c == '\\') {
            escape(literal.run);
        } else if (literal.interpolates && c == '#' && peek(1) == '{') {
            end_run(literal);
            interpolation();
            literal.run_begin = at_;
        } else if (literal.interpolates && c == '$' && name_length(rest(1)) > 0) {
            end_run(literal);
            take(TokenKind::Variable, 1 + name_length(rest(1)));
            literal.run_begin = at_;
        } else {
            literal.run += c;
            ++at_;
        }
    }
    return false;
}

void Lexer::literal_line_end(Literal& literal) {
    if (literal.first_line_end == 0) literal.first_line_end = at_;
    literal.run += '\n';
    pass_line_end();
    skip_margin(literal);
}

void Lexer::skip_margin(const Literal& literal) {
    for (std::size_t i = 0; i < literal.margin && is_blank(peek()); ++i) ++at_;
}

void Lexer::escape(std::string& text) {
    constexpr std::string_view letters = "\"\\/'$#bfnrt";
    constexpr std::string_view meanings = "\"\\/'$#\b\f\n\r\t";
    if (peek(1) == 'u') return unicode_escape(text);
    if (const std::size_t index = letters.find(peek(1)); index != std::string_view::npos) {
        text += meanings[index];
        at_ += 2;
        return;
    }
    const std::string shown(peek(1) > ' ' || peek(1) < 0 ? utf8::prefix(rest(1), 1) : "");
    error(at_, "`\\" + shown + "` is no escape: write `\\\\` for a backslash, `\\u{...}` for a " +
                   "code point, or use '...'");
    ++at_;
}

void Lexer::unicode_escape(std::string& text) {
    const std::size_t begin = at_;
    std::optional<char32_t> value;
    if (peek(2) == '{') {
        const std::size_t digits = rest(3).substr(0, lookahead).find('}');
        if (digits != std::string_view::npos) value = hex_value(rest(3).substr(0, digits));
        at_ += value ? digits + 4 : 2;
    } else {
        value = code_unit(rest());
        at_ += value ? 6 : 2;
        const std::optional<char32_t> low = code_unit(rest());
        if (value && utf8::is_high_surrogate(*value) && low && utf8::is_low_surrogate(*low)) {
            value = utf8::join_surrogates(*value, *low);
            at_ += 6;
        }
    }
    if (!value) {
        error(begin, "`\\u` takes four hexadecimal digits, or up to six in braces: `\\u{1F600}`");
    } else if (!utf8::is_scalar_value(*value)) {
        error(begin, "U+" + utf8::hex(*value, 4) + " is not a character, so no string can hold it");
    } else {
        utf8::append(text, *value);
    }
}

void Lexer::interpolation() {
    const std::size_t begin = at_;
    if (depth_ == max_nesting) {
        error(begin, too_deep_message());
        tokens_.complete = false;
        return;
    }
    const std::size_t first_error = errors_.size();
    take(TokenKind::InterpolationOpen, 2);
    ++depth_;
    std::size_t braces = 0;
    for (skip_space(); more() && (peek() != '}' || braces > 0); skip_space()) {
        if (peek() == '{') ++braces;
        if (peek() == '}') --braces;
        token();
    }
    --depth_;
    if (!more() && tokens_.complete) {
        errors_.resize(first_error);
        error(begin, "this `#{` is never closed: add `}`, or write `\\#{` for the text itself",
              true);
    }
    take(TokenKind::InterpolationClose, more() ? 1 : 0);
}

void Lexer::add_text(std::string text, std::size_t begin, std::size_t end) {
    add(TokenKind::String, begin, end);
    tokens_.list.back().link = static_cast<std::uint32_t>(tokens_.texts.size());
    tokens_.texts.push_back(std::move(text));
}

void Lexer::end_run(Literal& literal) {
    if (!std::exchange(literal.has_parts, true)) {
        add(TokenKind::StringOpen, literal.begin, literal.begin + 1);
    }
    if (!literal.run.empty()) add_text(std::exchange(literal.run, {}), literal.run_begin, at_);
}

void Lexer::finish_literal(Literal& literal, std::size_t end) {
    if (!literal.has_parts) return add_text(std::move(literal.run), literal.begin, end);
    end_run(literal);
    add(TokenKind::StringClose, end - 1, end);
}

void Lexer::skip_heredoc_hint() {
    if (peek() != '(') return;
    const std::size_t close = rest().substr(0, lookahead).find_first_of(")\n");
    if (close != std::string_view::npos && peek(close) == ')') at_ += close + 1;
}

/// Empty if there is none.
std::string_view Lexer::heredoc_tag() {
    const char quote = peek();
    if (quote != '\'' && quote != '"') {
        const std::string_view tag = rest().substr(0, name_length(rest()));
        at_ += tag.size();
        return tag;
    }
    std::size_t length = 0;
    while (length < rest(1).size() && peek(1 + length) != quote && peek(1 + length) != '\n') {
        ++length;
    }
    const std::string_view tag = rest(1).substr(0, length);
    at_ += 1 + length;
    if (peek() != quote) return {};
    ++at_;
    return trim_left(trim_right(tag));
}

void Lexer::heredoc() {
    Literal literal{.begin = at_};
    at_ += 2;
    if (peek() == '~' || peek() == '-') {
        error(literal.begin, "write a heredoc as `<<END`: its indent is always removed");
        ++at_;
    }
    skip_heredoc_hint();
    literal.interpolates = peek() == '"';
    const std::string_view tag = heredoc_tag();
    skip_heredoc_hint();
    const std::size_t opener_end = at_;
    if (tag.empty()) {
        error(literal.begin, "a heredoc needs a terminator's name, as in `<<END` or `<<\"END\"`");
        return add(TokenKind::Invalid, literal.begin, opener_end);
    }

    const std::size_t first = line_.resume != 0 ? line_.resume : line_end(at_) + 1;
    const std::optional<HeredocExtent> extent = find_terminator(text_, first, tag);
    if (!extent) {
        error(literal.begin,
              "this heredoc is never closed: add a line that holds only `" + utf8::clip(tag, 40) +
                  "`",
              true);
        line_.resume = text_.size();
        return add(TokenKind::Invalid, literal.begin, opener_end);
    }

    tokens_.heredocs.emplace(literal.begin, first);
    Line line = line_;
    const std::string_view whole = text_;
    text_ = whole.substr(0, std::max(first, extent->terminator - 1));
    at_ = first;
    line_.resume = 0;
    literal.margin = extent->margin;
    skip_margin(literal);
    const std::size_t first_error = errors_.size();
    read_literal(literal);
    finish_literal(literal, opener_end);
    for (std::size_t at = first_error; at < errors_.size(); ++at) errors_[at].wants_more = false;

    text_ = whole;
    at_ = opener_end;
    line.after_space = line.at_start = false;
    line.resume = extent->after;
    line_ = line;
}

void Lexer::pattern() {
    const std::size_t begin = at_;
    const std::size_t first = text_.find('/', at_) + 1;
    // The pattern ends at the first `/` that flags and `)` follow, so others need no escape.
    for (at_ = first; at_ < text_.size(); at_ += peek() == '\\' ? 2 : 1) {
        if (peek() != '/') continue;
        const std::string_view flags = rest(1).substr(0, name_length(rest(1)));
        const std::string_view after = trim_left(rest(1 + flags.size()));
        if (!after.starts_with(')')) continue;
        const std::size_t end = text_.size() - after.size() + 1;
        add_text(std::string(text_.substr(first, at_ - first)), begin, end);
        tokens_.list.back().kind = TokenKind::Pattern;
        tokens_.texts.emplace_back(flags);
        at_ = end;
        return;
    }
    at_ = begin;
    const std::size_t end = rereads_left_-- > 0 ? line_end(begin) : text_.size();
    reject(end - begin, "this pattern is never closed: end it with `/)`");
}

}  // namespace caspian::syntax
