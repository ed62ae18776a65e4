#include "engine/builtins/unicode.hpp"

#include <utf8proc.h>

#include <array>

namespace caspian::builtins {

namespace utf8 = syntax::utf8;

namespace {

char ascii_in_case(char byte, Case wanted) {
    const char first_changed = wanted == Case::Upper ? 'a' : 'A';
    const bool changes = static_cast<unsigned char>(byte - first_changed) < 26;
    return static_cast<char>(byte ^ (changes ? 0x20 : 0));
}

void append_upper(std::string& text, utf8proc_int32_t letter) {
    // utf8proc has only one-to-one mappings, but a letter whose capital is several folds to them.
    std::array<utf8proc_int32_t, 4> folded{};
    utf8proc_ssize_t count = 1;
    if (utf8proc_category(letter) != UTF8PROC_CATEGORY_LU) {
        count = utf8proc_decompose_char(letter, folded.data(), folded.size(), UTF8PROC_CASEFOLD,
                                        nullptr);
    }
    if (count <= 1) return utf8::append(text, utf8proc_toupper(letter));
    for (utf8proc_ssize_t at = 0; at < count; ++at) {
        utf8::append(text, utf8proc_toupper(folded.at(at)));
    }
}

void append_lower(std::string& text, utf8proc_int32_t letter) {
    constexpr utf8proc_int32_t dotted_capital_i = 0x130;
    constexpr char32_t dot_above = 0x307;
    utf8::append(text, utf8proc_tolower(letter));
    if (letter == dotted_capital_i) utf8::append(text, dot_above);
}

}  // namespace

bool starts_with_wide_space(std::string_view text) {
    constexpr char32_t next_line = 0x85;
    const char32_t value = utf8::first(text).value;
    const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(value));
    return value == next_line || category == UTF8PROC_CATEGORY_ZS ||
           category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

std::string_view without_trailing_space(std::string_view text) {
    while (!text.empty()) {
        std::size_t last = text.size() - 1;
        while (last > 0 && utf8::is_continuation(text[last])) --last;
        if (!is_space_at(text, last)) break;
        text = text.substr(0, last);
    }
    return text;
}

std::string in_ascii_case(std::string_view text, Case wanted) {
    std::string result(text);
    for (char& byte : result) byte = ascii_in_case(byte, wanted);
    return result;
}

std::string in_case(std::string_view text, Case wanted) {
    std::string result;
    result.reserve(text.size());
    for (std::size_t at = 0; at < text.size(); at = next_code_point(text, at)) {
        if (static_cast<unsigned char>(text[at]) < 0x80U) {
            result += ascii_in_case(text[at], wanted);
            continue;
        }
        const auto letter = static_cast<utf8proc_int32_t>(utf8::first(text.substr(at)).value);
        (wanted == Case::Upper ? append_upper : append_lower)(result, letter);
    }
    return result;
}

}  // namespace caspian::builtins
