#include "snapshot/frame.hpp"

#include <algorithm>
#include <array>

namespace caspian::snapshot {

namespace {

constexpr std::uint32_t alphabet_size = 26;

constexpr std::array<std::string_view, 8> action_names{"top_level",     "block",       "if_block",
                                                       "while_block",   "begin_block", "on_close",
                                                       "function_call", "method_call"};
constexpr std::array<std::string_view, 2> role_names{"user", "stdlib"};

template <typename Enum, typename Names>
std::optional<Enum> named(const Names& names, std::string_view name) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) return std::nullopt;
    return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string src_key(std::uint32_t file) {
    std::string key;
    for (std::uint64_t rest = std::uint64_t{file} + 1; rest > 0;
         rest = (rest - 1) / alphabet_size) {
        key += static_cast<char>('a' + (rest - 1) % alphabet_size);
    }
    std::reverse(key.begin(), key.end());
    return key;
}

std::optional<std::uint32_t> file_of_src_key(std::string_view key) {
    constexpr std::size_t longest_that_fits = 6;
    if (key.empty() || key.size() > longest_that_fits) return std::nullopt;
    std::uint32_t number = 0;
    for (const char letter : key) {
        if (letter < 'a' || letter > 'z') return std::nullopt;
        number = number * alphabet_size + static_cast<std::uint32_t>(letter - 'a' + 1);
    }
    return number - 1;
}

std::string_view name_of(Action action) {
    return action_names.at(static_cast<std::size_t>(action));
}

std::string_view name_of(Role role) {
    return role_names.at(static_cast<std::size_t>(role));
}

std::optional<Action> action_named(std::string_view name) {
    return named<Action>(action_names, name);
}

std::optional<Role> role_named(std::string_view name) {
    return named<Role>(role_names, name);
}

}  // namespace caspian::snapshot
