// Chooses the command, and turns every way that it can end into an exit status.

#include <csignal>
#include <new>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "engine/syntax/nearest_name.hpp"

namespace caspian::cli {

namespace {

std::string overview() {
    constexpr std::size_t name_column = 12;
    std::string text = "Usage: caspian COMMAND [OPTION...] [ARG...]\n\nCommands:\n";
    for (const Command& command : commands) {
        text.append("  ").append(command.name).append(name_column - command.name.size(), ' ');
        text.append(command.summary).append("\n");
    }
    return text +
           "\nOptions:\n"
           "  -h, --help  Show this help; after a command, that command's\n"
           "  --version   Show the version\n"
           "\nExample:\n"
           "  caspian inspect state.json\n";
}

[[noreturn]] void reject_command(const std::string& name) {
    std::vector<std::string_view> names;
    names.reserve(commands.size());
    for (const Command& command : commands) names.push_back(command.name);
    std::string message = name.starts_with('-') ? "unknown option '" : "unknown command '";
    message += name + "'";
    if (const auto nearest = syntax::nearest_name(name, names)) {
        message += "; did you mean '" + *nearest + "'?";
    }
    throw Exit(status::bad_input, message + "\nSee 'caspian --help'.");
}

int dispatch(const std::vector<std::string>& arguments) {
    if (arguments.empty()) {
        print_error(overview());
        return status::bad_input;
    }
    const std::string& name = arguments.front();
    for (const Command& command : commands) {
        if (command.name != name) continue;
        Options options(name, std::string(command.summary),
                        {arguments.begin() + 1, arguments.end()});
        return command.run(options);
    }
    if (name == "--version") {
        print("caspian " CASPIAN_VERSION "\n");
    } else if (name == "--help" || name == "-h" || name == "help") {
        print(overview());
    } else {
        reject_command(name);
    }
    return status::success;
}

int report(int status, std::string_view message) {
    if (message.empty()) return status;
    print_error(Palette(stderr).paint(Style::Red, "caspian:") + " " + std::string(message) + "\n");
    return status;
}

template <typename Step>
int status_of(Step step) {
    try {
        return step();
    } catch (const Exit& exit) {
        return report(exit.status(), exit.what());
    } catch (const std::bad_alloc&) {
        return report(status::limit_reached, "out of memory");
    } catch (const std::exception& error) {
        return report(status::bad_input, error.what());
    }
}

}  // namespace

}  // namespace caspian::cli

int main(int argc, char** argv) {
    using namespace caspian::cli;
    // A closed pipe or a file size limit then fails the write instead of killing the process.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);

    const int outcome = status_of([&] { return dispatch({argv + 1, argv + argc}); });
    return status_of([&] {
        flush_output();
        return outcome;
    });
}
