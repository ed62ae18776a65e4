#include "gc/tables.hpp"

#include <algorithm>
#include <bit>

namespace caspian::gc {

namespace {

constexpr std::size_t most_entries = std::size_t{1} << 30U;

void free_entries(Heap& heap, Table& table) {
    if (table.capacity <= table.variant) return;
    heap.pool.free(table.entries, table.capacity * sizeof(Entry));
    if (table.index != nullptr) {
        heap.pool.free(table.index, index_size(table) * sizeof(std::uint32_t));
    }
}

void remove_entry(Heap& heap, Table& table, Entry& entry) {
    heap.references.remove(table, entry.element);
    heap.strings.release(entry.key);
    entry.key = nullptr;
    entry.element.value = Value::integer(1);
    --table.size;
}

/// A deleted entry's value is the length of a run of deleted entries that starts there. Searches
/// lengthen it, so that taking the first entry again and again does not scan them all each time.
Entry* skip_deleted(Entry* first, const Entry* end) {
    Entry* entry = first;
    while (entry != end && entry->key == nullptr) entry += entry->element.value.as_integer();
    if (entry != first) first->element.value = Value::integer(entry - first);
    return entry;
}

}  // namespace

void index_entry(const Heap& heap, Table& table, std::uint32_t place) {
    const std::size_t mask = index_size(table) - 1;
    std::size_t at = heap.strings.hash(*table.entries[place].key) & mask;
    // Taking a deleted entry's place keeps a key that comes and goes from lengthening its own
    // probe.
    const bool has_deleted = table.size != table.used;
    while (table.index[at] != 0 &&
           !(has_deleted && table.entries[table.index[at] - 1].key == nullptr)) {
        at = (at + 1) & mask;
    }
    table.index[at] = place + 1;
}

void rebuild(Heap& heap, Table& table) {
    const std::size_t capacity = std::bit_ceil(
        std::max({std::size_t{table.size} * 3 / 2 + 1, std::size_t{table.variant} + 1, 4UL}));
    if (capacity > most_entries) throw MemoryLimit();
    auto* entries = static_cast<Entry*>(heap.pool.allocate(capacity * sizeof(Entry)));
    std::copy_if(table.entries, table.entries + table.used, entries,
                 [](const Entry& entry) { return entry.key != nullptr; });
    free_entries(heap, table);
    table.entries = entries;
    table.capacity = static_cast<std::uint32_t>(capacity);
    table.used = table.size;
    table.index = nullptr;
    if (capacity <= most_scanned) return;
    table.index =
        static_cast<std::uint32_t*>(heap.pool.allocate(index_size(table) * sizeof(std::uint32_t)));
    std::fill_n(table.index, index_size(table), 0);
    for (std::uint32_t place = 0; place < table.used; ++place) index_entry(heap, table, place);
}

Entry* find(const Heap& heap, const Table& table, std::string_view key) {
    String probe{1, 0, static_cast<std::uint32_t>(key.size()), 0, key.data()};
    return find(heap, table, probe);
}

void erase(Heap& heap, Table& table, Entry& entry) {
    heap.references.check_store(table, Value::null());
    remove_entry(heap, table, entry);
    if (table.used > most_scanned && table.size < table.used / 4) rebuild(heap, table);
}

void clear(Heap& heap, Table& table) {
    heap.references.check_store(table, Value::null());
    for (Entry& entry : table.slots()) {
        if (entry.key != nullptr) remove_entry(heap, table, entry);
    }
    rebuild(heap, table);
}

Entry* entry_after(const Table& table, Id after, std::size_t hint) {
    const auto is_passed = [&](const Entry& entry) { return entry.element.id <= after; };
    Entry* end = table.entries + table.used;
    Entry* entry = table.entries + std::min<std::size_t>(hint, table.used);
    if ((entry != table.entries && !is_passed(entry[-1])) || (entry != end && is_passed(*entry))) {
        entry = std::partition_point(table.entries, end, is_passed);
    }
    entry = skip_deleted(entry, end);
    return entry == end ? nullptr : entry;
}

void free_storage(Heap& heap, Table& table) {
    for (const Entry& entry : table.slots()) {
        if (entry.key != nullptr) heap.strings.release(entry.key);
    }
    free_entries(heap, table);
}

}  // namespace caspian::gc
