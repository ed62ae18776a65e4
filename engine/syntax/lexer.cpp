#include "engine/syntax/lexer.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

using Kind = TokenKind;

namespace {

struct Spelling {
    std::string_view text;
    Kind kind;
    /// Set for another language's operator, which is then read as `kind`.
    const char* complaint = nullptr;
};

// A spelling comes before any that is a prefix of it.
constexpr auto spellings = std::to_array<Spelling>({
    {"(", Kind::LeftParen},
    {")", Kind::RightParen},
    {",", Kind::Comma},
    {"[", Kind::LeftBracket},
    {"]", Kind::RightBracket},
    {"..", Kind::Plus, "there are no ranges: use `1.upto(5)` or `.slice(start, length)`"},
    {".", Kind::Dot},
    {"===", Kind::Equality, "there is no `===`: use `==`, or `$a.object == $b.object`"},
    {"==", Kind::Equality},
    {"=>", Kind::Arrow},
    {"=~", Kind::Equality, "there is no `=~`: use `.match?(rx(/.../))`"},
    {"=", Kind::Assign},
    {"{", Kind::LeftBrace},
    {"}", Kind::RightBrace},
    {"::", Kind::Dot, "there is no `::`: use `.`"},
    {":", Kind::Colon},
    {";", Kind::Semicolon},
    {"+=", Kind::OperatorAssign},
    {"+", Kind::Plus},
    {"-=", Kind::OperatorAssign},
    {"->", Kind::Invalid, "there is no `->`: use `.` to call, or `closure($x) ... end`"},
    {"-", Kind::Minus},
    {"**=", Kind::OperatorAssign},
    {"**", Kind::Power},
    {"*=", Kind::OperatorAssign},
    {"*", Kind::Star},
    {"/=", Kind::OperatorAssign},
    {"/", Kind::Slash},
    {"%=", Kind::OperatorAssign},
    {"%", Kind::Percent},
    {"<=>", Kind::Ordering, "there is no `<=>`: use `<` and `>`, or `sort_by`"},
    {"<<", Kind::Append, "there is no `<<`: append with `<+`, or use `.bitwise.shift_left`"},
    {"<=", Kind::Ordering},
    {"<+", Kind::Append},
    {"<", Kind::Ordering},
    {">>", Kind::Append, "there is no `>>`: use `.bitwise.shift_right`"},
    {">=", Kind::Ordering},
    {">", Kind::Ordering},
    {"!==", Kind::Equality, "there is no `!==`: use `!=`"},
    {"!=", Kind::Equality},
    {"!", Kind::Bang},
    {"&&=", Kind::AndAssign},
    {"&&", Kind::AndAnd},
    {"&.", Kind::SafeDot},
    {"&", Kind::Ampersand},
    {"||=", Kind::OrAssign},
    {"||", Kind::OrOr},
    {"|&", Kind::SafePipe},
    {"|", Kind::Pipe},
    {"??", Kind::OrOr, "there is no `??`: use `||`"},
    {"?", Kind::Question},
    {"^", Kind::Star, "there is no `^`: use `**` for a power, or `.bitwise.xor`"},
    {"~", Kind::Bang, "there is no `~`: use `.bitwise.not`"},
});

bool is_curly_quote(char32_t value) {
    return value >= 0x2018 && value <= 0x201F;
}

bool is_unusual_space(char32_t value) {
    return value == 0xA0 || (value >= 0x2000 && value <= 0x200D) || value == 0x202F ||
           value == 0x3000 || value == 0xFEFF;
}

std::string stray_message(char32_t value, std::string_view spelling) {
    const std::string code = "U+" + utf8::hex(value, 4);
    const std::string shown = "`" + std::string(spelling) + "`";
    if (is_curly_quote(value)) {
        return shown + " is a curly quote, as pasted from a document: use a straight ' or \"";
    }
    if (is_unusual_space(value)) return code + " is an invisible character: use a plain space";
    if (value == 0x2013 || value == 0x2014 || value == 0x2212) {
        return shown + " (" + code + ") is not a minus sign: use `-`";
    }
    switch (value) {
        case '$': return "`$` needs a variable's name after it, as in `$total`";
        case '@': return "`@` needs a field's name after it, as in `@count`";
        case '`': return "backticks make no string: use \"...\", with #{...} to interpolate";
        case '\\': return "`\\` does not continue a line: end the line with an operator or a comma";
        default: break;
    }
    if (value < ' ' || (value >= 0x7F && value < 0xA0)) return "unexpected character " + code;
    return "unexpected character " + shown + " (" + code + ")";
}

}  // namespace

std::string too_deep_message() {
    return "this is nested more than " + std::to_string(max_nesting) +
           " levels deep, which is the limit: move the inner part into a variable or function";
}

Tokens Lexer::run() && {
    tokens_.list.reserve(text_.size() / 4 + 1);
    measure_indent();
    for (skip_space(); more(); skip_space()) token();
    const std::size_t end = tokens_.list.empty() ? 0 : tokens_.list.back().end;
    line_.at_start = line_.after_space = true;
    line_.indent = 0;
    add(Kind::EndOfFile, end, end);
    pair_brackets();
    return std::move(tokens_);
}

TokenKind Lexer::previous() const {
    return tokens_.list.empty() ? Kind::EndOfFile : tokens_.list.back().kind;
}

bool Lexer::follows_operand() const {
    switch (previous()) {
        case Kind::Number:
        case Kind::String:
        case Kind::StringClose:
        case Kind::Symbol:
        case Kind::Variable:
        case Kind::Field:
        case Kind::Global:
        case Kind::Callee:
        case Kind::RightParen:
        case Kind::RightBracket:
        case Kind::RightBrace:
        case Kind::Word: return !line_.at_start;
        default: return false;
    }
}

void Lexer::add(TokenKind kind, std::size_t begin, std::size_t end) {
    tokens_.list.push_back({kind, line_.after_space, line_.at_start, line_.indent,
                            static_cast<Offset>(begin), static_cast<Offset>(end)});
    line_.after_space = line_.at_start = false;
}

void Lexer::take(TokenKind kind, std::size_t length) {
    add(kind, at_, at_ + length);
    at_ += length;
}

void Lexer::error(std::size_t at, std::string message, bool wants_more) {
    if (!tokens_.complete) return;
    errors_.push_back(
        {Diagnostic::Kind::SyntaxError, static_cast<Offset>(at), std::move(message), wants_more});
}

void Lexer::reject(std::size_t length, std::string message) {
    error(at_, std::move(message));
    take(Kind::Invalid, length);
}

void Lexer::skip_space() {
    while (at_ < text_.size()) {
        const char c = text_[at_];
        if (is_blank(c)) {
            ++at_;
        } else if (c == '\n') {
            pass_line_end();
            line_.at_start = true;
            line_.first_token = token_count();
            measure_indent();
        } else if (c == '#') {
            comment();
        } else if (c == '/' && (peek(1) == '/' || peek(1) == '*')) {
            error(at_, "comments start with `#`" +
                           std::string(follows_operand() && peek(1) == '/'
                                           ? "; for whole-number division use `($a / $b).floor`"
                                           : ""));
            const std::size_t close = peek(1) == '*' ? text_.find("*/", at_ + 2) : 0;
            at_ = close == 0 ? line_end(at_) : std::min(close, text_.size() - 2) + 2;
        } else {
            return;
        }
        line_.after_space = true;
    }
}

void Lexer::pass_line_end() {
    at_ = std::max(at_ + 1, std::min(std::exchange(line_.resume, 0), text_.size()));
}

void Lexer::measure_indent() {
    constexpr std::size_t tab_width = 8;
    std::size_t width = 0;
    for (; peek() == ' ' || peek() == '\t'; ++at_) {
        width += peek() == '\t' ? tab_width - width % tab_width : 1;
    }
    line_.indent = static_cast<std::uint16_t>(
        std::min<std::size_t>(width, std::numeric_limits<std::uint16_t>::max()));
}

void Lexer::comment() {
    constexpr std::string_view mark = "CAPTURED HERE";
    const std::string_view words = trim_left(rest(1));
    if (words.starts_with(mark) && name_length(words.substr(mark.size())) == 0) {
        tokens_.captures.push_back({static_cast<Offset>(at_), line_.first_token, token_count()});
    }
    at_ = line_end(at_);
}

void Lexer::token() {
    const char c = peek();
    if (method_name() || sigil()) return;
    if (is_digit(c)) return number();
    if (c == '\'' || c == '"') return quoted();
    if (const std::size_t length = name_length(rest())) return word(length);
    if (c == '<' && peek(1) == '<') {
        const std::size_t skip = peek(2) == '~' || peek(2) == '-' ? 3 : 2;
        const char next = peek(skip);
        const bool has_hint = next == '(' && (is_ascii_letter(peek(skip + 1)) ||
                                              peek(skip + 1) == '\'' || peek(skip + 1) == '"');
        if (has_hint || next == '\'' || next == '"' || name_length(rest(skip)) > 0) {
            return heredoc();
        }
    }
    punctuation();
}

/// After a dot or `method`, keywords, symbols and operators are all plain names.
bool Lexer::method_name() {
    const bool after_dot = previous() == Kind::Dot || previous() == Kind::SafeDot;
    if (!after_dot) {
        if (previous() != Kind::Method || line_.at_start) return false;
        const bool names_object =
            rest().starts_with("self.") || (peek() == '%' && is_ascii_letter(peek(1)));
        if (names_object) return false;
    }
    std::size_t length = method_name_length(rest());
    if (length == 0) length = operator_name_length(rest());
    // A dot left at the end of a line must not swallow the `end` below it.
    if (length == 0 || (line_.at_start && rest().substr(0, length) == "end")) return false;
    take(Kind::Word, length);
    return true;
}

void Lexer::word(std::size_t length) {
    const std::string_view name = rest().substr(0, length);
    if (name == "rx" && peek(2) == '(' && trim_left(rest(3)).starts_with('/')) return pattern();
    if (name == "__END__" && line_.at_start && depth_ == 0) {
        const std::string_view after = trim_left(rest(length));
        if (after.empty() || after.front() == '\n') {
            at_ = text_.size();
            return;
        }
    }
    const Kind kind = keyword_kind(name);
    take(kind, kind == Kind::Word ? method_name_length(rest()) : length);
}

/// Takes trailing letters too, so that `12px` is one malformed number.
void Lexer::number() {
    const bool is_decimal = peek() != '0' || !is_ascii_letter(peek(1)) || (peek(1) | ' ') == 'e';
    bool has_point = false;
    std::size_t length = 1;
    for (;; ++length) {
        const char c = peek(length);
        if (is_digit(c) || is_ascii_letter(c)) continue;
        if (!is_decimal || !is_digit(peek(length + 1))) break;
        const bool is_sign = (c == '-' || c == '+') && (peek(length - 1) | ' ') == 'e';
        if (!is_sign && (c != '.' || std::exchange(has_point, true))) break;
    }
    take(Kind::Number, length);
}

bool Lexer::sigil() {
    const auto take_named = [&](Kind kind, std::size_t sigil_length, std::size_t length) {
        if (length > 0) take(kind, sigil_length + length);
        return length > 0;
    };
    const bool touches_operand = !line_.after_space && follows_operand();
    switch (peek()) {
        case '$':
            if (peek(1) == '$') return take_named(Kind::Handle, 2, name_length(rest(2)));
            return take_named(Kind::Variable, 1, name_length(rest(1)));
        case '@': return take_named(Kind::Field, 1, name_length(rest(1)));
        case '%': return !touches_operand && take_named(Kind::Global, 1, name_length(rest(1)));
        case '&':
            if (take_named(Kind::Callee, 1, method_name_length(rest(1)))) return true;
            return (previous() == Kind::Method || previous() == Kind::Function) &&
                   take_named(Kind::Callee, 1, operator_name_length(rest(1)));
        case ':':
            if (touches_operand && peek(1) == ':' && previous() != Kind::Variable) {
                take(Kind::Colon, 1);  // `{key::symbol}`
                return true;
            }
            return !touches_operand && take_named(Kind::Symbol, 1, method_name_length(rest(1)));
        default: return false;
    }
}

void Lexer::punctuation() {
    const char c = peek();
    if ((c == '+' || c == '-') && peek(1) == c && follows_operand()) {
        const char next = peek(2);
        const bool operand_follows = is_digit(next) || next == '$' || next == '@' || next == '(';
        if (!operand_follows && previous() != Kind::Number) return take(Kind::Increment, 2);
    }
    // `$v |&f` pipes into `&f`.
    if (c == '|' && peek(1) == '&' && (peek(2) == '(' || name_length(rest(2)) > 0)) {
        return take(Kind::Pipe, 1);
    }
    for (const Spelling& spelling : spellings) {
        if (spelling.text.front() != c || !rest().starts_with(spelling.text)) continue;
        if (spelling.complaint != nullptr) error(at_, spelling.complaint);
        return take(spelling.kind, spelling.text.size());
    }
    stray_character();
}

void Lexer::stray_character() {
    const utf8::CodePoint first = utf8::first(rest());
    if (first.length == 0) return reject(1, "the text is not UTF-8; save it as UTF-8");
    std::string message = stray_message(first.value, rest().substr(0, first.length));
    if (is_unusual_space(first.value)) {
        error(at_, std::move(message));
        at_ += first.length;
        line_.after_space = true;
        return;
    }
    std::size_t length = first.length;
    if (is_curly_quote(first.value) || first.value == '`') {
        // The whole quotation is one mistake.
        while (at_ + length < text_.size() && peek(length) != '\n') {
            const utf8::CodePoint next = utf8::first(rest(length));
            length += std::max<std::size_t>(next.length, 1);
            const bool closes = is_curly_quote(next.value) || next.value == '`';
            if (closes && !is_ascii_letter(peek(length))) break;
        }
    }
    reject(length, std::move(message));
}

/// Lets the parser skip the rest of a bracket after an error, and know one that never closes.
void Lexer::pair_brackets() {
    std::vector<Token*> open;
    for (std::uint32_t index = 0; index < token_count(); ++index) {
        Token& token = tokens_.list[index];
        Kind opener = Kind::Invalid;
        switch (token.kind) {
            case Kind::LeftParen:
            case Kind::LeftBracket:
            case Kind::LeftBrace:
            case Kind::InterpolationOpen: open.push_back(&token); continue;
            case Kind::RightParen: opener = Kind::LeftParen; break;
            case Kind::RightBracket: opener = Kind::LeftBracket; break;
            case Kind::RightBrace: opener = Kind::LeftBrace; break;
            case Kind::InterpolationClose:
                opener = Kind::InterpolationOpen;
                while (!open.empty() && open.back()->kind != opener) open.pop_back();
                break;
            default: continue;
        }
        const bool skips_one = open.size() >= 2 && open.back()->kind != opener &&
                               open.back()->kind != Kind::InterpolationOpen &&
                               open[open.size() - 2]->kind == opener;
        if (skips_one) open.pop_back();
        if (open.empty() || open.back()->kind != opener) continue;
        open.back()->link = index;
        open.pop_back();
    }
}

}  // namespace caspian::syntax
