// What one file's text says about its definitions: enough to follow what a program reaches, and to
// tell whether that has changed, without parsing the file again. It depends on no other file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codebase/identity/hash.hpp"

namespace caspian::cache {

using identity::Hash;

/// An import by a path that is written out.
struct Link {
    std::string path;
    /// What is then picked, as in `$lib.inner.f`.
    std::vector<std::string> members;
    /// False if the import only runs the file. Else a module that is left when the members are used
    /// up may go anywhere, and so reaches all of its file.
    bool gives_value = true;

    auto operator<=>(const Link&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// A definition, or a file's top level.
struct Part {
    enum Trait : std::uint8_t {
        /// It names `%fs`, `%env` or `%now`, or imports by hash or by a computed path.
        Outside = 1,
        /// It may pass an argument by name, and so tell parameters' names apart.
        PassesNames = 2,
        /// It may read an error's message, which quotes names and spellings.
        Catches = 4,
        /// It may read an error's lines.
        ReadsStack = 8,
    };

    std::string name;
    std::uint8_t traits = 0;
    /// Its canonical form with other definitions by name, and the names that its values print with.
    Hash meaning;
    // What only some programs can observe.
    Hash parameters;
    Hash wording;
    Hash positions;

    /// Places in `Outline::parts`.
    std::vector<std::uint32_t> uses;
    /// For `$lib = %('./lib.casp')`, the one link, which gives no value.
    std::vector<Link> links;
    bool is_module = false;
};

struct Outline {
    /// The top level, then the definitions in text order. Empty if the file has a syntax error.
    std::vector<Part> parts;
};

/// `text` comes from `decode_text`.
Outline outline_of(std::string text);

std::string write_outline(const Outline& outline);
/// Takes any bytes, and gives nothing unless they are an outline whose places are in range.
std::optional<Outline> read_outline(std::string_view bytes);

}  // namespace caspian::cache
