// Small operations on text that several commands need.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::cli {

/// Without spaces and tabs at its end, or at both ends.
std::string_view trim_end(std::string_view text);
std::string_view trim(std::string_view text);
/// A separator at the very end starts no further piece.
std::vector<std::string_view> split(std::string_view text, char separator);
/// One word for a POSIX shell.
std::string shell_quoted(std::string_view word);

template <typename... Pieces>
std::string concat(const Pieces&... pieces) {
    std::string text;
    (text.append(pieces), ...);
    return text;
}

/// Nothing unless all of `text` is such a number.
template <typename Number>
std::optional<Number> parse_number(std::string_view text) {
    Number number{};
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, number);
    if (error != std::errc() || end != last) return std::nullopt;
    return number;
}

}  // namespace caspian::cli
