#include "engine/vm/stored_files.hpp"

#include <algorithm>

#include "engine/syntax/utf8.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::vm {

namespace {

struct StoredHeading {
    std::string_view hash;
    std::string_view name;
    std::string_view other;
};

/// Empty for any other file.
StoredHeading heading_of(const Module& module) {
    constexpr std::size_t hash_length = 53;
    if (module.index == 0 || !module.source.path().starts_with('#')) return {};
    std::string_view line = module.source.line_text(1);
    const auto word = [&] {
        const std::string_view taken = line.substr(0, line.find(' '));
        line.remove_prefix(std::min(line.size(), taken.size() + 1));
        return taken;
    };
    const StoredHeading heading{word(), word(), word()};
    const bool is_sound = heading.hash.size() == hash_length && !module.definitions.empty();
    return is_sound ? heading : StoredHeading{};
}

}  // namespace

/// Finds those that a snapshot brought.
void StoredFiles::index(const Machine& machine) {
    for (; indexed_ < machine.modules.size(); ++indexed_) {
        Module& module = *machine.modules[indexed_];
        const std::string_view hash = heading_of(module).hash;
        if (!hash.empty()) by_hash_.emplace(hash, &module);
    }
}

Module* StoredFiles::only_match(std::string_view prefix) const {
    std::string lower(prefix);
    for (char& letter : lower) letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
    const auto matches = [&](auto at) {
        return at != by_hash_.end() && at->first.starts_with(lower);
    };
    const auto first = by_hash_.lower_bound(lower);
    const bool is_unique = lower.size() > 1 && matches(first) && !matches(std::next(first));
    return is_unique ? first->second : nullptr;
}

Module& StoredFiles::find(Machine& machine, std::string_view typed) {
    index(machine);
    if (const auto known = by_hash_.find(typed); known != by_hash_.end()) return *known->second;
    if (const auto known = by_prefix_.find(typed); known != by_prefix_.end()) return *known->second;
    const auto refusal = [&](const std::string& cause) {
        return Raise{Builtin::ImportError,
                     "cannot import " + syntax::utf8::clip(typed, 200) + ": " + cause};
    };

    StoredCode code{.problem = "there is no codebase to find it in"};
    if (machine.options.stored_code) code = machine.options.stored_code(typed);
    Module* module = nullptr;
    if (!code.problem.empty()) {
        module = code.is_ambiguous ? nullptr : only_match(typed);
        if (module == nullptr) throw refusal(code.problem);
    } else if (const auto known = by_hash_.find(code.hash); known != by_hash_.end()) {
        module = known->second;
    } else {
        try {
            module = &machine.load(std::move(code.path), std::move(code.text));
        } catch (const SyntaxFailure& failure) {
            throw refusal(failure.message);
        }
        if (heading_of(*module).hash.empty()) throw refusal("its file lacks a heading");
        by_hash_.emplace(heading_of(*module).hash, module);
    }
    by_prefix_.emplace(typed, module);
    return *module;
}

void StoredFiles::load_ahead(Machine& machine, std::size_t first) {
    if (!machine.options.stored_code) return;
    for (std::size_t at = first; at < machine.modules.size(); ++at) {
        for (const auto& node : machine.modules[at]->tree.nodes) {
            if (node->kind != syntax::NodeKind::Import) continue;
            const syntax::Node& path = *node->as<syntax::Unary>().operand;
            if (path.kind != syntax::NodeKind::String) continue;
            const std::string& typed = path.as<syntax::Text>().text;
            try {
                if (typed.starts_with('#')) find(machine, typed);
            } catch (const Raise&) {
                continue;
            }
        }
    }
}

const Reference* StoredFiles::given_by(Machine& machine, const Module& module) {
    const StoredHeading heading = heading_of(module);
    if (heading.name.empty()) return nullptr;
    index(machine);
    const Module* home = heading.other.empty() ? &module : only_match(heading.other);
    if (home == nullptr) return nullptr;
    const std::optional<std::size_t> place = home->find_definition(heading.name);
    return place ? home->definitions[*place].get() : nullptr;
}

}  // namespace caspian::vm
