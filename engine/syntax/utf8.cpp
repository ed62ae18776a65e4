#include "engine/syntax/utf8.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

namespace caspian::syntax::utf8 {

namespace {
constexpr std::size_t longest_sequence = 4;
}

CodePoint first(std::string_view text) {
    std::array<utf8proc_uint8_t, longest_sequence> bytes{};
    const std::size_t size = std::min(text.size(), bytes.size());
    std::copy_n(text.begin(), size, bytes.begin());
    utf8proc_int32_t value = 0;
    const auto length = utf8proc_iterate(bytes.data(), static_cast<utf8proc_ssize_t>(size), &value);
    if (length <= 0) return {};
    return {static_cast<char32_t>(value), static_cast<std::size_t>(length)};
}

bool is_valid(std::string_view text) {
    while (!text.empty()) {
        const std::size_t length = first(text).length;
        if (length == 0) return false;
        text.remove_prefix(length);
    }
    return true;
}

void append(std::string& text, char32_t value) {
    std::array<utf8proc_uint8_t, longest_sequence> bytes{};
    const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(value), bytes.data());
    std::for_each_n(bytes.begin(), length, [&](auto byte) { text += static_cast<char>(byte); });
}

std::size_t count(std::string_view text) {
    return text.size() -
           static_cast<std::size_t>(std::count_if(text.begin(), text.end(), is_continuation));
}

std::size_t width(char32_t value) {
    return static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(value)));
}

std::string_view prefix(std::string_view text, std::size_t code_points) {
    std::size_t end = 0;
    for (; code_points > 0 && end < text.size(); --code_points) {
        ++end;
        while (end < text.size() && is_continuation(text[end])) ++end;
    }
    return text.substr(0, end);
}

std::string_view suffix(std::string_view text, std::size_t code_points) {
    std::size_t begin = text.size();
    for (; code_points > 0 && begin > 0; --code_points) {
        --begin;
        while (begin > 0 && is_continuation(text[begin])) --begin;
    }
    return text.substr(begin);
}

std::string clip(std::string_view text, std::size_t code_points) {
    std::string kept(prefix(text, code_points));
    if (kept.size() < text.size()) kept += "...";
    return kept;
}

std::string hex(char32_t value, std::size_t width) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    std::string text;
    for (; value != 0 || text.size() < width; value >>= 4U) text.insert(0, 1, digits[value & 0xFU]);
    return text;
}

}  // namespace caspian::syntax::utf8
