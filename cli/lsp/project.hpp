// The files that the editor has open, over those on disk.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "cli/lsp/document.hpp"
#include "codebase/identity/imports.hpp"

namespace caspian::cli::lsp {

/// A document that it gives lasts until the next `refresh`, `set_text` or `close`.
class Project {
public:
    /// The folders that references and symbols are sought in.
    std::set<std::string> roots;

    /// Opens the buffer if need be.
    void set_text(const std::string& uri, std::string text);
    /// Null unless it is open.
    const std::string* text_of(const std::string& uri) const;
    void close(const std::string& uri);
    /// Each file on disk is checked for a change at its next use.
    void refresh() { ++round_; }

    // These give null if there is no such buffer or readable file.

    const Document* by_uri(const std::string& uri);
    const Document* by_path(const std::string& path);
    /// The file that `import` names by a path that is written out.
    const Document* imported(const Document& importer, const syntax::Node& import);

    /// Those directly imported by `document`.
    std::vector<const Document*> imports_of(const Document& document);
    /// The buffers, the `.casp` files under the roots, and all that those import.
    std::vector<const Document*> all();

    /// For a hasher, which must not outlast the documents.
    identity::Imports files();

private:
    struct Buffer {
        std::string text;
        std::string real_path;
        /// Made at its first use, so that a burst of edits is parsed once.
        std::unique_ptr<Document> document;
    };
    struct Saved {
        std::uint64_t round = 0;
        identity::Hash content;
        std::unique_ptr<Document> document;
    };

    const Document* from_disk(const std::string& path, const std::string& real_path);

    std::map<std::string, Buffer> buffers_;
    /// By real path.
    std::map<std::string, Saved> saved_;
    /// The real paths that were found in `paths_round_`.
    std::unordered_map<std::string, std::string> real_paths_;
    std::uint64_t paths_round_ = 0;
    std::uint64_t round_ = 1;
};

}  // namespace caspian::cli::lsp
