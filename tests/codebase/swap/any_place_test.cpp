// A swap that changes no meaning, made anywhere in a program, changes nothing that it does.
#include <gtest/gtest.h>

#include "codebase/swap/swapper.hpp"
#include "engine/vm/activations.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/validate.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/random_program.hpp"

namespace caspian::tests {
namespace {

using Result = swap::Report::Result;

/// Resumes a snapshot of the swapped program, and gives all of its output.
std::string finish_from_snapshot(Runner& runner) {
    const snapshot::Image image = snapshot::capture(runner.engine, snapshot::Detail::Resumable);
    snapshot::validate(image);
    Runner resumed(runner, {});
    snapshot::restore(resumed.engine, image);
    return resumed.finish();
}

/// Swaps `addition` in at a few dozen places of one run, and gives how many of them had `wanted`.
std::size_t swap_throughout(const Program& program, const std::string& addition, Result wanted) {
    constexpr std::uint64_t most_swaps = is_sanitized ? 2 : 12;
    Runner plain(program, {});
    plain.start();
    const std::string expected = plain.finish();

    vm::Options options;
    options.checkpoint_steps = plain.engine.statistics().steps / most_swaps + 1;
    Runner runner(program, options);
    runner.start();
    swap::Swapper swapper(runner.engine);
    std::size_t count = 0;
    std::string text = program.text + "\n" + addition;
    for (bool is_paused = true; is_paused; is_paused = runner.engine.run().can_save) {
        const auto report = swapper.is_waiting() ? swapper.advance()
                                                 : swapper.request({program.path, text += "\n"});
        if (!report || report->result == Result::Waiting) continue;
        EXPECT_EQ(report->result, wanted) << testing::PrintToString(report->reasons);
        EXPECT_EQ(vm::audit(runner.engine.machine()), std::nullopt);
        EXPECT_EQ(finish_from_snapshot(runner), expected);
        ++count;
    }
    EXPECT_EQ(runner.finish(), expected);
    return count;
}

std::size_t swap_in_all(const std::string& addition, Result wanted) {
    std::vector<Program> programs = sample_programs();
    std::erase_if(programs, [](const Program& program) {
        const auto has = [&](const char* text) {
            return program.text.find(text) != std::string::npos;
        };
        return has("__END__") || has("%process.stop") || !(has("class") || has("function")) ||
               !is_short(program);
    });
    for (std::uint64_t seed = 0; seed < 10; ++seed) programs.push_back({random_program(seed)});
    std::size_t count = 0;
    for (const Program& program : programs) {
        SCOPED_TRACE(program.path);
        count += swap_throughout(program, addition, wanted);
    }
    return count;
}

TEST(Swap, OfTheSameCodeAnywhereChangesNothing) {
    EXPECT_GT(swap_in_all("# saved again", Result::Unchanged), 200U);
}

TEST(Swap, RolledBackAnywhereChangesNothing) {
    EXPECT_GT(swap_in_all("function &health_check() false end", Result::RolledBack), 200U);
}

}  // namespace
}  // namespace caspian::tests
