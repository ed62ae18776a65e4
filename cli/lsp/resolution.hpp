// From a hash to its code, in the project's files or in a codebase.
#pragma once

#include <string>
#include <vector>

#include "cli/lsp/navigation.hpp"
#include "codebase/identity/hasher.hpp"

namespace caspian::cli::lsp {

struct Resolved {
    identity::Hash hash;
    std::string name;
    std::string kind;
    std::string signature;
    std::string source;
    identity::Effects effects;
    /// None if only a codebase has it.
    std::vector<Place> places;
};

/// Where the codebase of `document` is sought from.
std::string folder_for(const Project& project, const Document& document);
/// It sees unsaved buffers, and the codebase nearest to `folder`.
identity::Hasher hasher_for(Project& project, const std::string& folder);

/// The hashes that start with `prefix`: those of the project's functions and classes, and those in
/// the codebases of its files and roots.
std::vector<Resolved> resolve(Project& project, const identity::HashPrefix& prefix);

}  // namespace caspian::cli::lsp
