// The file that `%('#hash')` runs, in the form that engine/vm/stored_files.hpp asks for.
//
// A file holds one recursion group and imports the rest by hash, so a class is made once however
// it is reached. Definitions have their names as written, so a rename changes no program's output.
#pragma once

#include <string>
#include <string_view>

#include "codebase/store/codebase.hpp"

namespace caspian::store {

struct StoredFile {
    /// In full, with the `#`.
    std::string reference;
    std::string source;
};

/// Throws `Error`.
StoredFile stored_file(Codebase& codebase, std::string_view typed);

/// The same for a top level, to run as the main file.
std::string program_source(Codebase& codebase, const Text& top_level);

}  // namespace caspian::store
