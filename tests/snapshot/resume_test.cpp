// Every sample program is stopped, saved and resumed at every place where it can be.
#include <gtest/gtest.h>

#include <cstdint>

#include "tests/support/resumption.hpp"

namespace caspian::tests {
namespace {

using At = Pauses::At;

/// How many pauses one test can afford in a program.
std::uint64_t allowance(const ResumptionCheck& check) {
    constexpr std::uint64_t budget = is_sanitized ? 300 : 30'000;
    return budget / check.weight() + 1;
}

/// 1, unless `count` places are too many.
std::uint64_t stride_for(const ResumptionCheck& check, std::uint64_t count) {
    return count / allowance(check) + 1;
}

/// Gives the sum of the pauses that `test` reports.
std::uint64_t for_each_short_program(std::uint64_t (*test)(const ResumptionCheck&)) {
    std::uint64_t pauses = 0;
    for (const Program& program : sample_programs()) {
        try {
            if (is_short(program)) pauses += test(ResumptionCheck(program));
        } catch (const Fault& fault) {
            ADD_FAILURE() << fault.what();
        }
    }
    return pauses;
}

TEST(Resume, FromEveryStatement) {
    const auto test = [](const ResumptionCheck& check) {
        return check.check_snapshots({At::Statements, stride_for(check, check.count_statements())});
    };
    EXPECT_GT(for_each_short_program(test), 100U);
}

TEST(Resume, FromEveryStep) {
    const auto test = [](const ResumptionCheck& check) {
        const Pauses pauses{At::Steps, stride_for(check, check.steps())};
        check.check_audits(pauses);
        return check.check_snapshots(pauses);
    };
    EXPECT_GT(for_each_short_program(test), 100U);
}

TEST(Resume, FromStepsFarApart) {
    const auto test = [](const ResumptionCheck& check) {
        const std::uint64_t stride = stride_for(check, check.steps());
        return check.check_snapshots({At::Steps, 3 * stride}) +
               check.check_snapshots({At::Steps, 7 * stride});
    };
    EXPECT_GT(for_each_short_program(test), 10U);
}

// A snapshot turns the inlined loops in progress into calls, so only a fresh run has them all.
TEST(Resume, FromTheFirstSnapshotOfARun) {
    const auto test = [](const ResumptionCheck& check) {
        const std::uint64_t stride = stride_for(check, 2 * check.steps());
        std::uint64_t pauses = 0;
        for (std::uint64_t step = stride; step <= check.steps(); step += stride)
            pauses += check.check_snapshots({At::Steps, step, 1});
        return pauses;
    };
    EXPECT_GT(for_each_short_program(test), 100U);
}

TEST(Resume, FromEveryUncaughtRaise) {
    const auto test = [](const ResumptionCheck& check) {
        return check.check_snapshots({At::UncaughtRaises});
    };
    EXPECT_GT(for_each_short_program(test), 0U);
}

TEST(Resume, FromTheMiddleOfLongPrograms) {
    constexpr std::uint64_t heaviest = is_sanitized ? 10'000 : 100'000;
    std::uint64_t pauses = 0;
    for (const Program& program : sample_programs()) {
        if (is_short(program) || !ends_within(program, 20 * heaviest, 100 * heaviest)) continue;
        const ResumptionCheck check(program);
        if (check.weight() > heaviest) continue;
        pauses += check.check_snapshots({At::Steps, check.steps() / 3 + 1, 2});
    }
    EXPECT_GT(pauses, 0U);
}

}  // namespace
}  // namespace caspian::tests
