// White space and letter case in valid UTF-8.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "engine/syntax/utf8.hpp"

namespace caspian::builtins {

/// The offset after the code point that starts at `at`.
inline std::size_t next_code_point(std::string_view text, std::size_t at) {
    ++at;
    while (at < text.size() && syntax::utf8::is_continuation(text[at])) ++at;
    return at;
}

/// Whether `text` starts with white space that is not ASCII.
bool starts_with_wide_space(std::string_view text);

/// Whether a code point of Unicode's White_Space starts at `at`, which is inside `text`.
inline bool is_space_at(std::string_view text, std::size_t at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if (byte <= ' ') return byte == ' ' || (byte >= '\t' && byte <= '\r');
    return byte >= 0xC2U && starts_with_wide_space(text.substr(at));
}

/// The first offset from `at` on that is not white space, or the size.
inline std::size_t skip_space(std::string_view text, std::size_t at) {
    while (at < text.size() && is_space_at(text, at)) at = next_code_point(text, at);
    return at;
}

/// The first offset from `at` on that is white space, or the size.
inline std::size_t skip_word(std::string_view text, std::size_t at) {
    while (at < text.size() && !is_space_at(text, at)) ++at;
    return at;
}

inline std::string_view without_leading_space(std::string_view text) {
    return text.substr(skip_space(text, 0));
}
std::string_view without_trailing_space(std::string_view text);

enum class Case : std::uint8_t { Upper, Lower };

/// Unicode's full mappings (`ß` gives `SS`), without regard to language or context. The result is
/// at most three times as long.
std::string in_case(std::string_view text, Case wanted);
std::string in_ascii_case(std::string_view text, Case wanted);

}  // namespace caspian::builtins
