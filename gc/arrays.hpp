// Changing arrays. Each function checks `References::check_store` before it changes anything,
// takes no hold on the value that it stores, and gives that value numbered.
#pragma once

#include <cstddef>
#include <span>

#include "gc/heap.hpp"

namespace caspian::gc {

/// Makes room for `size` elements in all.
void reserve(Heap& heap, Array& array, std::size_t size);

inline Value append(Heap& heap, Array& array, Value value) {
    heap.references.check_store(array, value);
    if (array.size == array.capacity) reserve(heap, array, std::size_t{array.size} + 1);
    Reference& element = array.elements[array.size++];
    if (!array.has(Scratch)) return heap.references.add(array, element, value);
    heap.references.restore(array, element, 0, value);
    return value;
}

/// Pads with null if `index` is past the end.
Value store(Heap& heap, Array& array, std::size_t index, Value value);
/// `index` is at most the size. Cheap at both ends.
Value insert(Heap& heap, Array& array, std::size_t index, Value value);
/// Cheap at both ends. Retain a string that you want to keep before erasing it.
void erase(Heap& heap, Array& array, std::size_t index);
void truncate(Heap& heap, Array& array, std::size_t size);
/// Keeps the elements at the distinct places `order`, in that order and with their IDs, and
/// erases the rest.
void rearrange(Heap& heap, Array& array, std::span<const std::uint32_t> order);

inline void free_storage(Heap& heap, Array& array) {
    Reference* storage = array.elements - array.front;
    if (storage == array.own_slots() && array.front + array.capacity == array.variant) return;
    heap.pool.free(storage, (std::size_t{array.front} + array.capacity) * sizeof(Reference));
}

}  // namespace caspian::gc
