#include "engine/syntax/characters.hpp"

#include <utf8proc.h>

#include <array>

#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

bool belongs_in_name(char32_t value, bool is_first, bool allow_symbols) {
    const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(value));
    if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) return true;
    if (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_PC) return !is_first;
    return allow_symbols && category >= UTF8PROC_CATEGORY_SM && category <= UTF8PROC_CATEGORY_SO;
}

std::size_t scan_name(std::string_view text, bool allow_symbols) {
    std::size_t length = 0;
    while (length < text.size()) {
        const char c = text[length];
        if (is_ascii_letter(c) || (length > 0 && is_digit(c))) {
            ++length;
            continue;
        }
        if (static_cast<unsigned char>(c) < 0x80U) break;
        const utf8::CodePoint next = utf8::first(text.substr(length));
        if (next.length == 0 || !belongs_in_name(next.value, length == 0, allow_symbols)) break;
        length += next.length;
    }
    return length;
}

}  // namespace

unsigned digit_value(char c) {
    if (is_digit(c)) return static_cast<unsigned>(c - '0');
    if (c >= 'a' && c <= 'f') return static_cast<unsigned>(c - 'a' + 10);
    if (c >= 'A' && c <= 'F') return static_cast<unsigned>(c - 'A' + 10);
    return 16;
}

std::string_view trim_left(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    return text;
}

std::string_view trim_right(std::string_view text) {
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

std::size_t name_length(std::string_view text) {
    return scan_name(text, false);
}

std::size_t method_name_length(std::string_view text) {
    const std::size_t length = scan_name(text, true);
    if (length == 0) return 0;
    const std::string_view rest = text.substr(length);
    const bool is_not_equal = rest.starts_with("!=") && !rest.starts_with("!==");
    const bool has_suffix = rest.starts_with('?') || (rest.starts_with('!') && !is_not_equal);
    return has_suffix ? length + 1 : length;
}

std::size_t operator_name_length(std::string_view text) {
    static constexpr auto names =
        std::to_array<std::string_view>({"[]=", "[]?", "[]", "**", "<=", ">=", "==", "!=", "<+",
                                         "-@", "+", "-", "*", "/", "%", "<", ">"});
    for (const std::string_view name : names) {
        if (text.starts_with(name)) return name.size();
    }
    return 0;
}

}  // namespace caspian::syntax
