// The words and marks of the interface language.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace caspian::interface {

/// Thrown to end the reading.
struct Fault {
    std::uint32_t at = 0;
    std::string message;
};

struct Word {
    std::string_view text;
    std::uint32_t at = 0;
    /// Written `%name`, so it is no keyword.
    bool is_escaped = false;

    bool is(std::string_view keyword) const { return !is_escaped && text == keyword; }
};

/// In backquotes, and cut short if long.
std::string cite(std::string_view name);

/// Always stands at a word, a mark or the end, past any comments.
class Scanner {
public:
    explicit Scanner(std::string_view text) : text_(text) { advance(0); }

    std::uint32_t position() const { return at_; }
    bool at_end() const { return at_ == text_.size(); }
    bool at(std::string_view mark) const { return rest().starts_with(mark); }
    bool accept(std::string_view mark);
    void expect(std::string_view mark);

    bool accept_keyword(std::string_view keyword);
    /// Whether a word and then a colon come next.
    bool at_label() const;
    /// `what` is for the error, as in `a field's name`.
    Word word(std::string_view what);
    /// A name such as `math/ops` or `wasi:io/poll@0.2.0`.
    Word path(std::string_view what);
    /// Up to and including `mark`.
    void skip_past(std::string_view mark);

    [[noreturn]] void expected(std::string_view what) const;

private:
    std::string_view rest() const { return text_.substr(at_); }
    void advance(std::size_t bytes);
    void skip_block_comment();

    std::string_view text_;
    std::uint32_t at_ = 0;
};

}  // namespace caspian::interface
