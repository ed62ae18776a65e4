#include "cli/repl/session_commands.hpp"

#include <algorithm>

#include "cli/console_host.hpp"
#include "cli/text.hpp"

namespace caspian::cli {

namespace {

std::string path_in(std::string_view operand) {
    const bool is_quoted = operand.size() >= 2 && operand.front() == operand.back() &&
                           (operand.front() == '\'' || operand.front() == '"');
    if (is_quoted) return std::string(operand.substr(1, operand.size() - 2));
    const std::optional<std::string> home = environment_variable("HOME");
    if (home && operand.starts_with("~/")) return concat(*home, operand.substr(1));
    return std::string(operand);
}

}  // namespace

std::optional<SessionCommand> parse_session_command(std::string_view line) {
    line = trim(line);
    if (!line.starts_with(':')) return std::nullopt;
    const std::size_t end = std::min(line.find_first_of(" \t"), line.size());
    const std::string_view name = line.substr(1, end - 1);
    if (std::ranges::count(session_commands, name) == 0) return std::nullopt;

    const std::string_view operand = trim(line.substr(end));
    const std::size_t after_operator = operand.find_first_not_of("=!<>+*|&?");
    const bool is_code = name == "help" || name == "quit"
                             ? !operand.empty() && !operand.starts_with('#')
                             : !operand.empty() && after_operator != 0;
    if (is_code) return std::nullopt;
    return SessionCommand{std::string(name), path_in(operand)};
}

}  // namespace caspian::cli
