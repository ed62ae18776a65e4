#include "codebase/identity/hasher.hpp"

#include <filesystem>
#include <unordered_set>

#include "codebase/identity/graph.hpp"
#include "codebase/identity/group.hpp"

namespace caspian::identity {

std::string Definition::canonical_bytes() const {
    return group != nullptr ? identity::canonical_bytes(*group, place) : std::string();
}

Hasher::Hasher(Imports imports) : graph_(std::make_unique<Graph>(std::move(imports))) {}
Hasher::Hasher(Hasher&&) noexcept = default;
Hasher& Hasher::operator=(Hasher&&) noexcept = default;
Hasher::~Hasher() = default;

FileHashes Hasher::hash(File file) {
    FileHashes hashes;
    for (Unit* unit : graph_->units_of(file).definitions) {
        hashes.definitions.push_back(&graph_->finish(*unit));
    }
    hashes.top_level = &top_level(file);
    return hashes;
}

const Definition* Hasher::find(File file, std::string_view name) {
    const auto& by_name = graph_->units_of(file).by_name;
    const auto found = by_name.find(name);
    return found != by_name.end() ? &graph_->finish(*found->second) : nullptr;
}

const Definition& Hasher::top_level(File file) {
    return graph_->finish(*graph_->units_of(file).top_level);
}

const Definition& Hasher::module(File file) {
    return graph_->finish(*graph_->units_of(file).module);
}

std::vector<std::vector<std::pair<std::string, std::string>>> hash_texts(
    std::span<const File> files) {
    std::unordered_map<std::string, File> by_path;
    for (const File& file : files) {
        by_path[std::filesystem::path(file.source->path()).lexically_normal().string()] = file;
    }
    const auto find = [&](const std::string& path) {
        const auto found = by_path.find(path);
        if (found == by_path.end()) throw Unavailable{"it is not loaded"};
        return found->second;
    };
    Graph graph({find, {}});
    std::vector<std::vector<std::pair<std::string, std::string>>> all;
    for (const File& file : files) {
        auto& texts = all.emplace_back();
        for (Unit* unit : graph.units_of(file).definitions) {
            if (const auto& hash = graph.finish(*unit).hash)
                texts.emplace_back(unit->name, hash->text());
        }
    }
    return all;
}

std::vector<const Definition*> reachable_from(const Definition& start) {
    std::vector<const Definition*> reached;
    std::unordered_set<const Definition*> seen{&start};
    std::vector<std::pair<const Definition*, std::size_t>> path{{&start, 0}};
    while (!path.empty()) {
        auto& [definition, next] = path.back();
        if (next == definition->dependencies.size()) {
            reached.push_back(definition);
            path.pop_back();
        } else if (const Definition* other = definition->dependencies[next++];
                   seen.insert(other).second) {
            path.emplace_back(other, 0);
        }
    }
    return reached;
}

}  // namespace caspian::identity
