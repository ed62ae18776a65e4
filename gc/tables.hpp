// Reading and changing hashes and instances' fields. The writers check `References::check_store`
// first, take no hold on the value that they store, and give that value numbered.
#pragma once

#include <cstddef>
#include <string_view>

#include "gc/heap.hpp"

namespace caspian::gc {

/// Up to this many entries are scanned, and have no index.
inline constexpr std::uint32_t most_scanned = 8;

/// Twice the entries, which for an indexed table are a power of two.
inline std::size_t index_size(const Table& table) {
    return std::size_t{table.capacity} * 2;
}

/// Null if there is no such key.
inline Entry* find(const Heap& heap, const Table& table, String& key) {
    if (table.index == nullptr) {
        const bool by_address = key.is_interned() && !table.has(MixedKeys);
        for (Entry& entry : table.slots()) {
            if (entry.key == &key) return &entry;
            if (!by_address && entry.key != nullptr && entry.key->equals(key)) return &entry;
        }
        return nullptr;
    }
    const std::uint32_t hash = heap.strings.hash(key);
    const std::size_t mask = index_size(table) - 1;
    for (std::size_t at = hash & mask; table.index[at] != 0; at = (at + 1) & mask) {
        Entry& entry = table.entries[table.index[at] - 1];
        if (entry.key == &key) return &entry;
        if (entry.key != nullptr && (entry.key->hash_bits & ~String::interned_bit) == hash &&
            entry.key->equals(key)) {
            return &entry;
        }
    }
    return nullptr;
}

Entry* find(const Heap& heap, const Table& table, std::string_view key);

/// Moves the live entries to storage with room to grow.
void rebuild(Heap& heap, Table& table);
void index_entry(const Heap& heap, Table& table, std::uint32_t place);

/// A new last entry for `key`, which must be absent. The caller binds its element.
inline Entry& add_entry(Heap& heap, Table& table, String& key) {
    if (table.used == table.capacity) rebuild(heap, table);
    const std::uint32_t place = table.used++;
    ++table.size;
    ++key.count;
    if (!key.is_interned()) table.traits |= MixedKeys;
    table.entries[place].key = &key;
    if (table.index != nullptr) index_entry(heap, table, place);
    return table.entries[place];
}

inline Value store(Heap& heap, Table& table, String& key, Value value) {
    heap.references.check_store(table, value);
    if (Entry* entry = find(heap, table, key)) {
        return heap.references.set(table, entry->element, value);
    }
    return heap.references.add(table, add_entry(heap, table, key).element, value);
}

/// Entries may move. Retain a string that you want to keep before erasing it.
void erase(Heap& heap, Table& table, Entry& entry);
void clear(Heap& heap, Table& table);

/// The first entry whose element's ID is above `after`, or null: a cursor that survives any
/// change. `hint` is where it probably is.
Entry* entry_after(const Table& table, Id after, std::size_t hint);

/// Its elements are unbound already.
void free_storage(Heap& heap, Table& table);

}  // namespace caspian::gc
