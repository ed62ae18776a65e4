// Adding files to a codebase, and carrying a change to the code that depends on it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

struct SourceFile {
    /// Its imports are relative to this.
    std::string path;
    /// Decoded.
    std::string text;
};

/// What became of a name.
struct NameChange {
    enum class Kind : std::uint8_t { Added, Changed, Unchanged, Carried };
    Kind kind = Kind::Added;
    std::string name;
    Hash hash;
    std::optional<Hash> before{};
};

/// Stores the files and all that they import, and points the files' names at what they define. A
/// definition of an imported file gets its name only if no other file has that. With `carries`,
/// whatever used an earlier version is rewritten to use the new one.
std::vector<NameChange> add_files(Codebase& codebase, const std::vector<SourceFile>& files,
                                  bool carries);

/// Rewrites whatever uses an earlier version of `name` to use the present one.
std::vector<NameChange> carry_name(Codebase& codebase, const std::string& name);

/// Rewrites whatever uses `old_word` to use `new_word`. If the first is a name, that moves too.
std::vector<NameChange> replace(Codebase& codebase, const std::string& old_word,
                                const std::string& new_word);

}  // namespace caspian::store
