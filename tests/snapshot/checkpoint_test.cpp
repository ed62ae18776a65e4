// A checkpoint changes neither the engine that it is taken from, nor the one restored from it.
#include "snapshot/checkpoint.hpp"

#include <gtest/gtest.h>

#include <memory>

#include "snapshot/capture.hpp"
#include "snapshot/write.hpp"
#include "tests/support/programs.hpp"

namespace caspian::tests {
namespace {

enum class Treatment : std::uint8_t { None, Checkpoints, Restores };

/// The IDs drawn at each pause, a real snapshot at every third, and the transcript.
std::string history_of(const Program& program, Treatment treatment) {
    constexpr int stride = is_sanitized ? 23 : 5;
    constexpr int most_pauses = is_sanitized ? 3 : 9;
    int points = 0;
    const auto hook = [&](const vm::Point&) { return ++points % stride == 0; };
    auto runner = std::make_unique<Runner>(program, vm::Options{});
    runner->engine.set_point_hook(hook);
    runner->start();
    std::string history;
    for (int pause = 1; pause <= most_pauses && runner->engine.run().can_save; ++pause) {
        if (treatment != Treatment::None) {
            const snapshot::Checkpoint checkpoint(runner->engine);
            if (treatment == Treatment::Restores) {
                runner = std::make_unique<Runner>(*runner, vm::Options{});
                runner->engine.set_point_hook(hook);
                checkpoint.restore(runner->engine);
            }
        }
        history += std::to_string(runner->engine.statistics().ids_drawn) + "\n";
        if (pause % 3 != 0) continue;
        history += to_json(snapshot::capture(runner->engine, snapshot::Detail::Resumable));
    }
    history += runner->finish();
    return history + std::to_string(runner->engine.statistics().ids_drawn);
}

TEST(Checkpoint, LeavesNoMark) {
    int checked = 0;
    for (const Program& program : sample_programs()) {
        if (!is_short(program)) continue;
        const std::string plain = history_of(program, Treatment::None);
        EXPECT_TRUE(history_of(program, Treatment::Checkpoints) == plain) << program.path;
        EXPECT_TRUE(history_of(program, Treatment::Restores) == plain) << program.path;
        ++checked;
    }
    EXPECT_GT(checked, 100);
}

}  // namespace
}  // namespace caspian::tests
