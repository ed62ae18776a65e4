#include "cli/swap/swapping.hpp"

#include "cli/code/stored_code.hpp"
#include "cli/interruption.hpp"
#include "cli/status.hpp"
#include "cli/swap/swap_notice.hpp"
#include "cli/terminal.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::cli {

namespace {

using Pause = vm::Outcome::Kind;
using SwapResult = swap::Report::Result;

}  // namespace

Swapping::Swapping(vm::Engine& engine, ConsoleHost& host, const SwapFlags& flags, bool json)
    : engine_(engine),
      host_(host),
      flags_(flags),
      json_(json),
      swapper_(engine, with_codebase_near(engine.machine().options.permissions.import_folder, {})),
      main_path_(engine.machine().modules.front()->latest().source.path()) {}

swap::Report Swapping::request(const Script& script) {
    return swapper_.request(
        {script.path, script.text, flags_.mode(), flags_.allow_new_capabilities});
}

bool Swapping::offer(const Script& script) {
    main_path_ = script.path;
    const swap::Report report = request(script);
    tell(report);
    return report.result != SwapResult::Refused && report.result != SwapResult::RolledBack;
}

bool Swapping::take_pause(const vm::Outcome& outcome) {
    const bool is_tick = outcome.kind == Pause::Interrupted && !Interruption::has_signal();
    if (!is_tick && outcome.kind != Pause::Point) {
        if (is_waiting() && outcome.kind != Pause::Checkpoint) {
            print_problem(outcome.can_save
                              ? "the swap was still waiting, and is not part of the saved "
                                "state; ask for it again with --code"
                              : "the swap was still waiting when the program ended");
        }
        return false;
    }
    Interruption::between_ticks([&] {
        if (const std::optional<swap::Report> report = swapper_.advance()) tell(*report);
        if (is_tick) look_at_files();
        swapper_.tidy();
    });
    return true;
}

void Swapping::look_at_files() {
    std::vector<std::string> paths = other_files_;
    paths.push_back(main_path_);
    for (const auto& module : engine_.machine().modules) {
        if (module->successor == nullptr) paths.push_back(module->source.path());
    }
    if (!files_.has_saved(paths)) return;
    try {
        const bool was_waiting = is_waiting();
        const swap::Report report = request(read_script(main_path_));
        other_files_ = report.other_files;
        files_.add(other_files_);
        // A file that is first seen, or is saved as it was, is no news.
        const bool is_news = report.result != SwapResult::Unchanged || !report.old_frames.empty();
        if (is_news || was_waiting) tell(report);
    } catch (const Exit& unreadable) {
        tell({SwapResult::Refused, {}, {}, 0, {unreadable.what()}});
    } catch (const vm::SyntaxFailure& undecodable) {
        tell({SwapResult::Refused, {}, {}, 0, {undecodable.report}});
    }
}

void Swapping::tell(const swap::Report& report) {
    if (const std::optional<std::string> loss = host_.flush()) throw Exit(status::failure, *loss);
    json_ ? print_swap_as_json(report) : print_swap(report, flags_.mode());
}

}  // namespace caspian::cli
