#include "tests/support/sites.hpp"

#include <gtest/gtest.h>

namespace caspian::tests {
namespace {

TEST(Sites, AreDistinctAndTheSameWithOptimisationOnAndOff) {
    const std::vector<Program> programs = sample_programs();
    ASSERT_FALSE(programs.empty());
    for (const Program& program : programs) EXPECT_NO_THROW(check_sites(program));
}

}  // namespace
}  // namespace caspian::tests
