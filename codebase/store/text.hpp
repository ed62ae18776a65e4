// A definition as it was written, with links in place of the names of definitions.
//
// A hash can have several texts. Callers may pass arguments by name, and two classes that look
// alike are still two classes, so a link leads to a text and not merely to a hash.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "codebase/identity/hash.hpp"

namespace caspian::store {

using identity::Hash;

/// Covers a text's hash, name and parameter names, and those of the rest of its recursion group.
/// Comments, layout and locals do not count, so a later text replaces one that differs only there.
using TextId = Hash;

/// The numbers of these two belong to the format.
enum class Kind : std::uint8_t {
    Function = 1,
    Class = 2,
    /// `$lib = %(…)` with a computed path.
    Import = 3,
    /// A file's text, without its definitions and its `exports`.
    TopLevel = 4,
    /// A file as a value. Its source is the file's `exports`, if it has one.
    Module = 5,
};

struct Link {
    enum class Form : std::uint8_t {
        Name = 1,      // the definition's own, where it is defined
        Value = 2,     // `$f`
        Callee = 3,    // `&f`
        Call = 4,      // `$f.call`
        Handle = 5,    // `$$f`
        OfModule = 6,  // `%module.f`
        Import = 7,    // `%(…)`
        Place = 8,     // a definition in a top level, which its hash leaves out
        Define = 9,    // one that its hash covers
        Load = 10,     // `$lib = %('./lib.casp')` in a top level
        Home = 11,     // the top level of a module, or of a definition that uses its variables
        Entry = 12,    // a definition of a module
        Path = 13,     // the path of an import with `expects:`, whose rest stays in the source
        Holder = 14,   // the `$lib =` before such an import in a top level
    };
    Form form = Form::Value;
    /// Where it goes in `Text::source`.
    std::uint32_t at = 0;
    TextId target;
    /// It was written as `%('#hash')`, so no update moves it.
    bool is_pinned = false;
    /// The name that a statement or an entry defines.
    std::string name{};

    bool is_statement() const {
        return (form >= Form::Place && form <= Form::Load) || form == Form::Holder;
    }
    bool is_dependency() const { return form != Form::Name && form != Form::Place; }
};

struct Text {
    TextId id;
    Hash hash;
    /// The same for the texts of one recursion group.
    Hash kin;
    Kind kind = Kind::Function;
    /// Of a top level: it only makes definitions, and none of them uses a variable or has an
    /// `expects:`.
    bool is_idle = false;
    /// Its ID covers `origin` too, which keeps it apart from another file's text.
    bool is_twin = false;
    /// As written; for a top level or a module, its `origin`.
    std::string name;
    /// The file, from the project's root.
    std::string origin;
    std::uint32_t line = 1;
    std::string source;
    /// In text order.
    std::vector<Link> links;

    bool is_file() const { return kind == Kind::TopLevel || kind == Kind::Module; }
    bool exports() const { return kind == Kind::Module && !source.empty(); }
    /// The target of its `Home` link, or null.
    const TextId* home() const;
    /// The source, with what `spell` gives for each link.
    std::string fill(const std::function<std::string(const Link&)>& spell) const;
};

struct Parameter {
    /// Without a sigil.
    std::string name;
    /// `*`, `**` or empty.
    std::string stars;
    bool is_optional = false;
};

/// Of a function; else none.
std::vector<Parameter> parameters_of(const Text& text);

/// Throws `Error` if there is no such text. The result stays in place.
using FindText = std::function<const Text&(const TextId&)>;

std::string_view name_of(Kind kind);
/// A link of a form from `Name` to `OfModule`, or a `Path`, as it is written with that name.
std::string spelling(Link::Form form, const std::string& name);
/// Whether that name of a text stands for a whole file, and not for a definition that imports one.
bool names_file(const std::string& name, const Text& text);
/// Whether `$name` can be written. A function's name may also end in `?` or `!`.
bool is_plain_name(std::string_view name);
bool is_function_name(std::string_view name);
/// Whether it is fit to be shown on a line, as the name of a program must be.
bool is_printable_name(std::string_view name);

inline constexpr std::size_t max_text_bytes = std::size_t{256} << 20U;

/// The bytes that a codebase stores and a remote serves.
std::string write_text(const Text& text);
/// Takes any bytes, and throws `Rejected` unless they have the format. `seal` checks the rest.
Text read_text(std::string_view bytes);

}  // namespace caspian::store
