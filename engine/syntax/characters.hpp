// Which characters make up names.
#pragma once

#include <cstddef>
#include <string_view>

namespace caspian::syntax {

inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
inline bool is_ascii_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v';
}
/// The value of a digit in any base up to 16; 16 for any other character.
unsigned digit_value(char c);

std::string_view trim_left(std::string_view text);
std::string_view trim_right(std::string_view text);

/// The bytes of the name that `text` starts with, or 0.
std::size_t name_length(std::string_view text);
/// The same for a method's name, which may hold symbols such as `√` and end in `?` or `!`.
std::size_t method_name_length(std::string_view text);
/// The same for an operator that can name a method.
std::size_t operator_name_length(std::string_view text);

}  // namespace caspian::syntax
