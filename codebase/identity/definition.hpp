// What is known of one hashed piece of code.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codebase/identity/effects.hpp"
#include "codebase/identity/hash.hpp"
#include "engine/syntax/source.hpp"
#include "engine/syntax/tree.hpp"

namespace caspian::identity {

/// A file without syntax errors, which someone else owns. Files are told apart by their trees.
struct File {
    const syntax::Source* source = nullptr;
    const syntax::Tree* tree = nullptr;
};

struct Range {
    syntax::Offset begin = 0;
    syntax::Offset end = 0;
};

enum class Kind : std::uint8_t {
    Function,
    Class,
    /// `$lib = %('./lib.casp')`, which has the hash and bytes of that file's `Module`; or an import
    /// by a computed path, which is hashed as written.
    Import,
    /// `$f = %('#hash')`, which has that hash and no bytes. Elsewhere in code, `%('#hash')` is an
    /// alias without a name.
    Alias,
    /// What running a file does: its statements, but for those that only make a function or class.
    TopLevel,
    /// A file as a value: its top level, and every definition under its name.
    Module,
};

/// What a run can observe and the hash leaves out. Equal hashes and fingerprints mean equal runs.
struct Fingerprint {
    /// Names of locals, parameters, definitions and files; spellings that messages quote; and how
    /// far the top level has run when each definition is made. Comments and layout count only
    /// inside the receiver of a call, which is what messages quote.
    Hash names;
    /// Lines and columns, which traces show. The report of an uncaught error also quotes its line.
    Hash positions;

    bool operator==(const Fingerprint&) const = default;
};

struct Definition;

/// A place where code names a definition, its own included.
struct Use {
    enum class Form : std::uint8_t {
        Variable,     // `$f`, also in a string
        Callee,       // `&f`
        Handle,       // `$$f`
        OfModule,     // `%module.f`
        MemberCall,   // `$lib.f`, which calls a function; any arguments follow the range
        MemberValue,  // `$lib.node`, which gives a class or module
        Import,       // `%('#hash')`; or `%('./lib.casp')`, for its top level or module
    };
    Form form = Form::Variable;
    /// All of what is shown above. That of a member may hold an `Import` use.
    Range range;
    /// The last name in it, without a sigil; empty for an `Import`.
    Range name;
    const Definition* target = nullptr;
};

struct Definition {
    Kind kind = Kind::Function;
    /// Empty for a top level, a module and an alias within code.
    std::string name;
    File file;
    /// The `syntax::Function`, the `syntax::Class` or the import; else the file's function.
    const syntax::Node* node = nullptr;
    /// The statement that defines it, and the name in that, without a sigil.
    Range range;
    Range name_range;
    /// Where the comment lines directly above it start; `range.begin` if there are none.
    syntax::Offset comments_begin = 0;
    /// Of a function, without sigils. `node` has their details.
    std::vector<std::string> parameters;

    /// Absent if something that it needs is unavailable.
    std::optional<Hash> hash;
    /// Then why, as `file:line:column: cause`.
    std::string problem;
    /// The canonical bytes of its recursion group, shared by the members, and its place there.
    /// Most groups have one member. Null for an alias and when there is no hash.
    std::shared_ptr<const std::string> group;
    std::uint32_t place = 0;

    /// Its own text alone, with other definitions numbered in order of first use. It needs no
    /// import and survives any rename, but misses a change from calling `&a` to calling `&b`.
    Hash shape;
    /// The shape and the names of those others: it changes with the meaning of its own text, or
    /// when something that it names is renamed, but never with a dependency's code.
    Hash shallow;

    /// These two cover everything that it reaches.
    Effects effects;
    Fingerprint fingerprint;
    /// Direct ones, in order of first use, members of its group included but not itself. Where an
    /// import is used as a value, the dependency is that file's `Module`.
    std::vector<const Definition*> dependencies;
    /// In text order.
    std::vector<Use> uses;
    /// The top-level variables that a class's parents, defaults or handler use, or an import's
    /// path. With any, it depends on its file's `TopLevel` and cannot be taken out of that file.
    std::vector<const syntax::Variable*> captures;

    /// What `hash` is the BLAKE3 of; empty if `group` is null.
    std::string canonical_bytes() const;
};

}  // namespace caspian::identity
