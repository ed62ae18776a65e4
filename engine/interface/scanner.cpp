#include "engine/interface/scanner.hpp"

#include <algorithm>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::interface {

namespace {

constexpr std::size_t longest_citation = 60;

/// Of a name's part after a joining mark, which may start with a digit.
std::size_t part_length(std::string_view text) {
    std::size_t digits = 0;
    while (digits < text.size() && syntax::is_digit(text[digits])) ++digits;
    return digits + syntax::name_length(text.substr(digits));
}

/// Of the name that `text` starts with, whose parts may be joined by any of `joiners`.
std::size_t joined_length(std::string_view text, std::string_view joiners) {
    std::size_t length = syntax::name_length(text);
    while (length > 0 && length < text.size() && joiners.find(text[length]) != joiners.npos) {
        const std::size_t part = part_length(text.substr(length + 1));
        if (part == 0) break;
        length += 1 + part;
    }
    return length;
}

std::size_t word_length(std::string_view text) {
    const std::size_t escape = text.starts_with('%') ? 1 : 0;
    const std::size_t length = joined_length(text.substr(escape), "-");
    return length > 0 ? escape + length : 0;
}

}  // namespace

std::string cite(std::string_view name) {
    return "`" + syntax::utf8::clip(name, longest_citation) + "`";
}

void Scanner::advance(std::size_t bytes) {
    at_ += bytes;
    while (!at_end()) {
        if (syntax::is_blank(text_[at_]) || text_[at_] == '\n') {
            ++at_;
        } else if (at("//") || at("#")) {
            at_ = std::min(text_.find('\n', at_), text_.size());
        } else if (at("/*")) {
            skip_block_comment();
        } else {
            break;
        }
    }
}

void Scanner::skip_block_comment() {
    const std::uint32_t opened = at_;
    std::size_t depth = 0;
    do {
        if (at_end()) throw Fault{opened, "this comment is never closed: add `*/`"};
        if (at("/*") || at("*/")) {
            depth = at("/*") ? depth + 1 : depth - 1;
            ++at_;
        }
        ++at_;
    } while (depth > 0);
}

bool Scanner::accept(std::string_view mark) {
    if (!at(mark)) return false;
    advance(mark.size());
    return true;
}

void Scanner::expect(std::string_view mark) {
    if (!accept(mark)) expected(cite(mark));
}

bool Scanner::accept_keyword(std::string_view keyword) {
    return at(keyword) && word_length(rest()) == keyword.size() && accept(keyword);
}

bool Scanner::at_label() const {
    const std::size_t length = word_length(rest());
    if (length == 0) return false;
    Scanner ahead = *this;
    ahead.advance(length);
    return ahead.at(":");
}

Word Scanner::word(std::string_view what) {
    const std::size_t length = word_length(rest());
    if (length == 0) expected(what);
    Word found{rest().substr(0, length), at_, at("%")};
    if (found.is_escaped) found.text.remove_prefix(1);
    advance(length);
    return found;
}

Word Scanner::path(std::string_view what) {
    const std::size_t length = joined_length(rest(), "-/:@.+");
    if (length == 0) return word(what);
    const Word found{rest().substr(0, length), at_};
    advance(length);
    return found;
}

void Scanner::skip_past(std::string_view mark) {
    at_ = std::min(text_.find(mark, at_), text_.size());
    expect(mark);
}

void Scanner::expected(std::string_view what) const {
    std::string found = "the end of the text";
    if (!at_end()) {
        const syntax::utf8::CodePoint next = syntax::utf8::first(rest());
        if (next.length == 0) {
            found = "a byte that is not UTF-8";
        } else if (const std::size_t length = word_length(rest())) {
            found = cite(rest().substr(0, length));
        } else if (next.value > ' ' && next.value <= '~') {
            found = cite(rest().substr(0, at("->") ? 2 : 1));
        } else {
            found = "U+" + syntax::utf8::hex(next.value, 4);
        }
    }
    throw Fault{at_, "expected " + std::string(what) + ", not " + found};
}

}  // namespace caspian::interface
