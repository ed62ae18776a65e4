// An edited snapshot is refused with a path, or else it is a state like any other: it passes the
// audit, runs, and can be saved and restored again. `--gtest_random_seed=N` tries other edits.
#include <gtest/gtest.h>

#include <cstdio>
#include <fstream>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

#include "engine/vm/activations.hpp"
#include "snapshot/capture.hpp"
#include "snapshot/load.hpp"
#include "snapshot/restore.hpp"
#include "snapshot/write.hpp"
#include "tests/snapshot/mutator.hpp"

namespace caspian::snapshot::test {

namespace {

using Kind = vm::Outcome::Kind;

#ifdef __SANITIZE_ADDRESS__
constexpr int mutants = 150;
#else
constexpr int mutants = 400;
#endif

/// Interrupts every other read, so that a program also pauses inside `%stdin`.
class QuietHost final : public vm::Host {
public:
    void write(vm::Stream, std::string_view) override {}
    Input read_input(std::string& buffer) override {
        if (++reads_ % 2 == 1) return Input::Interrupted;
        if (reads_ > 4) return Input::Ended;
        buffer += "one\ntwo\n";
        return Input::More;
    }
    double now() override { return 0; }
    std::optional<std::string> environment(const std::string&) override { return std::nullopt; }
    void warn(std::string_view) override {}

private:
    int reads_ = 0;
};

std::string folder() {
    return CASPIAN_SOURCE_DIR "/tests/snapshot/programs";
}

vm::Options options_with(std::uint64_t checkpoint_steps, bool optimize) {
    vm::Options options;
    options.permissions.import_folder = folder();
    options.max_steps = 500;
    options.max_memory = std::size_t{16} << 20U;
    options.checkpoint_steps = checkpoint_steps;
    options.pause_on_uncaught = true;
    options.optimize = optimize;
    return options;
}

std::string save(vm::Engine& engine) {
    return to_json(capture(engine, Detail::Resumable), {.compact = true});
}

/// At every statement, call, pass of a loop, stop and uncaught raise.
std::vector<std::string> snapshots_of(const std::string& program) {
    const std::string path = folder() + "/" + program + ".casp";
    std::ifstream file(path);
    QuietHost host;
    vm::Engine engine(host, options_with(1, true));
    engine.set_point_hook([](const vm::Point&) { return true; });
    engine.start(path, {std::istreambuf_iterator<char>(file), {}});
    std::vector<std::string> snapshots;
    vm::Outcome outcome;
    while ((outcome = engine.run()).can_save) snapshots.push_back(save(engine));
    EXPECT_EQ(outcome.kind, program == "failure" ? Kind::Failed : Kind::Finished) << outcome.report;
    return snapshots;
}

/// Throws `Invalid` if it is refused.
void restore_text(vm::Engine& engine, const std::string& text) {
    restore(engine, load(text));
    EXPECT_EQ(vm::audit(engine.machine()), std::nullopt);
}

void expect_restorable(const std::string& text) {
    QuietHost host;
    vm::Engine engine(host, options_with(0, true));
    try {
        restore_text(engine, text);
    } catch (const Invalid& fault) {
        ADD_FAILURE() << "a saved state is refused: " << fault.what();
    }
}

/// False if it is refused.
bool resume_checked(const std::string& text, const vm::Options& options, bool has_points) {
    QuietHost host;
    vm::Engine engine(host, options);
    if (has_points) {
        engine.set_point_hook(
            [](const vm::Point& point) { return point.kind == vm::Point::Kind::End; });
    }
    try {
        restore_text(engine, text);
    } catch (const Invalid& fault) {
        EXPECT_TRUE(fault.path().starts_with('$') && !fault.problem().empty()) << fault.what();
        return false;
    }
    for (int pauses = 0; !::testing::Test::HasFailure(); ++pauses) {
        if (pauses < 2) expect_restorable(save(engine));
        const vm::Outcome outcome = engine.run();
        // A program that ends with nothing to close leaves its frames and objects as they are.
        if (!outcome.can_save && engine.machine().stack.frames().size() > 1) break;
        EXPECT_EQ(vm::audit(engine.machine()), std::nullopt);
        if (!outcome.can_save || outcome.kind == Kind::StepLimit) break;
    }
    return true;
}

class EditedSnapshot : public ::testing::TestWithParam<const char*> {};

TEST_P(EditedSnapshot, IsRefusedOrRunsCleanly) {
    const std::vector<std::string> samples = snapshots_of(GetParam());
    ASSERT_GT(samples.size(), 5U);
    Mutator mutator(samples, GTEST_FLAG_GET(random_seed));
    // Written first, so that it outlasts a crash.
    const std::string kept = ::testing::TempDir() + "caspian-mutant-" + GetParam() + ".json";
    int resumed = 0;
    for (int round = 0; round < mutants; ++round) {
        const std::string& sample = samples[mutator.below(samples.size())];
        std::string text = sample;
        while (text == sample) text = mutator.edited(sample);
        if (mutator.below(4) == 0) text = mutator.edited(text);
        std::ofstream(kept) << text;
        const vm::Options options = options_with(1 + mutator.below(8), round % 4 != 0);
        resumed += resume_checked(text, options, round % 3 != 0) ? 1 : 0;
        ASSERT_FALSE(HasFailure()) << "in round " << round << "; the snapshot is in " << kept;
    }
    std::remove(kept.c_str());
    RecordProperty("resumed", resumed);
    EXPECT_GT(resumed, mutants / 20);
    EXPECT_LT(resumed, mutants * 3 / 4);
}

TEST_P(EditedSnapshot, IsAcceptedWithoutAnEdit) {
    for (const std::string& sample : snapshots_of(GetParam())) expect_restorable(sample);
}

INSTANTIATE_TEST_SUITE_P(Programs, EditedSnapshot,
                         ::testing::Values("blocks", "calls", "collections", "failure", "jumps",
                                           "operators", "passes", "platters", "world"),
                         [](const auto& program) { return program.param; });

}  // namespace

}  // namespace caspian::snapshot::test
