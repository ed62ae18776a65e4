#include "tests/support/resumption.hpp"

#include <algorithm>
#include <memory>

#include "engine/vm/activations.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/load.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/validate.hpp"
#include "snapshot/write.hpp"

namespace caspian::tests {

namespace {

using At = Pauses::At;
using RunnerPointer = std::unique_ptr<Runner>;

std::string around(const std::string& text, std::size_t at) {
    constexpr std::size_t margin = 200;
    const std::size_t start = at - std::min(at, margin);
    return text.substr(start, at - start) + "<<HERE>>" + text.substr(at, margin);
}

void require_same(const std::string& actual, const std::string& expected, const std::string& what) {
    if (actual == expected) return;
    const auto at =
        static_cast<std::size_t>(std::ranges::mismatch(actual, expected).in1 - actual.begin());
    throw Fault(what + " differs:\n" + around(actual, at) + "\nexpected:\n" + around(expected, at));
}

void require_same(std::uint64_t actual, std::uint64_t expected, const std::string& what) {
    require_same(std::to_string(actual), std::to_string(expected), what);
}

void require_sound(Runner& runner, const std::string& who) {
    if (const auto fault = vm::audit(runner.engine.machine()))
        throw Fault("the audit of " + who + " finds: " + *fault);
}

/// A new runner, or one that takes over from `earlier`.
template <class Origin>
RunnerPointer make_runner(const Origin& origin, bool optimize, Pauses pauses) {
    vm::Options options;
    options.optimize = optimize;
    options.checkpoint_steps = pauses.at == At::Steps ? pauses.stride : 0;
    options.pause_on_uncaught = pauses.at == At::UncaughtRaises;
    auto runner = std::make_unique<Runner>(origin, options);
    if (pauses.at == At::Statements) {
        runner->engine.set_point_hook(
            [stride = pauses.stride, seen = std::uint64_t{0}](const vm::Point&) mutable {
                return ++seen % stride == 0;
            });
    }
    return runner;
}

constexpr Pauses no_pauses{At::Steps, 0};

RunnerPointer started(const Program& program, bool optimize, Pauses pauses) {
    RunnerPointer runner = make_runner(program, optimize, pauses);
    runner->start();
    return runner;
}

/// False at the program's end.
bool run_to_pause(Runner& runner) {
    const vm::Outcome outcome = runner.engine.run();
    return outcome.can_save && outcome.kind != vm::Outcome::Kind::StepLimit;
}

std::string snapshot_of(Runner& runner, const std::string& who) {
    require_sound(runner, who);
    const snapshot::Image image = snapshot::capture(runner.engine, snapshot::Detail::Resumable);
    require_sound(runner, who + ", once captured,");
    snapshot::validate(image);
    return snapshot::to_json(image, {.compact = true});
}

std::string describe(Pauses pauses, std::uint64_t count) {
    if (pauses.at == At::UncaughtRaises) return "uncaught raise " + std::to_string(count);
    return "pause " + std::to_string(count) + " (stride " + std::to_string(pauses.stride) +
           (pauses.at == At::Steps ? " steps)" : " statements)");
}

}  // namespace

ResumptionCheck::ResumptionCheck(const Program& program) : program_(program) {
    const RunnerPointer plain = started(program, false, no_pauses);
    transcript_ = plain->finish();
    statistics_ = plain->engine.statistics();
    require_sound(*plain, "the end of " + program.path);

    const std::string who = "the optimised run of " + program.path;
    const RunnerPointer optimized = started(program, true, no_pauses);
    check_end(*optimized, who);
    require_same(optimized->engine.statistics().ids_drawn, statistics_.ids_drawn,
                 "the count of IDs in " + who);
}

std::uint64_t ResumptionCheck::count_statements() const {
    std::uint64_t count = 0;
    Runner runner(program_, {});
    runner.engine.set_point_hook([&](const vm::Point&) { return ++count == 0; });
    runner.start();
    check_end(runner, "the run of " + program_.path + " with a point hook");
    return count;
}

std::uint64_t ResumptionCheck::weight() const {
    constexpr std::uint64_t engine_setup = 50;
    constexpr std::uint64_t steps_per_object = 20;
    constexpr std::uint64_t bytes_per_object = 24;
    return engine_setup + statistics_.steps / steps_per_object +
           std::min(statistics_.ids_drawn, statistics_.peak_bytes / bytes_per_object) +
           (program_.text.size() + statistics_.peak_bytes / 100) / bytes_per_object;
}

void ResumptionCheck::check_end(Runner& runner, const std::string& who) const {
    require_same(runner.finish(), transcript_, "the output of " + who);
    require_same(runner.engine.statistics().steps, statistics_.steps, "the step count of " + who);
    // An optimised program that has nothing left to close ends without emptying its heap.
    if (!runner.engine.machine().optimizes()) require_sound(runner, "the end of " + who);
}

std::uint64_t ResumptionCheck::check_snapshots(Pauses pauses) const {
    const RunnerPointer plain = started(program_, false, pauses);
    const RunnerPointer optimized = started(program_, true, pauses);
    RunnerPointer relay;
    std::uint64_t count = 0;
    try {
        while (count < pauses.most && run_to_pause(*plain)) {
            ++count;
            const std::string bytes = snapshot_of(*plain, "the plain run");
            const auto require_in_step = [&](Runner& runner, const std::string& who) {
                if (!run_to_pause(runner)) throw Fault(who + " ended early:\n" + runner.finish());
                require_same(snapshot_of(runner, who), bytes, "the snapshot of " + who);
            };
            require_in_step(*optimized, "the optimised run");
            if (relay) require_in_step(*relay, "the run restored at the last pause");

            // The two restored engines swap their parts at each pause.
            const snapshot::Image image = snapshot::load(bytes);
            const bool relay_optimizes = (count + pauses.stride) % 2 == 0;
            RunnerPointer restored = make_runner(*plain, relay_optimizes, pauses);
            snapshot::restore(restored->engine, image);
            require_same(snapshot_of(*restored, "the restored run"), bytes,
                         "the restored snapshot");
            // From `%process.stop`, it would count its stride out of step with the others.
            if (!plain->engine.is_stopped()) relay = std::move(restored);

            const RunnerPointer resumed = make_runner(*plain, !relay_optimizes, no_pauses);
            snapshot::restore(resumed->engine, image);
            check_end(*resumed,
                      relay_optimizes ? "the plain resumption" : "the optimised resumption");
        }
        check_end(*plain, "the plain run");
        check_end(*optimized, "the optimised run");
        if (relay) check_end(*relay, "the run restored at the last pause");
    } catch (const std::exception& error) {
        throw Fault(program_.path + ", at " + describe(pauses, count) + ": " + error.what());
    }
    return count;
}

void ResumptionCheck::check_audits(Pauses pauses) const {
    const RunnerPointer runner = started(program_, true, pauses);
    for (std::uint64_t count = 1; count <= pauses.most && run_to_pause(*runner); ++count)
        require_sound(*runner, program_.path + " at " + describe(pauses, count));
    check_end(*runner, "the paused run of " + program_.path);
}

}  // namespace caspian::tests
