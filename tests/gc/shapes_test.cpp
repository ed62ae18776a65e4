#include "tests/gc/shapes.hpp"

#include <gtest/gtest.h>

namespace caspian::gc::shapes {
namespace {

class Shapes : public testing::TestWithParam<std::size_t> {};

// A cost in proportion to the size would show as a factor of ten.
TEST_P(Shapes, VisitsPerMutationAreAsPromised) {
    const Shape& shape = all.at(GetParam());
    SCOPED_TRACE(shape.name);
    const Measurement small = measure(shape, 20'000);
    EXPECT_EQ(small.objects_left, 0U);
    if (!shape.is_flat) {
        EXPECT_LT(small.visits_per_mutation, 10 * 20'000);
        return;
    }
    const Measurement large = measure(shape, 200'000);
    EXPECT_LT(large.visits_per_mutation, small.visits_per_mutation * 2);
    EXPECT_LT(large.visits_per_mutation, 10);
}

INSTANTIATE_TEST_SUITE_P(All, Shapes, testing::Range<std::size_t>(0, all.size()));

}  // namespace
}  // namespace caspian::gc::shapes
