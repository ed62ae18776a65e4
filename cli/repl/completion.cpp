#include "cli/repl/completion.hpp"

#include <algorithm>

#include "cli/repl/session_commands.hpp"
#include "engine/syntax/characters.hpp"
#include "engine/vm/builtin.hpp"

namespace caspian::cli {

namespace {

/// Removes the name that `text` ends with, and gives it.
std::string_view take_last_name(std::string_view& text) {
    const auto is_in_name = [](char byte) {
        return syntax::is_ascii_letter(byte) || syntax::is_digit(byte) || (byte & 0x80) != 0;
    };
    std::size_t start = text.size();
    while (start > 0 && is_in_name(text[start - 1])) --start;
    const std::string_view name = text.substr(start);
    text = text.substr(0, start);
    return name;
}

std::vector<std::string> global_names() {
    std::vector<std::string> names{"argv", "bucket", "call", "now", "platter", "self"};
    for (std::size_t index = 0; index < vm::builtin_count; ++index) {
        const auto type = static_cast<vm::Builtin>(index);
        const std::string_view name = vm::name_of(type);
        if (vm::is_global(type)) names.emplace_back(name.substr(name.rfind('/') + 1));
    }
    return names;
}

std::vector<std::string> names_after(const vm::Session& session, std::string_view text) {
    if (text == ":") return {session_commands.begin(), session_commands.end()};
    if (text.ends_with('$') || text.ends_with('&')) return session.variable_names();
    if (text.ends_with('%')) return global_names();
    if (!text.ends_with('.')) return {};
    text.remove_suffix(text.ends_with("&.") ? 2 : 1);
    const std::string variable(take_last_name(text));
    if (!text.ends_with('$')) return {};
    std::vector<std::string> methods = session.method_names(variable);
    std::erase_if(methods, [](const std::string& name) { return syntax::name_length(name) == 0; });
    return methods;
}

}  // namespace

Completions complete_name(const vm::Session& session, std::string_view before) {
    const std::string_view start = take_last_name(before);
    std::vector<std::string> words = names_after(session, before);
    std::erase_if(words, [&](const std::string& word) { return !word.starts_with(start); });
    std::ranges::sort(words);
    words.erase(std::unique(words.begin(), words.end()), words.end());
    return {start.size(), std::move(words)};
}

}  // namespace caspian::cli
