#include "cli/runner.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "cli/code/stored_code.hpp"
#include "cli/interruption.hpp"
#include "cli/status.hpp"
#include "cli/swap/swapping.hpp"
#include "cli/terminal.hpp"
#include "cli/text.hpp"
#include "cli/trace/tracer.hpp"
#include "codebase/swap/old_code.hpp"
#include "embed/saved_image.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_writer.hpp"
#include "snapshot/notation.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/save.hpp"

namespace caspian::cli {

namespace {

namespace fs = std::filesystem;
using Kind = vm::Outcome::Kind;

/// For a program that came from no file.
constexpr const char* nameless_stop_path = "caspian.checkpoint.json";

/// Not `NAME.snapshot.json`, which is a golden test's.
std::string stop_path_beside(const Script& script) {
    if (!script.in_file) return nameless_stop_path;
    std::string_view stem = script.path;
    if (stem.ends_with(".casp")) stem.remove_suffix(std::string_view(".casp").size());
    return concat(stem, ".checkpoint.json");
}

bool lies_within(const fs::path& real_path, const std::string& folder) {
    std::error_code error;
    const fs::path outer = fs::canonical(folder, error);
    return !error && std::ranges::mismatch(outer, real_path).in1 == outer.end();
}

}  // namespace

std::string import_folder_for(const std::string& main_path, const std::string& snapshot_folder) {
    std::error_code error;
    const fs::path wanted = fs::canonical(folder_of(main_path), error);
    const bool chosen =
        !error && (lies_within(wanted, ".") || lies_within(wanted, snapshot_folder));
    return chosen ? wanted.string() : snapshot_folder;
}

void check_destination(const std::string& path, const std::vector<std::string>& sources) {
    const auto refuse = [&](const std::string& cause) {
        throw Exit(status::bad_input, "cannot write a snapshot to '" + path + "': " + cause);
    };
    std::error_code ignored;
    if (path.empty() || path == "-") refuse("name a file");
    if (fs::is_directory(path, ignored)) refuse("it is a folder");
    if (!fs::is_directory(folder_of(path), ignored))
        refuse("there is no folder " + folder_of(path));
    for (const std::string& source : sources) {
        if (same_file(path, source)) refuse("it is the program's source");
    }
}

void save_snapshot(const snapshot::Image& image, const std::string& path,
                   snapshot::WriteOptions options) {
    check_destination(path, image.srcs);
    snapshot::save_atomically(image, path, options);
}

Runner::Runner(const RunFlags& flags, int output, PointHook hook)
    : flags_(flags),
      options_(flags.engine_options()),
      hook_(std::move(hook)),
      host_(output, flags.fixed_time()) {}

Runner::~Runner() = default;

void Runner::create_engine(const std::string& main_path, const std::string& import_folder) {
    // Better now than after hours of work.
    for (const auto& path : {flags_.checkpoint, flags_.dump_on_error}) {
        if (path) check_destination(*path, {main_path});
    }
    options_.permissions.import_folder = import_folder;
    options_.stored_code = stored_code_near(import_folder);
    engine_.emplace(host_, std::move(options_));
    if (hook_) engine_->set_point_hook(std::move(hook_));
    if (flags_.trace) tracer_ = std::make_unique<Tracer>(*engine_);
}

/// Only once the program is ready, so that a mistake in it does not empty an earlier trace.
void Runner::open_trace(const std::vector<std::string>& inputs) {
    if (!flags_.trace) return;
    protected_.insert(protected_.end(), inputs.begin(), inputs.end());
    for (const auto& path : {flags_.checkpoint, flags_.dump_on_error, stop_path_}) {
        if (path) protect(*path);
    }
    tracer_->open(*flags_.trace, protected_);
}

void Runner::start(Script script, std::vector<std::string> arguments) {
    options_.arguments = std::move(arguments);
    stop_path_ = stop_path_beside(script);
    create_engine(script.path, script.folder());
    engine_->start(std::move(script.path), std::move(script.text));
    const std::string& path = engine_->main_path();
    open_trace({path == script_name("-") ? "-" : path});
}

void Runner::restore(SavedState state, const std::optional<Script>& code) {
    std::error_code ignored;
    const bool in_file = state.path != "-" && fs::is_regular_file(state.path, ignored);
    stop_path_ = in_file ? state.path : nameless_stop_path;
    try {
        if (const auto needed = snapshot::host_functions_of(state.image); !needed.empty()) {
            throw Exit(status::bad_input,
                       concat("cannot resume ", display_name(state.path), ": it needs ",
                              snapshot::printable(embed::name_host_functions(needed), SIZE_MAX),
                              ", which only the program that saved it has"));
        }
        if (code) {
            create_engine(code->path, code->folder());
            state.image.resume
                ? snapshot::restore(*engine_, state.image)
                : snapshot::restore_bare(*engine_, state.image, code->path, code->text);
            protect(code->path);
        } else {
            const std::string main = state.image.srcs.empty() ? "" : state.image.srcs.front();
            create_engine(main, import_folder_for(main, in_file ? folder_of(state.path) : "."));
            snapshot::restore(*engine_, state.image);
        }
    } catch (const snapshot::Invalid& fault) {
        throw Exit(status::bad_input,
                   concat("cannot resume ", display_name(state.path), ": ", fault.what()));
    }
    if (tracer_) tracer_->learn_names(state.image);
    protect(state.path);
    protect(engine_->main_path());
    open_trace(state.image.srcs);
}

Swapping& Runner::enable_swaps(const SwapFlags& flags) {
    swapping_ = std::make_unique<Swapping>(*engine_, host_, flags, flags_.json);
    return *swapping_;
}

Runner::Ending Runner::run() {
    Interruption interruption(
        *engine_, flags_.checkpoint ? Interruption::Purpose::Save : Interruption::Purpose::End);
    if (swapping_ && swapping_->is_watching()) interruption.start_ticks();
    bool error_saved = false;
    while (true) {
        const vm::Outcome outcome = engine_->run();
        const std::optional<std::string> loss = host_.flush();
        if (const auto lost_trace = tracer_ ? tracer_->flush() : std::nullopt) {
            print_error(outcome.report);
            throw Exit(status::bad_input, *lost_trace);
        }
        if (outcome.kind == Kind::Uncaught) {
            if (loss) print_problem(*loss);
            error_saved = try_save(*flags_.dump_on_error) || error_saved;
            continue;
        }
        print_error(outcome.report);
        if (error_saved && outcome.kind != Kind::Checkpoint) {
            print_error(concat("The state at the raise is saved. To see it: caspian inspect ",
                               shell_quoted(*flags_.dump_on_error), "\n"));
        }
        if (loss && outcome.kind != Kind::Failed) {
            // A state saved now would go on past output that nobody received.
            throw Exit(status::failure, *loss + (outcome.can_save ? "; nothing was saved" : ""));
        }
        if (loss && *loss != outcome.message) print_problem(*loss);
        if (swapping_ && swapping_->take_pause(outcome)) continue;
        if (outcome.kind != Kind::Checkpoint) return {outcome.kind, conclude(outcome)};
        save(*flags_.checkpoint);
    }
}

int Runner::conclude(const vm::Outcome& outcome) {
    switch (outcome.kind) {
        case Kind::Failed: return status::failure;
        case Kind::MemoryLimit: return status::limit_reached;
        case Kind::StepLimit:
            if (!flags_.checkpoint) return status::limit_reached;
            if (!outcome.can_save) {
                print_problem("the limit fell inside a built-in, where the state cannot be saved");
            } else if (try_save(*flags_.checkpoint)) {
                announce(*flags_.checkpoint, outcome);
            }
            return status::limit_reached;
        case Kind::Interrupted:
            if (!flags_.checkpoint) return Interruption::status();
            [[fallthrough]];
        case Kind::Stopped: {
            const auto& path = flags_.checkpoint ? flags_.checkpoint : stop_path_;
            if (!path) return status::point_not_reached;
            save(*path);
            announce(*path, outcome);
            return status::stopped;
        }
        default: return outcome.status;
    }
}

void Runner::save(const std::string& path) {
    if (!swapping_ || !swapping_->is_waiting()) swap::free_old_code(engine_->machine());
    const snapshot::Image image = embed::capture_resumable(*engine_);
    try {
        save_snapshot(image, path);
    } catch (const std::runtime_error& error) {
        throw Exit(status::bad_input, concat("the state was not saved: ", error.what()));
    }
}

bool Runner::try_save(const std::string& path) {
    try {
        save(path);
        return true;
    } catch (const Exit& exit) {
        print_problem(exit.what());
        return false;
    }
}

void Runner::announce(const std::string& path, const vm::Outcome& outcome) const {
    const bool stopped = outcome.kind == Kind::Stopped;
    const std::string command = flags_.resume_command(path);
    if (flags_.json) {
        snapshot::JsonWriter json(print_error);
        json.object(snapshot::Layout::OneLine, [&] {
            json.field("saved").string(path);
            json.field("resume").string(command);
            if (stopped) json.field("value").string(outcome.message);
        });
        return json.finish();
    }
    if (stopped) print_error("Stopped: " + outcome.message + "\n");
    print_error(concat("The state is saved in ", path, ". To go on",
                       stopped ? " (--value JSON gives %process.stop its result)" : "", ":\n  ",
                       command, "\n"));
}

void Runner::report_statistics() const {
    if (!flags_.stats) return;
    const vm::Statistics counts = engine_->statistics();
    const auto elapsed = std::chrono::steady_clock::now() - started_;
    const swap::Counts swaps = swapping_ ? swapping_->counts() : swap::Counts{};
    const std::array<std::pair<std::string_view, std::uint64_t>, 12> rows{{
        {"steps", counts.steps},
        {"ids_drawn", counts.ids_drawn},
        {"objects_made", counts.objects_made},
        {"objects_alive", counts.objects_alive},
        {"collector_visits", counts.collector_visits},
        {"handlers_run", counts.handlers_run},
        {"swaps", swaps.swaps},
        {"swap_waits", swaps.waits},
        {"swap_refusals", swaps.refusals},
        {"swap_rollbacks", swaps.rollbacks},
        {"peak_bytes", counts.peak_bytes},
        {"milliseconds", std::chrono::duration_cast<std::chrono::milliseconds>(elapsed).count()},
    }};
    if (flags_.json) {
        snapshot::JsonWriter json(print_error);
        json.object(snapshot::Layout::OneLine, [&] {
            for (const auto& [name, value] : rows) json.field(name).natural(value);
        });
        return json.finish();
    }
    constexpr std::size_t value_column = 18;
    for (const auto& [name, value] : rows) {
        std::string label(name);
        std::ranges::replace(label, '_', ' ');
        label.resize(value_column, ' ');
        print_error(label + std::to_string(value) + "\n");
    }
}

}  // namespace caspian::cli
