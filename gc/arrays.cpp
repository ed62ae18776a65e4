#include "gc/arrays.hpp"

#include <algorithm>
#include <vector>

namespace caspian::gc {

namespace {

constexpr std::size_t most_elements = std::size_t{1} << 30U;

void check_writable(const Heap& heap, const Array& array) {
    heap.references.check_store(array, Value::null());
}

void relocate(Heap& heap, Array& array, std::size_t front, std::size_t capacity) {
    Reference* storage = nullptr;
    const std::size_t bytes = (front + capacity) * sizeof(Reference);
    if (front == 0 && array.front == 0 && array.capacity > array.variant) {
        storage = static_cast<Reference*>(
            heap.pool.reallocate(array.elements, array.capacity * sizeof(Reference), bytes));
    } else {
        storage = static_cast<Reference*>(heap.pool.allocate(bytes));
        std::copy_n(array.elements, array.size, storage + front);
        free_storage(heap, array);
    }
    array.elements = storage + front;
    array.front = static_cast<std::uint32_t>(front);
    array.capacity = static_cast<std::uint32_t>(capacity);
}

/// More than the slots allocated with the array, which is how the two are told apart.
std::size_t grown(const Array& array, std::size_t least) {
    if (least > most_elements) throw MemoryLimit();
    return std::max({least, std::size_t{array.size} * 2, std::size_t{array.variant} + 4});
}

}  // namespace

void reserve(Heap& heap, Array& array, std::size_t size) {
    if (size <= array.capacity) return;
    // Some room stays in front, or pushing at both ends in turn would move everything each time.
    relocate(heap, array, std::min<std::size_t>(array.front, array.size / 2), grown(array, size));
}

Value store(Heap& heap, Array& array, std::size_t index, Value value) {
    heap.references.check_store(array, value);
    if (index >= array.size) {
        if (index >= most_elements) throw MemoryLimit();
        reserve(heap, array, index + 1);
        while (array.size < index) append(heap, array, Value::null());
        return append(heap, array, value);
    }
    if (!array.has(Scratch)) return heap.references.set(array, array.elements[index], value);
    Value old = array.at(index);
    heap.references.hold(array, array.elements[index].value, value);
    heap.references.unhold(array, old);
    return value;
}

Value insert(Heap& heap, Array& array, std::size_t index, Value value) {
    heap.references.check_store(array, value);
    if (index >= (array.size + 1) / 2) {
        reserve(heap, array, std::size_t{array.size} + 1);
        Reference* end = array.elements + array.size;
        std::copy_backward(array.elements + index, end, end + 1);
    } else {
        if (array.front == 0) {
            relocate(heap, array, grown(array, std::size_t{array.size} + 1) / 2 + array.variant,
                     array.size + array.size / 2);
        }
        --array.elements;
        --array.front;
        ++array.capacity;
        std::copy_n(array.elements + 1, index, array.elements);
    }
    ++array.size;
    if (!array.has(Scratch)) return heap.references.add(array, array.elements[index], value);
    heap.references.restore(array, array.elements[index], 0, value);
    return value;
}

void erase(Heap& heap, Array& array, std::size_t index) {
    check_writable(heap, array);
    Reference* element = array.elements + index;
    heap.references.remove(array, *element);
    if (index >= array.size / 2) {
        std::copy(element + 1, array.elements + array.size, element);
    } else {
        std::copy_backward(array.elements, element, element + 1);
        ++array.elements;
        ++array.front;
        --array.capacity;
    }
    --array.size;
}

void truncate(Heap& heap, Array& array, std::size_t size) {
    check_writable(heap, array);
    while (array.size > size) heap.references.remove(array, array.elements[--array.size]);
}

void rearrange(Heap& heap, Array& array, std::span<const std::uint32_t> order) {
    check_writable(heap, array);
    heap.pool.require(order.size() * sizeof(Reference));
    std::vector<Reference> kept;
    kept.reserve(order.size());
    for (const std::uint32_t place : order) kept.push_back(array.elements[place]);
    if (order.size() < array.size) {
        std::vector<bool> stays(array.size);
        for (const std::uint32_t place : order) stays[place] = true;
        for (std::size_t place = 0; place < array.size; ++place) {
            if (!stays[place]) heap.references.remove(array, array.elements[place]);
        }
    }
    std::copy(kept.begin(), kept.end(), array.elements);
    array.size = static_cast<std::uint32_t>(kept.size());
}

}  // namespace caspian::gc
