// The answers to the requests about code. Each throws `protocol::Refusal` for wrong parameters.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/lsp/project.hpp"
#include "cli/protocol/fields.hpp"

namespace caspian::cli::lsp {

using protocol::Field;
using protocol::Json;

/// What the client said that it can show.
struct Abilities {
    bool markdown = false;
    bool nested_symbols = false;
};

struct Request {
    Project& project;
    Abilities abilities;
    Field parameters;

    /// The one that `textDocument` names.
    const Document& document() const;
    /// Where `position` is in it.
    Offset cursor() const;
};

Position position_in(const Field& field);
Json range_json(const Document& document, Range range);
Json location_json(const Document& document, Range range);

Json diagnostics_of(const Project& project, const Document& document);

Json definition(const Request& request);
Json references(const Request& request);
Json completion(const Request& request);
Json document_symbols(const Request& request);
Json workspace_symbols(const Request& request);
Json hover(const Request& request);
Json resolve_hash(const Request& request);

/// Where the code of that hash is written in the project, as locations.
Json locations_of_hash(Project& project, std::string_view typed);

}  // namespace caspian::cli::lsp
