// The files that have been met and the pieces of code in them, which are encoded only when reached.
#pragma once

#include <deque>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "codebase/identity/imports.hpp"
#include "engine/interface/declarations.hpp"

namespace caspian::identity {

struct FileUnits;
struct Unit;

/// A tree in canonical form, but for its references.
struct Draft {
    struct Hole {
        std::size_t offset = 0;
        Unit* target = nullptr;
    };
    std::string bytes;
    std::vector<Hole> holes;
};

struct Unit : Definition {
    FileUnits* home = nullptr;
    /// Making it can neither fail nor be noticed, so the top level leaves its statement out.
    bool is_inert = false;
    /// How many statements that are not inert stand before it.
    std::size_t statements_before = 0;
    /// For an alias, whether the store knew it, and as what; or why not.
    std::optional<bool> is_function;
    std::string lookup_failure;
    /// For a top level, those that its import definitions run.
    std::vector<Unit*> runs;

    Draft draft;
    /// Without what it reaches.
    Fingerprint own_fingerprint;

    /// The state of the search for groups; `visit` counts from 1.
    std::uint32_t visit = 0;
    std::uint32_t lowest_visit = 0;
    std::uint32_t position = 0;
    bool is_finished = false;
};

struct FileUnits {
    File file;
    interface::Declarations interfaces;
    std::vector<Unit*> definitions;
    std::unordered_map<std::string_view, Unit*> by_name;
    Unit* top_level = nullptr;
    Unit* module = nullptr;
    /// The top-level variables that are not definitions, numbered in text order.
    std::unordered_map<const syntax::Variable*, std::size_t> variables;
    /// The statements of `top_level`, each with the definition that it makes, if any.
    std::vector<std::pair<const syntax::Node*, Unit*>> statements;
};

/// The text of a string that has no computed part.
std::optional<std::string> constant_text(const syntax::Node& node);
/// Whether `node` imports a file by a path that is written out.
bool imports_file(const syntax::Node& node);
/// Whether it is `%('#…')`.
bool imports_hash(const syntax::Node& node);

class Graph {
public:
    explicit Graph(Imports imports) : imports_(std::move(imports)) {}

    FileUnits& units_of(File file);
    /// What `node`, which `imports_file`, loads. If that is unavailable: null, and `problem` is
    /// set.
    FileUnits* imported(const FileUnits& importer, const syntax::Node& node, std::string& problem);
    /// A nameless alias for `node`, which `imports_hash`.
    Unit& alias(FileUnits& home, const syntax::Node& node);
    /// Asks the store about an alias, once.
    void look_up(Unit& alias) const;
    /// Hashes `root` and all that it reaches.
    const Unit& finish(Unit& root);

private:
    Unit& add_unit(FileUnits& home, Kind kind, const syntax::Node& node);
    Unit& add_definition(FileUnits& home, const syntax::Assign& statement, syntax::Offset floor);

    Imports imports_;
    std::deque<Unit> units_;
    std::unordered_map<const syntax::Tree*, FileUnits> files_;
    /// By path: the file, or null and why.
    std::unordered_map<std::string, std::pair<FileUnits*, std::string>> paths_;
    std::uint32_t visits_ = 0;
};

/// `file:line:column: cause`.
std::string problem_at(File file, syntax::Offset at, const std::string& cause);

}  // namespace caspian::identity
