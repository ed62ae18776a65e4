// An observer that is added before the start hears of every reference that is set or deleted.
#include <gtest/gtest.h>

#include <string>

#include "tests/support/programs.hpp"
#include "tests/support/random_program.hpp"
#include "tests/support/reference_log.hpp"

namespace caspian::tests {
namespace {

std::string events_of(const std::string& text) {
    const Program program{text};
    ReferenceLog log;
    Runner runner(program, {});
    log.watch(runner.engine);
    runner.start();
    EXPECT_EQ(runner.finish(), "");
    return log.events();
}

TEST(Observers, HearOfVariables) {
    EXPECT_EQ(events_of("$a = 1; $b = $a; $a += 1"), "1=2 3=2 1=4 -3 -1 ");
}

TEST(Observers, HearOfElementsAndTheirHolders) {
    EXPECT_EQ(events_of("$h = {a: 1}; $h['b'] = $h; $h.delete('a'); $h = null"),
              "2.3=4 1=2 2.5=2 -2.3 1=6 -2.5 free(2) -1 ");
}

TEST(Observers, HearOfTheParametersOfBuiltInLoops) {
    EXPECT_EQ(events_of("2.times do ($i) $j = $i end"), "1=2 3=2 -3 -1 4=5 6=5 -6 -4 ");
}

/// At each pause, the events so far must add up to the snapshot's `references`.
void expect_mirror(const Program& program, std::uint64_t stride) {
    ReferenceLog log;
    Runner runner(program, {.checkpoint_steps = stride});
    log.watch(runner.engine);
    runner.start();
    while (runner.engine.run().can_save) {
        ASSERT_EQ(log.table(), table_in_snapshot(runner.engine)) << program.path;
    }
    EXPECT_EQ(log.table(), "") << program.path;
}

TEST(Observers, CanMirrorTheReferencesOfRandomPrograms) {
    for (std::uint64_t seed = 0; seed < (is_sanitized ? 20 : 200); ++seed)
        expect_mirror({random_program(seed), "seed" + std::to_string(seed)}, 17);
}

TEST(Observers, CanMirrorTheReferencesOfSamplePrograms) {
    for (const Program& program : sample_programs()) {
        Runner trial(program, {.max_steps = 2'000, .max_memory = 1'000'000});
        trial.start();
        if (trial.engine.run().kind <= vm::Outcome::Kind::Failed) expect_mirror(program, 5);
    }
}

}  // namespace
}  // namespace caspian::tests
