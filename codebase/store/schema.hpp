// The tables of a codebase, as the steps that lead from each format to the next.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "codebase/store/database.hpp"

namespace caspian::store {

/// Takes a database to the next format. An empty one has format 0.
using Migration = void (*)(Database&);

/// A released step never changes: a new format adds one.
std::span<const Migration> migrations();

std::int64_t format_of(Database& database);

/// Runs the steps that the database lacks in one transaction, after copying it to the file whose
/// path is returned. That is empty if it was new or up to date. Refuses a newer format.
std::string migrate(Database& database, std::span<const Migration> steps = migrations());

}  // namespace caspian::store
