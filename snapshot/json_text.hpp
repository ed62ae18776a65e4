// What the reader and the writer both know about JSON strings.
#pragma once

#include <array>
#include <string_view>

namespace caspian::snapshot {

/// Whether a byte stands for itself inside a string and needs no check as UTF-8.
inline bool is_plain(char byte) {
    static constexpr auto table = [] {
        std::array<bool, 256> plain{};
        for (unsigned code = ' '; code < 0x80; ++code) plain[code] = code != '"' && code != '\\';
        return plain;
    }();
    return table[static_cast<unsigned char>(byte)];
}

/// A backslash and a letter of the first stand for the byte at the same place in the second.
inline constexpr std::string_view escape_letters = "\"\\bfnrt/";
inline constexpr std::string_view escaped_bytes = "\"\\\b\f\n\r\t/";

}  // namespace caspian::snapshot
