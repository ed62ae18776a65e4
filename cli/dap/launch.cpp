#include "cli/dap/launch.hpp"

#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/code/stored_code.hpp"
#include "cli/program.hpp"
#include "cli/run_flags.hpp"
#include "cli/runner.hpp"
#include "cli/status.hpp"
#include "cli/text.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/restore.hpp"

namespace caspian::cli::dap {

namespace {

namespace fs = std::filesystem;
using protocol::Field;
using protocol::Refusal;

constexpr std::uint64_t max_input_bytes = std::uint64_t{1} << 30U;

/// The arguments that are options of `caspian run`, which checks them.
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> run_options{{
    {"allowFsRead", "--allow-fs-read"},
    {"allowFs", "--allow-fs"},
    {"allowEnv", "--allow-env"},
    {"maxSteps", "--max-steps"},
    {"maxMemory", "--max-memory"},
    {"maxDepth", "--max-depth"},
    {"seed", "--seed"},
    {"now", "--now"},
}};

std::vector<std::string> option_words(const Field& arguments) {
    std::vector<std::string> words;
    for (const auto& [name, option] : run_options) {
        const Field given = arguments[std::string(name)];
        if (!given) continue;
        if (name == "allowEnv" && given.json().is_boolean()) {
            if (given.flag_or(false)) words.emplace_back(option);
            continue;
        }
        const bool is_list = name.starts_with("allow") && given.json().is_array();
        for (const Field& value : is_list ? given.items() : std::vector{given}) {
            const bool is_number = value && value.json().is_number();
            words.push_back(concat(option, "=", is_number ? value.json().dump() : value.text()));
        }
    }
    return words;
}

/// A message about an option, in terms of the argument that stands for it.
std::string in_launch_terms(std::string message) {
    message.resize(std::min(message.size(), message.find('\n')));
    for (const auto& [name, option] : run_options) {
        if (message.starts_with(option)) message.replace(0, option.size(), concat("`", name, "`"));
    }
    return message;
}

/// Standard input carries the protocol.
std::string path_in(const Field& field) {
    const std::string& path = field.text();
    if (path.empty() || path == "-" || path.find('\0') != std::string::npos) {
        field.reject("the path of a file");
    }
    std::error_code ignored;
    if (fs::is_other(path, ignored)) field.reject("a regular file");
    return path;
}

void change_folder(const std::string& folder) {
    std::error_code error;
    fs::current_path(folder, error);
    if (error) throw Refusal(concat("cannot work in '", folder, "': ", error.message()));
}

void set_environment(const Field& given) {
    if (!given) return;
    if (!given.json().is_object()) given.reject("an object");
    for (const auto& entry : given.json().items()) {
        const Field value = given[entry.key()];
        const char* name = entry.key().c_str();
        if ((value ? setenv(name, value.text().c_str(), 1) : unsetenv(name)) != 0) {
            throw Refusal(concat("`env` has '", entry.key(), "', which is no variable's name"));
        }
    }
}

std::string input_of(const Field& arguments) {
    if (!arguments["inputFile"]) return arguments["input"].text_or("");
    if (arguments["input"]) throw Refusal("give `input` or `inputFile`, not both");
    return read_file(path_in(arguments["inputFile"]), max_input_bytes, "a program's input");
}

/// A snapshot has its files' paths as they were typed, most often in the folder where it lies.
void go_to_sources(const SavedState& state) {
    const fs::path main = state.image.srcs.empty() ? "" : state.image.srcs.front();
    std::error_code ignored;
    if (!fs::exists(main, ignored) && fs::exists(folder_of(state.path) / main, ignored)) {
        change_folder(folder_of(state.path));
    }
}

/// The source of a bare snapshot, which holds none.
Script code_for(const SavedState& state, std::optional<Script> given) {
    if (given) return std::move(*given);
    if (state.image.srcs.empty() || !text_on_disk(state.image.srcs.front())) {
        throw Refusal(state.path +
                      " is a bare snapshot, which holds no code; give it as `program`");
    }
    return read_script(state.image.srcs.front());
}

void restore_into(vm::Engine& engine, const SavedState& state, std::optional<Script> code) {
    try {
        if (!code) return snapshot::restore(engine, state.image);
        snapshot::restore_bare(engine, state.image, std::move(code->path), std::move(code->text));
    } catch (const snapshot::Invalid& fault) {
        throw Refusal(concat("cannot open ", state.path, ": ", fault.what()));
    }
}

}  // namespace

Launched launch(const Field& arguments) {
    if (!arguments["program"] && !arguments["snapshot"]) {
        throw Refusal("give `program`, the file to run, or `snapshot`, the state to open");
    }
    if (!arguments["cwd"].text_or("").empty()) change_folder(arguments["cwd"].text());
    set_environment(arguments["env"]);

    Options parser("dap", "", option_words(arguments));
    RunFlags flags(parser);
    std::vector<std::string> no_operands;
    parser.operands("FILE", no_operands, "");
    vm::Options options;
    std::optional<double> fixed_time;
    try {
        parser.parse();
        options = flags.engine_options();
        fixed_time = flags.fixed_time();
    } catch (const Exit& exit) {
        throw Refusal(in_launch_terms(exit.what()));
    }
    for (const Field& word : arguments["args"].items()) options.arguments.push_back(word.text());
    std::string input = input_of(arguments);

    std::optional<Script> script;
    if (arguments["program"]) script = read_script(path_in(arguments["program"]));
    std::optional<SavedState> state;
    if (arguments["snapshot"]) {
        state = read_saved_state(fs::absolute(path_in(arguments["snapshot"])));
        if (!script && !arguments["cwd"]) go_to_sources(*state);
        if (state->image.resume) {
            script.reset();
        } else {
            script = code_for(*state, std::move(script));
        }
    }
    if (script) {
        options.permissions.import_folder = script->folder();
    } else if (state && !state->image.srcs.empty()) {
        options.permissions.import_folder =
            import_folder_for(state->image.srcs.front(), folder_of(state->path));
    }
    options.stored_code = stored_code_near(options.permissions.import_folder);

    Launched launched;
    launched.is_snapshot = state.has_value();
    launched.is_debugged = !arguments["noDebug"].flag_or(false);
    launched.stops_on_entry =
        launched.is_debugged && arguments["stopOnEntry"].flag_or(launched.is_snapshot);
    launched.debuggee =
        std::make_unique<Debuggee>(ReplayHost(std::move(input), fixed_time, launched.is_debugged),
                                   std::move(options), launched.is_debugged);
    vm::Engine& engine = launched.debuggee->engine();
    if (state) {
        restore_into(engine, *state, std::move(script));
    } else if (script) {
        engine.start(std::move(script->path), std::move(script->text));
    }
    try {
        if (arguments["value"]) engine.supply(arguments["value"].json().dump());
    } catch (const std::invalid_argument& error) {
        throw Refusal(concat("cannot use `value`: ", error.what()));
    }
    launched.debuggee->begin();
    return launched;
}

}  // namespace caspian::cli::dap
