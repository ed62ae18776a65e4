// From parsed files to the hashes of their definitions: the way in to this folder.
//
//     ParsedFiles files;
//     Hasher hasher(files.imports());
//     for (const Definition* definition : hasher.hash(files.load("main.casp")).definitions) ...
//
// The design follows Unison's and Blood's content-addressed code.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "codebase/identity/definition.hpp"
#include "codebase/identity/imports.hpp"

namespace caspian::identity {

struct FileHashes {
    /// In the order of `syntax::Tree::definitions`.
    std::vector<const Definition*> definitions;
    const Definition* top_level = nullptr;
};

class Graph;

/// It remembers all that it has hashed, so a library that many files import is hashed once; after
/// an edit, use a new one. The files must outlive it, and its results last as long as it does.
class Hasher {
public:
    explicit Hasher(Imports imports = {});
    Hasher(Hasher&&) noexcept;
    Hasher& operator=(Hasher&&) noexcept;
    ~Hasher();

    FileHashes hash(File file);

    // These hash only what they reach.

    /// Null if the file has no such definition.
    const Definition* find(File file, std::string_view name);
    const Definition& top_level(File file);
    const Definition& module(File file);

private:
    std::unique_ptr<Graph> graph_;
};

/// For each of `files`, the name and full hash of each definition that these files alone settle.
/// Of several files with one path, an import means the last.
std::vector<std::vector<std::pair<std::string, std::string>>> hash_texts(
    std::span<const File> files);

/// `start` and all that it depends on, each once, dependencies first except within a group.
std::vector<const Definition*> reachable_from(const Definition& start);

}  // namespace caspian::identity
