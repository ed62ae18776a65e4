// Random programs behave alike with optimisation on and off, and resume from anywhere.
// `--gtest_random_seed=N` runs another batch.
#include <gtest/gtest.h>

#include <cstdint>
#include <string>

#include "tests/support/random_program.hpp"
#include "tests/support/resumption.hpp"
#include "tests/support/sites.hpp"

namespace caspian::tests {
namespace {

using At = Pauses::At;

void for_each_seed(std::uint64_t count, void (*test)(const Program&, std::uint64_t seed)) {
    const std::uint64_t first = count * static_cast<std::uint64_t>(GTEST_FLAG_GET(random_seed));
    for (std::uint64_t seed = first; seed < first + count / (is_sanitized ? 10 : 1); ++seed) {
        const Program program{random_program(seed), "seed" + std::to_string(seed) + ".casp"};
        try {
            test(program, seed);
        } catch (const Fault& fault) {
            FAIL() << fault.what() << "\n" << program.text;
        } catch (const vm::SyntaxFailure& failure) {
            FAIL() << failure.report << program.text;
        }
    }
}

TEST(RandomPrograms, RunAlikeWithOptimisationOnAndOff) {
    for_each_seed(500, [](const Program& program, std::uint64_t) {
        const ResumptionCheck check(program);
        check.check_audits({At::Steps, check.steps() / 20 + 1});
    });
}

TEST(RandomPrograms, HaveTheSameSitesWithOptimisationOnAndOff) {
    for_each_seed(100, [](const Program& program, std::uint64_t) { check_sites(program); });
}

TEST(RandomPrograms, ResumeFromStepsStatementsAndRaises) {
    for_each_seed(60, [](const Program& program, std::uint64_t seed) {
        const ResumptionCheck check(program);
        check.check_snapshots({At::Steps, check.steps() / (4 + seed % 3) + 1});
        check.check_snapshots({At::Statements, check.count_statements() / 3 + 1});
        check.check_snapshots({At::UncaughtRaises});
    });
}

// The tests above would pass, and show nothing, on programs that failed at their first line.
TEST(RandomPrograms, OftenReachTheirEndsAndCloseObjects) {
    constexpr std::uint64_t seeds = 40;
    std::uint64_t finished = 0;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
        const Program program{random_program(seed)};
        Runner runner(program, {});
        runner.start();
        const bool failed = runner.finish().find("test.casp:") != std::string::npos;
        if (!failed && runner.engine.statistics().handlers_run > 0) ++finished;
    }
    EXPECT_GT(finished, seeds / 3);
}

}  // namespace
}  // namespace caspian::tests
