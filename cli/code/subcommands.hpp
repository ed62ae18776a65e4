// The subcommands of `caspian code`, and what they share.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/options.hpp"
#include "codebase/store/codebase.hpp"
#include "snapshot/json_writer.hpp"

namespace caspian::cli::code {

// editing.cpp
int init(Options& options);
int add(Options& options);
int update(Options& options);
int rename(Options& options);
// listing.cpp
int list(Options& options);
int find(Options& options);
int deps(Options& options);
int dependents(Options& options);
int history(Options& options);
// reading.cpp
int view(Options& options);
int diff(Options& options);
int export_source(Options& options);
int run(Options& options);
// upkeep.cpp
int gc(Options& options);
int verify(Options& options);
int format_version(Options& options);
// sharing.cpp
int push(Options& options);
int pull(Options& options);

inline constexpr const char* name_help = "A name, or a hash or its first digits";

/// The project's root, from the current folder upward. Throws Exit if there is none.
std::string project_root();
std::unique_ptr<store::Codebase> open_codebase(const std::string& root = project_root());

/// As in `1 definition` and `2 definitions`.
std::string counted(std::size_t count, std::string_view noun);

/// Prints one JSON object, whose members `members` writes.
void print_object(const std::function<void(snapshot::JsonWriter&)>& members);
void write_strings(snapshot::JsonWriter& json, const std::vector<std::string>& strings);

}  // namespace caspian::cli::code
