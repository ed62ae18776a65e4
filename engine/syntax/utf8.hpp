// The little UTF-8 that reading source needs.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace caspian::syntax::utf8 {

inline constexpr char32_t last_code_point = 0x10FFFF;

struct CodePoint {
    char32_t value = 0;
    /// In bytes; 0 if the bytes are not UTF-8.
    std::size_t length = 0;
};

inline bool is_continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}
inline bool is_high_surrogate(char32_t unit) {
    return unit >= 0xD800 && unit < 0xDC00;
}
inline bool is_low_surrogate(char32_t unit) {
    return unit >= 0xDC00 && unit < 0xE000;
}
inline bool is_scalar_value(char32_t value) {
    return value <= last_code_point && !is_high_surrogate(value) && !is_low_surrogate(value);
}
inline char32_t join_surrogates(char32_t high, char32_t low) {
    return 0x10000 + ((high - 0xD800) << 10U) + (low - 0xDC00);
}

/// The code point that `text` starts with.
CodePoint first(std::string_view text);
bool is_valid(std::string_view text);
void append(std::string& text, char32_t value);
std::size_t count(std::string_view text);
/// The cells that it takes on a terminal.
std::size_t width(char32_t value);
/// The first `code_points` of `text`, or all of it.
std::string_view prefix(std::string_view text, std::size_t code_points);
/// The last `code_points` of `text`, or all of it.
std::string_view suffix(std::string_view text, std::size_t code_points);
/// `text`, cut to `code_points` and ended with `...` if it is longer.
std::string clip(std::string_view text, std::size_t code_points);
/// Upper-case hexadecimal of at least `width` digits, to name a byte or code point in a message.
std::string hex(char32_t value, std::size_t width);

}  // namespace caspian::syntax::utf8
