#include "gc/arrays.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <random>

#include "tests/gc/support.hpp"

namespace caspian::gc {
namespace {

/// An element's ID and its integer, which for null is zero.
using Element = std::pair<Id, std::int64_t>;

class Arrays : public HeapTest {
protected:
    std::deque<Element> expected;
    std::mt19937 random{1};

    static std::deque<Element> contents(const Array& array) {
        std::deque<Element> elements;
        for (const Reference& slot : array.slots()) {
            elements.emplace_back(slot.id, slot.value.as_integer());
        }
        return elements;
    }

    /// Mostly at one end or the other.
    std::size_t place_below(std::size_t limit) {
        const std::size_t choice = random() % 3;
        return choice == 0 ? 0 : choice == 1 ? limit - 1 : random() % limit;
    }

    void shuffle_and_thin(Array& array) {
        std::vector<std::uint32_t> order(expected.size());
        std::iota(order.begin(), order.end(), 0);
        std::shuffle(order.begin(), order.end(), random);
        order.resize(order.size() - random() % 2);
        rearrange(heap, array, order);
        const std::deque<Element> before = std::exchange(expected, {});
        for (const std::uint32_t place : order) expected.push_back(before[place]);
    }

    void mutate(Array& array, std::int64_t number) {
        Id next = heap.references.sequence().next();
        const std::size_t action = expected.empty() ? 0 : random() % 20;
        if (action < 9) {
            const std::size_t place = place_below(expected.size() + 1);
            insert(heap, array, place, Value::integer(number));
            expected.emplace(expected.begin() + place, next, number);
        } else if (action < 16) {
            const std::size_t place = place_below(expected.size());
            erase(heap, array, place);
            expected.erase(expected.begin() + place);
        } else if (action < 18) {
            const std::size_t place = place_below(expected.size() + 3);
            store(heap, array, place, Value::integer(number));
            for (; expected.size() <= place; next += 2 * id_step) expected.emplace_back(next, 0);
            expected[place].second = number;
        } else if (action == 18) {
            expected.resize(expected.size() - random() % std::min(expected.size() + 1, 4UL));
            truncate(heap, array, expected.size());
        } else {
            shuffle_and_thin(array);
        }
    }

    /// Counts the elements that change their address.
    template <class Change>
    std::size_t moves_in(std::size_t rounds, Change change) {
        Array& array = heap.make_array();
        std::size_t moves = 0;
        for (std::size_t round = 0; round < rounds; ++round) {
            const Reference* storage = array.elements - array.front;
            change(array, round);
            if (array.elements - array.front != storage) moves += array.size;
        }
        EXPECT_LT(array.front + array.capacity, array.size * 5 + 20);
        expect_nothing_left_without(array);
        return moves;
    }
};

TEST_F(Arrays, AgreeWithADequeAndKeepTheirElementsIds) {
    for (std::size_t round = 0; round < 60; ++round) {
        Array& array = heap.make_array(round % 10);
        expected.clear();
        for (std::int64_t step = 1; step <= 400; ++step) {
            mutate(array, step);
            ASSERT_EQ(contents(array), expected) << "round " << round << ", step " << step;
        }
        expect_nothing_left_without(array);
    }
}

TEST_F(Arrays, BothEndsTakeAmortisedConstantTime) {
    constexpr std::size_t rounds = 30'000;
    // The bits of a pattern say, in turn, which end grows.
    for (const unsigned pattern : {0b0000U, 0b1111U, 0b0101U, 0b0001U, 0b0111U}) {
        for (const std::size_t longest : {rounds, std::size_t{1'000}}) {
            const auto push = [&](Array& array, std::size_t round) {
                const bool at_front = (pattern >> round % 4 & 1U) != 0;
                insert(heap, array, at_front ? 0 : array.size, Value::null());
                if (array.size > longest) erase(heap, array, at_front ? longest : 0);
            };
            EXPECT_LT(moves_in(rounds, push), rounds * 6) << pattern << ", " << longest;
        }
    }
}

TEST_F(Arrays, AFrozenOneRefusesEveryChange) {
    Array& array = heap.make_array();
    append(heap, array, Value::integer(1));
    expected = contents(array);
    array.traits |= Frozen;
    EXPECT_THROW(append(heap, array, Value::null()), FrozenWrite);
    EXPECT_THROW(store(heap, array, 0, Value::null()), FrozenWrite);
    EXPECT_THROW(insert(heap, array, 0, Value::null()), FrozenWrite);
    EXPECT_THROW(erase(heap, array, 0), FrozenWrite);
    EXPECT_THROW(truncate(heap, array, 0), FrozenWrite);
    EXPECT_THROW(rearrange(heap, array, {}), FrozenWrite);
    EXPECT_EQ(contents(array), expected);
}

TEST_F(Arrays, AScratchOneDrawsNoIds) {
    Array& array = heap.make_scratch();
    store(heap, array, 3, Value::integer(1));
    store(heap, array, 1, Value::integer(2));
    insert(heap, array, 0, Value::integer(3));
    EXPECT_EQ(contents(array), (std::deque<Element>{{0, 3}, {0, 0}, {0, 2}, {0, 0}, {0, 1}}));
    EXPECT_EQ(heap.references.sequence().next(), id_from(1));
}

TEST_F(Arrays, AHugeIndexMeetsTheLimitBeforeTakingMemory) {
    heap.pool.set_limit(1U << 20U);
    Array& array = heap.make_array();
    EXPECT_THROW(store(heap, array, SIZE_MAX, Value::null()), MemoryLimit);
    EXPECT_THROW(store(heap, array, 1'000'000, Value::null()), MemoryLimit);
    EXPECT_EQ(array.size, 0U);
}

}  // namespace
}  // namespace caspian::gc
