// `caspian code`: chooses the subcommand.
#include <algorithm>
#include <filesystem>

#include "cli/code/subcommands.hpp"
#include "cli/commands.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "codebase/store/errors.hpp"
#include "engine/syntax/nearest_name.hpp"

namespace caspian::cli {

namespace code {

std::string project_root() {
    if (std::optional<std::string> root = store::find_root(".")) return std::move(*root);
    throw Exit(status::bad_input,
               "there is no codebase in this folder or above it; `caspian code init` makes one");
}

std::unique_ptr<store::Codebase> open_codebase(const std::string& root) {
    auto codebase = std::make_unique<store::Codebase>(root);
    if (!codebase->backup().empty()) {
        print_problem("migrated the codebase; the old one is kept as " + codebase->backup());
    }
    return codebase;
}

std::string counted(std::size_t count, std::string_view noun) {
    return concat(std::to_string(count), " ", noun, count == 1 ? "" : "s");
}

void print_object(const std::function<void(snapshot::JsonWriter&)>& members) {
    snapshot::JsonWriter json(print);
    json.object(snapshot::Layout::Lines, [&] { members(json); });
    json.finish();
}

void write_strings(snapshot::JsonWriter& json, const std::vector<std::string>& strings) {
    json.array(snapshot::Layout::OneLine, [&] {
        for (const std::string& text : strings) json.string(text);
    });
}

}  // namespace code

namespace {

constexpr std::array code_subcommands{
    Command{"init", "Make a codebase in .caspian/", code::init},
    Command{"add", "Store the definitions of files, and name them", code::add},
    Command{"list", "List the names and their hashes", code::list},
    Command{"find", "Search by part of a name, or by the start of a hash", code::find},
    Command{"view", "Show definitions, with current names", code::view},
    Command{"run", "Call a function or run a program", code::run},
    Command{"deps", "List what a definition uses", code::deps},
    Command{"dependents", "List what uses a definition", code::dependents},
    Command{"rename", "Change a name; no hash changes", code::rename},
    Command{"history", "List the hashes that a name has had", code::history},
    Command{"diff", "Compare the structure of two definitions", code::diff},
    Command{"update", "Carry a changed definition to its dependents", code::update},
    Command{"gc", "Remove what is neither named, reachable nor recent", code::gc},
    Command{"export", "Print source that runs and hashes the same", code::export_source},
    Command{"verify", "Rehash everything", code::verify},
    Command{"format-version", "Show the codebase's format", code::format_version},
    Command{"push", "Send missing definitions to a folder or URL", code::push},
    Command{"pull", "Fetch missing definitions from a folder or URL", code::pull},
};

std::string code_overview() {
    constexpr std::size_t name_column = 16;
    std::string text =
        "Keep definitions by hash, in .caspian/ at the project's root\n"
        "Usage: caspian code COMMAND [OPTION...] [ARG...]\n\nCommands:\n";
    for (const Command& command : code_subcommands) {
        text.append("  ").append(command.name).append(name_column - command.name.size(), ' ');
        text.append(command.summary).append("\n");
    }
    return text +
           "\nEach has --help and --json. A shell needs quotes around a hash with its `#`.\n"
           "\nExamples:\n"
           "  caspian code init\n"
           "  caspian code add lib.casp\n"
           "  caspian code view '#4kq7'\n";
}

}  // namespace

int code_command(Options& options) {
    const std::vector<std::string>& words = options.unparsed();
    if (words.empty()) {
        print_error(code_overview());
        return status::bad_input;
    }
    const std::string& name = words.front();
    if (name == "--help" || name == "-h" || name == "help") {
        print(code_overview());
        return status::success;
    }
    const auto* command = std::ranges::find(code_subcommands, name, &Command::name);
    if (command == code_subcommands.end()) {
        std::vector<std::string_view> names;
        names.reserve(code_subcommands.size());
        for (const Command& known : code_subcommands) names.push_back(known.name);
        const auto nearest = syntax::nearest_name(name, names);
        options.usage_error("unknown command '" + name + "'" +
                            (nearest ? "; did you mean '" + *nearest + "'?" : ""));
    }
    Options own("code " + name, std::string(command->summary), {words.begin() + 1, words.end()});
    try {
        return command->run(own);
    } catch (const store::Rejected& fault) {
        throw Exit(status::failure, fault.what());
    }
}

}  // namespace caspian::cli
