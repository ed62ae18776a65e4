#include "gc/tables.hpp"

#include <algorithm>
#include <random>

#include "tests/gc/support.hpp"

namespace caspian::gc {
namespace {

struct Row {
    std::string key;
    Id id;
    std::int64_t number;
    bool operator==(const Row&) const = default;
};

class Tables : public HeapTest {
protected:
    std::vector<Row> rows;

    void put(Table& table, const std::string& text, std::int64_t number = 0) {
        String* key = heap.strings.make(text);
        store(heap, table, *key, Value::integer(number));
        heap.strings.release(key);
    }

    Table& numbers_below(int limit) {
        Table& table = heap.make_hash();
        for (int number = 0; number < limit; ++number) put(table, std::to_string(number), number);
        return table;
    }

    static Row row_of(const Entry& entry) {
        return {std::string(entry.key->view()), entry.element.id, entry.element.value.as_integer()};
    }

    static std::vector<Row> contents(const Table& table) {
        std::vector<Row> found;
        for (const Entry& entry : table.slots()) {
            if (entry.key != nullptr) found.push_back(row_of(entry));
        }
        return found;
    }

    void mutate(Table& table, const std::string& key, bool erases, std::int64_t number) {
        const auto row = std::ranges::find(rows, key, &Row::key);
        Entry* entry = find(heap, table, key);
        ASSERT_EQ(entry != nullptr, row != rows.end());
        if (entry == nullptr) {
            if (erases) return;
            rows.push_back({key, heap.references.sequence().next(), number});
        } else if (erases) {
            rows.erase(row);
            return erase(heap, table, *entry);
        } else {
            row->number = number;
        }
        put(table, key, number);
    }
};

TEST_F(Tables, AgreeWithAListInInsertionOrder) {
    std::mt19937 random(1);
    for (std::size_t round = 0; round < 20; ++round) {
        Table& table = heap.make_hash(round % 10);
        rows.clear();
        for (std::int64_t step = 0; step < 1'500; ++step) {
            const bool erases = random() % 10 < (step / 250 % 2 == 0 ? 2U : 9U);
            mutate(table, std::to_string(random() % (3 + round * 5)), erases, step);
            if (random() % 500 == 0) {
                clear(heap, table);
                rows.clear();
            }
            ASSERT_TRUE(contents(table) == rows) << "round " << round << ", step " << step;
            ASSERT_EQ(table.size, rows.size());

            const Id after =
                rows.empty() ? 0 : rows[random() % rows.size()].id - step % 2 * id_step;
            const auto next = std::ranges::upper_bound(rows, after, {}, &Row::id);
            const Entry* entry = entry_after(table, after, random() % (table.used + 2));
            ASSERT_TRUE(next == rows.end() ? entry == nullptr : entry && row_of(*entry) == *next);
        }
        expect_nothing_left_without(table);
    }
}

TEST_F(Tables, InternedAndPlainKeysFindEachOther) {
    for (const int others : {0, 20}) {
        Table& table = numbers_below(others);
        store(heap, table, *heap.strings.intern("interned"), Value::integer(1));
        EXPECT_EQ(row_of(*find(heap, table, "interned")).number, 1);
        EXPECT_EQ(find(heap, table, *heap.strings.intern("plain")), nullptr);
        put(table, "plain", 2);
        EXPECT_EQ(row_of(*find(heap, table, *heap.strings.intern("plain"))).number, 2);
    }
}

TEST_F(Tables, ACursorSurvivesDeletionAndRebuilding) {
    Table& table = numbers_below(1'000);
    Id after = 0;
    std::size_t hint = 0;
    std::int64_t expected = 0;
    while (Entry* entry = entry_after(table, after, hint)) {
        ASSERT_EQ(row_of(*entry).number, expected);
        after = entry->element.id;
        hint = entry - table.entries + 1;
        erase(heap, table, *entry);
        erase(heap, table, *find(heap, table, std::to_string(expected + 1)));
        expected += 2;
    }
    EXPECT_EQ(expected, 1'000);
    EXPECT_LE(table.capacity, 16U);
}

TEST_F(Tables, AKeyThatComesAndGoesTakesOnePlaceInTheIndex) {
    Table& table = numbers_below(1'100);
    for (int round = 0; round < 500; ++round) {
        put(table, "again");
        erase(heap, table, *find(heap, table, "again"));
    }
    const std::span index(table.index, index_size(table));
    EXPECT_EQ(index.size() - std::ranges::count(index, 0U), 1'101U);
}

TEST_F(Tables, TheFirstEntryIsOneJumpPastTheDeleted) {
    Table& table = numbers_below(1'000);
    for (int count = 0; count < 500; ++count) erase(heap, table, *entry_after(table, 0, 0));
    EXPECT_EQ(row_of(*entry_after(table, 0, 0)).number, 500);
    EXPECT_EQ(table.entries[0].element.value.as_integer(), 500);
}

TEST_F(Tables, AFrozenOneRefusesEveryChange) {
    Table& table = numbers_below(1);
    rows = contents(table);
    table.traits |= Frozen;
    EXPECT_THROW(put(table, "0", 5), FrozenWrite);
    EXPECT_THROW(put(table, "new"), FrozenWrite);
    EXPECT_THROW(erase(heap, table, table.entries[0]), FrozenWrite);
    EXPECT_THROW(clear(heap, table), FrozenWrite);
    EXPECT_TRUE(contents(table) == rows);
}

}  // namespace
}  // namespace caspian::gc
