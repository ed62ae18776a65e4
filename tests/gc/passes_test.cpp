#include "gc/passes.hpp"

#include <functional>

#include "tests/gc/support.hpp"

namespace caspian::gc {
namespace {

using Objects = std::vector<const Object*>;

class PassesTest : public HeapTest {
protected:
    std::size_t escapes = 0;

    Array& closable(Array& array) {
        heap.set_closable(array);
        return array;
    }

    /// Lets go of `object`, and gives what closes, in order.
    Objects drop(
        Object& object, const std::function<void(Object&)>& handler = [](Object&) {}) {
        release(object);
        Objects closed;
        for (bool has_pass = heap.collect(); has_pass; has_pass = heap.passes.begin_next()) {
            while (Object* current = heap.passes.current()) {
                closed.push_back(current);
                handler(*current);
                EXPECT_FALSE(heap.collect());
                heap.passes.advance();
            }
            escapes += heap.passes.end();
        }
        return closed;
    }

    /// Gives the last node.
    Array& extend(Array& first, std::size_t length, bool points_back) {
        Array* last = &first;
        for (std::size_t count = 1; count < length; ++count) {
            Array& next = add_child(*last);
            if (points_back) append(heap, next, Value::of(last));
            last = &next;
        }
        return *last;
    }
};

TEST_F(PassesTest, TheDeepestClosesFirstAndACycleInIdOrder) {
    Array& top = closable(heap.make_array());
    Array& first = closable(add_child(top));
    Array& second = closable(add_child(first));
    Array& aside = closable(add_child(top));
    Array& deepest = closable(add_child(add_child(second)));
    append(heap, second, Value::of(&first));
    const Objects expected{&aside, &deepest, &first, &second, &top};
    EXPECT_EQ(drop(top), expected);
    expect_nothing_left();
}

TEST_F(PassesTest, AHundredThousandInOneArrayCloseBeforeItsOwner) {
    Array& owner = closable(heap.make_array());
    Array& items = add_child(owner);
    Objects expected(100'000);
    for (const Object*& item : expected) item = &closable(add_child(items));
    expected.push_back(&owner);
    std::size_t closed = 0;
    const auto check_nulls = [&](Object&) {
        ASSERT_TRUE(closed == 0 || items.at(closed - 1).is_null());
        ASSERT_TRUE(closed == items.size || items.at(closed).is_object());
        ++closed;
    };
    EXPECT_TRUE(drop(owner, check_nulls) == expected);
    expect_nothing_left();
}

TEST_F(PassesTest, ALargeHolderMayChangeDuringThePass) {
    Array& owner = closable(heap.make_array());
    for (int count = 0; count < 100; ++count) closable(add_child(owner));
    std::size_t closed = 0;
    drop(owner, [&](Object& object) {
        EXPECT_EQ(std::ranges::count_if(owner.slots(), &Value::is_object, &Reference::value),
                  100 - closed++);
        insert(heap, owner, 0, Value::of(&object));
    });
    EXPECT_EQ(closed, 101U);
    expect_nothing_left();
}

TEST_F(PassesTest, WhatAHandlerDropsClosesInALaterPass) {
    Array& live = heap.make_array();
    Array& later = closable(add_child(live));
    Array& outer = closable(heap.make_array());
    Array& inner = closable(add_child(outer));
    const Objects expected{&inner, &outer, &later};
    EXPECT_EQ(drop(outer, [&](Object&) { truncate(heap, live, 0); }), expected);
    expect_nothing_left_without(live);
}

TEST_F(PassesTest, ResurrectionIsRefusedOrCut) {
    Array& live = heap.make_array();
    Array& dying = closable(heap.make_array());
    Array& member = add_child(dying);
    Array* wrapper = nullptr;
    drop(dying, [&](Object&) {
        EXPECT_THROW(append(heap, live, Value::of(&member)), Resurrection);
        wrapper = &add_child(live);
        append(heap, *wrapper, Value::of(&dying));
        append(heap, *wrapper, Value::of(&member));
    });
    EXPECT_EQ(escapes, 2U);
    EXPECT_TRUE(wrapper->at(0).is_null() && wrapper->at(1).is_null());
    EXPECT_EQ(heap.objects_alive(), 2U);
    expect_nothing_left_without(live);
}

TEST_F(PassesTest, EveryEscapeAlongALongNewListIsCut) {
    Array& live = heap.make_array();
    Array& dying = closable(heap.make_array());
    Array& member = add_child(dying);
    drop(dying, [&](Object&) {
        Array* last = &live;
        for (int count = 0; count < 30'000; ++count) {
            last = &add_child(*last);
            append(heap, *last, Value::of(&member));
        }
    });
    EXPECT_EQ(escapes, 30'000U);
    expect_nothing_left_without(live);
}

TEST_F(PassesTest, WhatAClosedPartOfARecordHoldsHasNotEscaped) {
    Record& record = heap.make_record(0, 1, Numbering::Now);
    heap.set_closable(record);
    Array& part = closable(heap.make_array());
    heap.references.hold(record, record.holds()[0], Value::of(&part));
    release(part);
    add_child(part);
    EXPECT_EQ(drop(record).size(), 2U);
    EXPECT_EQ(escapes, 0U);
    expect_nothing_left();
}

TEST_F(PassesTest, AListAMillionLongIsFreedWithoutRecursion) {
    for (const bool points_back : {false, true}) {
        Array& first = heap.make_array();
        extend(first, 1'000'000, points_back);
        EXPECT_EQ(heap.objects_alive(), 1'000'000U);
        expect_nothing_left_without(first);
    }
}

TEST_F(PassesTest, ALongListIsOrderedWithoutRecursion) {
    Array& first = closable(heap.make_array());
    const Objects expected{&closable(extend(first, 300'000, false)), &first};
    EXPECT_EQ(drop(first), expected);
    expect_nothing_left();
}

}  // namespace
}  // namespace caspian::gc
