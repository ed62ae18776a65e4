// The commands and globals that exist, and what to say about one that does not.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace caspian::syntax {

bool is_known_command(std::string_view name);
/// Here and below, a global's name has no `%`.
bool is_known_global(std::string_view name);
/// Whether it shapes statements in another language, as `try` and `let` do.
bool is_foreign_keyword(std::string_view name);

std::vector<std::string_view> keywords_and_commands();
std::vector<std::string_view> global_names();

std::string unknown_command_message(std::string_view name);
std::string unknown_global_message(std::string_view name);

}  // namespace caspian::syntax
