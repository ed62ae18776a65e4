#include "codebase/store/carry.hpp"

#include <unordered_set>

#include "codebase/store/twins.hpp"

namespace caspian::store {

namespace {

/// A new version that calls the old one goes on doing so.
TextId moved_target(const Text& text, const Link& link, const Replacements& replacements) {
    if (link.is_pinned || link.form == Link::Form::Name) return link.target;
    const auto found = replacements.find(link.target);
    return found == replacements.end() || found->second == text.id ? link.target : found->second;
}

/// Under their old IDs, with their links to replaced texts moved.
std::vector<Text> affected_texts(Codebase& codebase, const std::vector<Binding>& roots,
                                 const Replacements& replacements) {
    std::vector<TextId> live;
    std::unordered_set<TextId> seen;
    for (const Binding& root : roots) {
        if (!root.is_pinned && seen.insert(root.id).second) live.push_back(root.id);
    }
    std::unordered_map<TextId, std::vector<TextId>> users;
    std::vector<TextId> waiting;
    for (std::size_t next = 0; next < live.size();) {
        const Text& text = codebase.text(live[next++]);
        for (const Link& link : text.links) {
            if (link.is_pinned) continue;
            const TextId target = moved_target(text, link, replacements);
            if (target != link.target) waiting.push_back(text.id);
            users[target].push_back(text.id);
            if (seen.insert(target).second) live.push_back(target);
        }
    }
    std::unordered_set<TextId> affected;
    while (!waiting.empty()) {
        const TextId id = waiting.back();
        waiting.pop_back();
        if (affected.insert(id).second) {
            waiting.insert(waiting.end(), users[id].begin(), users[id].end());
        }
    }
    std::vector<Text> texts;
    for (const TextId& id : live) {
        if (!affected.contains(id)) continue;
        Text& text = texts.emplace_back(codebase.text(id));
        for (Link& link : text.links) link.target = moved_target(text, link, replacements);
    }
    return texts;
}

/// Gives each rewritten text's new ID.
Replacements rewrite(Codebase& codebase, std::vector<Text> texts) {
    // The copies need IDs of their own, since a pinned link still leads to the original.
    Replacements moved;
    std::vector<TextId> old_ids;
    for (Text& text : texts) {
        old_ids.push_back(text.id);
        text.id = moved[old_ids.back()] = identity::Digest().add(text.id).finish();
    }
    for (Text& text : texts) {
        for (Link& link : text.links) {
            const auto copy = moved.find(link.target);
            if (!link.is_pinned && copy != moved.end()) link.target = copy->second;
        }
    }
    const Sealed sealed = seal_apart(codebase, texts);
    codebase.put(sealed);
    for (std::size_t at = 0; at < texts.size(); ++at) moved[old_ids[at]] = sealed.texts[at].id;
    return moved;
}

}  // namespace

std::vector<NameChange> carry(Codebase& codebase, const std::vector<Binding>& wanted,
                              const Replacements& replacements) {
    std::vector<Binding> bindings = wanted;
    Replacements moved;
    if (!replacements.empty()) {
        std::unordered_set<std::string_view> names;
        for (const Binding& binding : wanted) names.insert(binding.name);
        for (Binding& binding : codebase.bindings()) {
            if (names.contains(binding.name)) continue;
            // The name of an import follows its file.
            const auto newer = replacements.find(binding.id);
            if (newer != replacements.end() && !binding.is_pinned &&
                codebase.text(binding.id).kind == Kind::Module) {
                binding.id = newer->second;
            }
            bindings.push_back(std::move(binding));
        }
        moved = rewrite(codebase, affected_texts(codebase, bindings, replacements));
    }

    std::vector<NameChange> changes;
    for (std::size_t at = 0; at < bindings.size(); ++at) {
        Binding& binding = bindings[at];
        if (!binding.is_pinned && moved.contains(binding.id)) binding.id = moved[binding.id];
        const bool is_wanted = at < wanted.size();
        const std::optional<Binding> old = codebase.binding(binding.name);
        NameChange change{NameChange::Kind::Added, binding.name, codebase.text(binding.id).hash};
        if (old && old->id == binding.id) {
            change.kind = NameChange::Kind::Unchanged;
            if (is_wanted) changes.push_back(std::move(change));
            continue;
        }
        if (old) {
            change.kind = is_wanted ? NameChange::Kind::Changed : NameChange::Kind::Carried;
            change.before = codebase.text(old->id).hash;
        }
        codebase.bind(binding, !old ? "added" : is_wanted ? "changed" : "carried");
        changes.push_back(std::move(change));
    }
    return changes;
}

}  // namespace caspian::store
