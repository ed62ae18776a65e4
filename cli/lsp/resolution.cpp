#include "cli/lsp/resolution.hpp"

#include "cli/code/stored_code.hpp"
#include "cli/files.hpp"
#include "cli/lsp/description.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/view.hpp"

namespace caspian::cli::lsp {

namespace {

using ByHash = std::map<identity::Hash, Resolved>;

void add_written(const Document& document, identity::Hasher& hasher,
                 const identity::HashPrefix& prefix, ByHash& found) {
    for (const identity::Definition* definition : hasher.hash(document.file()).definitions) {
        const bool is_function = definition->kind == identity::Kind::Function;
        if (!is_function && definition->kind != identity::Kind::Class) continue;
        if (!definition->hash || !prefix.matches(*definition->hash)) continue;
        const Place place{&document, document.definition_named(definition->name)};
        if (place.mention == nullptr) continue;
        Resolved& entry = found[*definition->hash];
        if (entry.places.empty()) {
            entry = {
                *definition->hash,
                definition->name,
                is_function ? "function" : "class",
                signature_of(place),
                std::string(document.text({definition->comments_begin, definition->range.end})),
                definition->effects,
                {}};
        }
        entry.places.push_back(place);
    }
}

Resolved from_codebase(store::Codebase& codebase, const store::Text& text) {
    Resolved resolved{text.hash,
                      codebase.label(text),
                      std::string(store::name_of(text.kind)),
                      {},
                      store::view_source(codebase, text),
                      codebase.effects(text.hash),
                      {}};
    const Document shown("", "", resolved.source, false);
    const auto& definitions = shown.parsed.tree.definitions;
    const Mention* declaration = text.is_file() || definitions.empty()
                                     ? nullptr
                                     : shown.declaration_of(*definitions.front());
    resolved.signature =
        declaration != nullptr ? signature_of({&shown, declaration}) : resolved.name;
    return resolved;
}

void add_stored(const std::string& root, const identity::HashPrefix& prefix, ByHash& found) {
    store::Codebase codebase(root);
    codebase.read([&] {
        for (const identity::Hash& hash : codebase.hashes_with(prefix)) {
            // Two are enough to show that a prefix is ambiguous.
            if (found.size() > 1) return;
            if (!found.contains(hash))
                found[hash] = from_codebase(codebase, codebase.text(codebase.first_text(hash)));
        }
    });
}

}  // namespace

std::string folder_for(const Project& project, const Document& document) {
    if (!document.source.path().empty()) return folder_of(document.source.path());
    return project.roots.empty() ? "." : *project.roots.begin();
}

identity::Hasher hasher_for(Project& project, const std::string& folder) {
    return identity::Hasher(with_codebase_near(folder, project.files()));
}

std::vector<Resolved> resolve(Project& project, const identity::HashPrefix& prefix) {
    ByHash found;
    std::set<std::string> codebases;
    std::map<std::string, identity::Hasher> hashers;
    const auto codebase_of = [&](const std::string& folder) {
        const std::optional<std::string> root = store::find_root(folder);
        if (root) codebases.insert(*root);
        return root.value_or(".");
    };
    for (const std::string& root : project.roots) codebase_of(root);
    for (const Document* document : project.all()) {
        const std::string root = codebase_of(folder_for(project, *document));
        if (!hashers.contains(root)) hashers.emplace(root, hasher_for(project, root));
        if (document->parsed.ok()) add_written(*document, hashers.at(root), prefix, found);
    }
    for (const std::string& root : codebases) {
        try {
            add_stored(root, prefix, found);
        } catch (const store::Error&) {
            // A damaged codebase does not hide what the files have.
            if (found.empty()) throw;
        }
    }
    std::vector<Resolved> list;
    list.reserve(found.size());
    for (auto& [hash, entry] : found) list.push_back(std::move(entry));
    return list;
}

}  // namespace caspian::cli::lsp
