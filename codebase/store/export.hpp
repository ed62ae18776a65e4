// From a codebase back to one file of source.
#pragma once

#include <string>
#include <vector>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

struct Export {
    std::string source;
    /// What the reader should know: code that was left out, or that is imported by hash.
    std::vector<std::string> notes;
};

/// The definitions that `words` name, or all named ones if there are none, with all that they need.
/// A file has one top level, so a program is included if it is the only one; the same goes for
/// an `exports`.
Export export_source(Codebase& codebase, const std::vector<std::string>& words);

}  // namespace caspian::store
