#include "cli/text.hpp"

#include <algorithm>
#include <cctype>

namespace caspian::cli {

std::string_view trim_end(std::string_view text) {
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string_view trim(std::string_view text) {
    return trim_end(text.substr(std::min(text.find_first_not_of(" \t"), text.size())));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    while (!text.empty()) {
        pieces.push_back(text.substr(0, text.find(separator)));
        text.remove_prefix(std::min(pieces.back().size() + 1, text.size()));
    }
    return pieces;
}

std::string shell_quoted(std::string_view word) {
    const auto is_plain = [](unsigned char byte) {
        return std::isalnum(byte) != 0 ||
               std::string_view("_-./=,:+@").find(byte) != std::string_view::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
    std::string quoted = "'";
    for (const char byte : word) quoted += byte == '\'' ? "'\\''" : std::string(1, byte);
    return quoted + "'";
}

}  // namespace caspian::cli
