// Text to a hashed document: the entry to the interface language.
#pragma once

#include <string_view>
#include <vector>

#include "engine/interface/document.hpp"
#include "engine/syntax/parse.hpp"

namespace caspian::interface {

/// Of types written inside each other. Types that name each other have no such limit.
inline constexpr int max_nesting = 200;

struct Reading {
    /// Empty unless `ok()`.
    Document document;
    /// In text order. Reading ends at a fault of grammar, but goes on past faults in names.
    std::vector<syntax::Diagnostic> errors;

    bool ok() const { return errors.empty(); }
};

/// Takes any bytes.
Reading read(std::string_view text);

}  // namespace caspian::interface
