// What Tab offers: variables, their methods, globals and commands.
#pragma once

#include <string_view>

#include "cli/repl/line_source.hpp"
#include "engine/session/session.hpp"

namespace caspian::cli {

/// `before` is the line up to the cursor. No code runs.
Completions complete_name(const vm::Session& session, std::string_view before);

}  // namespace caspian::cli
