#include "tests/gc/shapes.hpp"

#include <gtest/gtest.h>

#include "tests/gc/support.hpp"

namespace caspian::gc::shapes {
namespace {

class Shapes : public testing::TestWithParam<std::size_t> {};

// A cost in proportion to the size would show as a factor of ten.
TEST_P(Shapes, VisitsPerMutationAreAsPromised) {
    const Shape& shape = all.at(GetParam());
    SCOPED_TRACE(shape.name);
    constexpr std::size_t size = is_sanitized ? 2'000 : 20'000;
    const Measurement small = measure(shape, size);
    EXPECT_EQ(small.objects_left, 0U);
    if (!shape.is_flat) {
        EXPECT_LT(small.visits_per_mutation, 10 * size);
        return;
    }
    const Measurement large = measure(shape, size * 10);
    EXPECT_LT(large.visits_per_mutation, small.visits_per_mutation * 2);
    EXPECT_LT(large.visits_per_mutation, 10);
}

INSTANTIATE_TEST_SUITE_P(All, Shapes, testing::Range<std::size_t>(0, all.size()));

}  // namespace
}  // namespace caspian::gc::shapes
