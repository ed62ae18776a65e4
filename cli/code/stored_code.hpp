// `%('#hash')` for the commands that run, check or hash programs.
//
// The codebase is the nearest from `folder` upward, or else from the current folder. It is opened
// only when a hash is first asked for.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "codebase/identity/imports.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/vm/host.hpp"

namespace caspian::cli {

/// For `vm::Options::stored_code`.
std::function<vm::StoredCode(std::string_view)> stored_code_near(const std::string& folder);

/// `imports`, with the codebase behind it.
identity::Imports with_codebase_near(const std::string& folder, identity::Imports imports);

/// One for each `%('#…')` that would raise.
std::vector<syntax::Diagnostic> unknown_hashes(const std::string& folder, const syntax::Tree& tree);

}  // namespace caspian::cli
