// A project's definitions by hash, with their texts, names and history, in `.caspian/`.
//
// Every text's links lead to stored texts, and every name does. The design follows the codebases of
// Unison and Blood.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "codebase/identity/effects.hpp"
#include "codebase/identity/imports.hpp"
#include "codebase/store/database.hpp"
#include "codebase/store/text.hpp"

namespace caspian::store {

struct Sealed;

struct Binding {
    std::string name;
    TextId id;
    /// It was defined as `%('#hash')`, so no update moves it.
    bool is_pinned = false;
};

/// A line of a name's history.
struct Event {
    TextId id;
    Hash hash;
    std::string origin;
    std::string action;
    std::int64_t time = 0;
};

/// Without its `#`, a shorter word is more likely a misspelt name than a hash.
inline constexpr std::size_t least_bare_digits = 4;

/// The nearest folder from `folder` upward that holds a codebase.
std::optional<std::string> find_root(const std::string& folder);
std::string database_path(const std::string& root);

class Codebase {
public:
    /// Creates it, or migrates it, if need be.
    explicit Codebase(std::string root);

    const std::string& root() const { return root_; }
    /// Where a migration has just left the old file; else empty.
    const std::string& backup() const { return backup_; }
    Database& database() { return database_; }

    // All else happens within one of these transactions.
    void read(const std::function<void()>& work);
    void write(const std::function<void()>& work);

    bool has(const TextId& id);
    /// It lasts until the next transaction starts.
    const Text& text(const TextId& id);
    FindText finder() {
        return [this](const TextId& id) -> const Text& { return text(id); };
    }
    /// In the order in which they were stored.
    std::vector<TextId> all_texts();
    std::vector<TextId> kin_of(const Text& text);
    /// The text that `%('#hash')` gives.
    TextId first_text(const Hash& hash);
    /// What to write in `%('…')` for this very text: its hash if that gives it, else its ID.
    std::string reference_to(const Text& text);
    /// `roots`, and all that their links reach; with `firsts`, also the first text of each hash.
    std::vector<TextId> closure(const std::vector<TextId>& roots, bool firsts = false);
    /// The texts that depend directly on any text with that hash.
    std::vector<TextId> dependents(const Hash& hash);
    /// The top level of a module that exports an interface, if that does work; else null.
    const Text* program_of(const Text& module);
    std::string canonical_bytes(const Hash& hash);
    identity::Effects effects(const Hash& hash);

    /// By name.
    std::vector<Binding> bindings();
    std::optional<Binding> binding(const std::string& name);
    /// Those that are not pinned first.
    std::vector<std::string> names_of(const TextId& id);
    /// Those that code can spell.
    std::vector<std::string> variables_of(const Text& text);
    /// Its name; else its name as written, with the start of its hash if that is now another's.
    std::string label(const Text& text);
    /// Oldest first.
    std::vector<Event> history(const std::string& name);

    /// The text for `%(typed)`.
    const Text& imported(std::string_view typed);
    /// What the hasher needs to know of that.
    identity::Stored stored(const identity::HashPrefix& prefix);
    /// By a name, or by a hash or its first digits. Of a hash's texts it prefers one with a name.
    const Text& resolve(std::string_view word);
    std::vector<Hash> hashes_with(const identity::HashPrefix& prefix);

    /// Refuses a tree that differs from the one stored under its hash.
    void put(const Sealed& sealed);
    void bind(const Binding& binding, std::string_view action);
    void rename(const std::string& from, const std::string& to);

private:
    void put_text(const Text& text);
    void record(const std::string& name, const Text& text, std::string_view action);

    std::string root_;
    Database database_;
    std::string backup_;
    std::unordered_map<TextId, Text> texts_;
};

/// Without a leading `$` or `&`.
std::string bare_name(std::string_view word);
std::int64_t seconds_now();

}  // namespace caspian::store
