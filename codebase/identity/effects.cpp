#include "codebase/identity/effects.hpp"

#include <algorithm>
#include <array>

namespace caspian::identity {

namespace {

constexpr auto effect_names =
    std::to_array<std::string_view>({"argv", "env", "fs", "host", "import", "now", "process",
                                     "random", "stderr", "stdin", "stdout"});

Effects effect_called(std::string_view name) {
    const auto* found = std::ranges::find(effect_names, name);
    if (found == effect_names.end()) return {};
    return static_cast<Effect>(found - effect_names.begin());
}

}  // namespace

Effects Effects::named_by(Tag tag, std::string_view text) {
    switch (tag) {
        case Tag::Command: return text == "puts" || text == "print" ? Effect::Stdout : Effects();
        case Tag::Global:
            return effect_called(text == "engine" ? "argv" : text).without(Effect::Import);
        case Tag::Exit: return Effect::Process;
        case Tag::Import: return Effect::Import;
        default: return {};
    }
}

std::optional<Effects> Effects::parse(std::string_view text) {
    Effects effects;
    while (!text.empty()) {
        const std::string_view name = text.substr(0, text.find_first_of(", "));
        if (!name.empty() && effect_called(name).empty()) return std::nullopt;
        effects |= effect_called(name);
        text.remove_prefix(std::min(name.size() + 1, text.size()));
    }
    return effects;
}

std::vector<std::string_view> Effects::names() const {
    std::vector<std::string_view> names;
    for (std::size_t at = 0; at < effect_names.size(); ++at) {
        if (has(static_cast<Effect>(at))) names.push_back(effect_names[at]);
    }
    return names;
}

std::string Effects::text() const {
    std::string text;
    for (const std::string_view name : names()) text.append(text.empty() ? "" : ", ").append(name);
    return text;
}

}  // namespace caspian::identity
