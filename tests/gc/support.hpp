// What the heap's unit tests share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "gc/arrays.hpp"
#include "gc/audit.hpp"

namespace caspian::gc {

/// The sanitizers make allocation some twenty times slower, so the longest tests shrink.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool is_sanitized = true;
#else
inline constexpr bool is_sanitized = false;
#endif

class HeapTest : public testing::Test {
protected:
    Heap heap;

    void release(Object& object) { heap.references.release(Value::of(&object)); }

    /// A new array that only `holder` holds.
    Array& add_child(Array& holder) {
        Array& child = heap.make_array();
        append(heap, holder, Value::of(&child));
        release(child);
        return child;
    }

    /// The audit's finding when exactly `held` are held; empty for a sound heap.
    std::string fault(const std::vector<const Object*>& held = {}) {
        Roots roots;
        for (const Object* object : held) roots.working.push_back(Value::of(object));
        return audit(heap, roots).value_or("");
    }

    void expect_nothing_left_without(Object& last) {
        release(last);
        EXPECT_FALSE(heap.collect());
        expect_nothing_left();
    }

    void expect_nothing_left() {
        EXPECT_EQ(fault(), "");
        EXPECT_EQ(heap.pool.in_use(), 0U);
    }
};

}  // namespace caspian::gc
