// What can be written at a place.
#pragma once

#include <string>
#include <vector>

#include "cli/lsp/description.hpp"

namespace caspian::cli::lsp {

struct Suggestion {
    /// With its sigil.
    std::string text;
    Sort sort = Sort::Variable;
    std::string detail;
};

struct Suggestions {
    /// What has been typed of the name, which a suggestion replaces.
    Range typed;
    std::vector<Suggestion> items;
};

/// `document` need not parse.
Suggestions suggest(Project& project, const Document& document, Offset cursor);

}  // namespace caspian::cli::lsp
