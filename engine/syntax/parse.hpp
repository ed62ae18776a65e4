// Text to resolved tree: the one entry to the syntax folder.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/syntax/source.hpp"
#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

inline constexpr int max_nesting = 1000;

struct Diagnostic {
    enum class Kind : std::uint8_t {
        SyntaxError,  // the file cannot run
        UnknownName,  // raises only if it is reached
        Warning,
    };
    Kind kind = Kind::SyntaxError;
    Offset at = 0;
    std::string message;
    /// The text ends too soon, and further lines could mend that.
    bool wants_more = false;
};

struct Parsed {
    /// Fit to compile only if `ok()`.
    Tree tree;
    /// Every syntax error, in text order.
    std::vector<Diagnostic> errors;

    bool ok() const { return errors.empty(); }
};

/// With `earlier`, the text is an input of a session.
Parsed parse(const Source& source, const EarlierNames* earlier = nullptr);

/// `file:line:column: error: message`, then the excerpt.
std::string format(const Source& source, const Diagnostic& diagnostic);

}  // namespace caspian::syntax
