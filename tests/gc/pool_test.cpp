#include "gc/pool.hpp"

#include <gtest/gtest.h>

#include <cstring>
#include <string>
#include <vector>

#include "gc/errors.hpp"

namespace caspian::gc {
namespace {

TEST(Pool, BlocksOfEverySizeKeepTheirBytesAndComeBack) {
    Pool pool;
    std::vector<char*> blocks{nullptr};
    for (std::size_t size = 1; size <= 1'000; ++size) {
        blocks.push_back(static_cast<char*>(pool.allocate(size)));
        std::memset(blocks.back(), static_cast<char>(size), size);
    }
    EXPECT_GE(pool.in_use(), 500'500U);
    for (std::size_t size = 1; size <= 1'000; ++size) {
        ASSERT_EQ(std::string(blocks[size], size), std::string(size, static_cast<char>(size)));
        pool.free(blocks[size], size);
    }
    EXPECT_EQ(pool.in_use(), 0U);
}

TEST(Pool, ReallocationKeepsTheBytes) {
    Pool pool;
    void* block = pool.allocate(8);
    std::memcpy(block, "caspian", 8);
    for (std::size_t size = 8; size < 1U << 20U; size *= 2) {
        block = pool.reallocate(block, size, size * 2);
        ASSERT_STREQ(static_cast<char*>(block), "caspian");
        ASSERT_EQ(pool.in_use(), size * 2);
    }
}

TEST(Pool, TheLimitIsExactAndFreeingMakesRoom) {
    Pool pool;
    pool.set_limit(10'000);
    void* block = pool.allocate(6'000);
    EXPECT_THROW(pool.allocate(4'001), MemoryLimit);
    EXPECT_THROW(pool.reallocate(block, 6'000, 10'001), MemoryLimit);
    EXPECT_THROW(pool.require(SIZE_MAX), MemoryLimit);
    EXPECT_NO_THROW(pool.require(4'000));
    pool.free(block, 6'000);
    EXPECT_NO_THROW(pool.allocate(10'000));
    EXPECT_EQ(pool.peak(), 10'000U);
}

TEST(Pool, ChargesCountTowardsTheLimit) {
    Pool pool;
    pool.set_limit(1'000);
    pool.charge(1'000);
    EXPECT_THROW(pool.charge(1), MemoryLimit);
    pool.refund(1);
    EXPECT_NO_THROW(pool.charge(1));
}

TEST(Pool, SmallBlocksAreReusedAndStopAtTheLimit) {
    Pool pool;
    pool.set_limit(1U << 17U);
    for (int round = 0; round < 10'000; ++round) pool.free(pool.allocate(64), 64);
    for (int count = 0; count < 2'048; ++count) pool.allocate(64);
    EXPECT_THROW(pool.allocate(64), MemoryLimit);
}

}  // namespace
}  // namespace caspian::gc
