#include "gc/audit.hpp"

#include "gc/queries.hpp"
#include "tests/gc/support.hpp"

namespace caspian::gc {
namespace {

class AuditTest : public HeapTest {
protected:
    Array& top = heap.make_array();
    Array& child = add_child(top);
};

TEST_F(AuditTest, FindsALeakAndAWrongCount) {
    EXPECT_EQ(fault({&top}), "");
    EXPECT_EQ(fault({&top, &top}), "array 1 counts 1 roots, but has 2");
    Array& stray = heap.make_array();
    EXPECT_EQ(fault({&top}), "3 objects are alive, but 2 are reachable");
    release(stray);
    EXPECT_EQ(fault({&top}), "something was dropped and has not been collected");
}

TEST_F(AuditTest, FindsABrokenForest) {
    child.rank = top.rank;
    EXPECT_EQ(fault({&top}), "array 2 does not rank above its parent, array 1");
    child.parent = &child;
    EXPECT_EQ(fault({&top}), "array 2 is not held by its parent");
    child.parent = nullptr;
    EXPECT_EQ(fault({&top}), "array 2 has neither a root nor a parent");
}

TEST_F(AuditTest, FindsAWrongIndexMarkOrId) {
    child.holder = nullptr;
    EXPECT_EQ(fault({&top}),
              "array 2 has 0 holders in the index, which are not the 1 slots that point at it");
    child.marks = Loose;
    EXPECT_EQ(fault({&top}), "array 2 has the marks 1, not 0");
    child.id = top.id;
    EXPECT_EQ(fault({&top}), "ID 1 is used twice");
}

TEST_F(AuditTest, QueriesSeeVariablesElementsAndScalars) {
    Reference variable;
    heap.references.declare(variable);
    const Roots roots{{&variable}, {Value::of(&top)}};
    EXPECT_FALSE(target(heap, roots, id_from(4)).has_value());

    heap.references.bind(variable, Value::integer(42));
    append(heap, child, variable.value);
    heap.capture(variable);
    EXPECT_EQ(target(heap, roots, id_from(4)).value_or(Value::null()).as_integer(), 42);
    EXPECT_EQ(referrers(heap, roots, id_from(5)), (std::vector{id_from(4), id_from(6)}));
    EXPECT_EQ(referrers(heap, roots, child), std::vector{id_from(3)});
    EXPECT_TRUE(referrers(heap, roots, top.id).empty());
}

}  // namespace
}  // namespace caspian::gc
