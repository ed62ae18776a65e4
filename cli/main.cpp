// Chooses the command, and turns every way that it can end into an exit status.

#include <malloc.h>

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <new>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/vm/engine.hpp"
#include "gc/errors.hpp"

namespace caspian::cli {

namespace {

std::string overview() {
    constexpr std::size_t name_column = 12;
    std::string text =
        "Usage: caspian [OPTION...] FILE [ARG...]\n"
        "       caspian [OPTION...] -e CODE [ARG...]\n"
        "       caspian COMMAND [OPTION...] [ARG...]\n\nCommands:\n";
    for (const Command& command : commands) {
        text.append("  ").append(command.name).append(name_column - command.name.size(), ' ');
        text.append(command.summary).append("\n");
    }
    return text +
           "\nOptions:\n"
           "  -h, --help  Show this help; after a command, that command's\n"
           "  --version   Show the version\n"
           "\nExamples:\n"
           "  caspian main.casp\n"
           "  caspian dump -o state.json main.casp\n"
           "  caspian inspect state.json\n";
}

/// A bare word that names no file was meant as a command.
void reject_unknown_command(const std::string& word) {
    if (word.starts_with('-') || word.find_first_of("./") != std::string::npos) return;
    if (access(word.c_str(), F_OK) == 0) return;
    std::vector<std::string_view> names;
    names.reserve(commands.size());
    for (const Command& command : commands) names.push_back(command.name);
    std::string message = "unknown command '" + word + "', and no file has that name";
    if (const auto nearest = syntax::nearest_name(word, names)) {
        message += "; did you mean '" + *nearest + "'?";
    }
    throw Exit(status::bad_input, message + "\nSee 'caspian --help'.");
}

const Command* command_named(std::string_view name) {
    const auto* found = std::ranges::find(commands, name, &Command::name);
    return found == commands.end() ? nullptr : found;
}

int invoke(const Command& command, std::vector<std::string> arguments) {
    Options options(std::string(command.name), std::string(command.summary), std::move(arguments));
    return command.run(options);
}

int dispatch(const std::vector<std::string>& arguments) {
    if (arguments.empty()) {
        if (isatty(STDIN_FILENO) != 0) return invoke(*command_named("repl"), {});
        print_error(overview());
        return status::bad_input;
    }
    const std::string& first = arguments.front();
    if (const Command* command = command_named(first)) {
        return invoke(*command, {arguments.begin() + 1, arguments.end()});
    }
    if (first == "--version") {
        print("caspian " CASPIAN_VERSION "\n");
        return status::success;
    }
    if (first == "--help" || first == "-h" || first == "help") {
        if (const Command* topic = command_named(arguments.back())) return invoke(*topic, {"-h"});
        print(overview());
        return status::success;
    }
    reject_unknown_command(first);
    return invoke(*command_named("run"), arguments);
}

int report(int status, std::string_view message) {
    if (message.empty()) return status;
    print_problem(message);
    return status;
}

template <typename Step>
int status_of(Step step) {
    try {
        return step();
    } catch (const Exit& exit) {
        return report(exit.status(), exit.what());
    } catch (const vm::SyntaxFailure& failure) {
        print_error(failure.report);
        return status::failure;
    } catch (const gc::MemoryLimit&) {
        return report(status::limit_reached, "the memory limit was reached; --max-memory sets it");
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

    // A loop that builds and drops a large array would otherwise fault its pages in on every pass.
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
    mallopt(M_MMAP_THRESHOLD, 2 << 20);

    const int outcome = status_of([&] { return dispatch({argv + 1, argv + argc}); });
    return status_of([&] {
        flush_output();
        return outcome;
    });
}
