#include "engine/builtins/collections.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/builtins/builtins.hpp"

namespace caspian::builtins {

namespace {

constexpr std::size_t most_shown = 40;

/// Such as `a string (abc)`.
std::string describe(const Call& call, Value value) {
    std::string phrase = call.runtime.phrase(value);
    if (!value.is_number() && !value.is_string()) return phrase;
    return phrase + " (" + brief_text(call.runtime, value, most_shown) + ")";
}

bool is_same_target(const gc::Reference& left, const gc::Reference& right) {
    if (left.value.tag() != right.value.tag()) return false;
    return left.value.is_object() ? left.value.bits == right.value.bits
                                  : left.value.scalar_id() == right.value.scalar_id();
}

}  // namespace

void reject_state(const Call& call) {
    throw Raise{Builtin::RuntimeError, "the saved state of " + quoted_name(call) + " is damaged"};
}

std::string quoted_name(const Call& call) {
    return "`" + std::string(call.name()) + "`";
}

Table& receiver_hash(const Call& call) {
    Table* hash = vm::as_hash(call.receiver());
    if (hash != nullptr) return *hash;
    throw Raise{Builtin::TypeError,
                quoted_name(call) + " cannot use the %bucket of an object that has been closed"};
}

void start_lists(const Task& task, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
        task.set_local(index, Value::of(&task.heap().make_scratch()));
    }
}

std::size_t to_index(const Call& call, Value key) {
    if (key.is_integer() && key.as_integer() >= 0) return key.bits;
    if (!key.is_number() || std::trunc(key.to_double()) != key.to_double()) {
        const char* fix = key.is_number()   ? "; use floor or round"
                          : key.is_string() ? "; use to_number, or a hash for string keys"
                                            : "";
        throw Raise{Builtin::TypeError,
                    "an array index must be a whole number, not " + describe(call, key) + fix};
    }
    if (key.to_double() < 0) {
        throw Raise{Builtin::IndexError,
                    "negative index " + brief_text(call.runtime, key, most_shown) +
                        ": use `last` for the last element, or `from_end(n)` to count from the "
                        "end (0 is the last)"};
    }
    return static_cast<std::size_t>(std::min(key.to_double(), 0x1p62));
}

vm::String& to_key(const Call& call, Value key) {
    if (key.is_string()) return *key.as_string();
    throw Raise{Builtin::TypeError, "a hash key must be a string, not " + describe(call, key) +
                                        "; convert it with to_string"};
}

Held new_array(Call& call, std::size_t size) {
    Held held(call.heap(), Value::of(&call.heap().make_array(size)));
    gc::reserve(call.heap(), array_in(held), size);
    return held;
}

void append_all(Call& call, Array& target, const Array& source) {
    const std::size_t count = source.size;
    call.charge(count);
    gc::reserve(call.heap(), target, target.size + count);
    for (std::size_t at = 0; at < count; ++at) gc::append(call.heap(), target, source.at(at));
}

Places all_places(Call& call, std::size_t size) {
    call.charge(size);
    call.heap().pool.require(size * sizeof(Places::value_type));
    Places places(size);
    std::iota(places.begin(), places.end(), 0);
    return places;
}

Places places_in(Call& call, const Array& list, std::size_t bound) {
    Places places;
    places.reserve(list.size);
    std::vector<bool> seen(bound);
    for (const gc::Reference& slot : list.slots()) {
        const Value place = slot.value;
        if (!place.is_integer() || place.bits >= bound || seen[place.bits]) reject_state(call);
        seen[place.bits] = true;
        places.push_back(static_cast<std::uint32_t>(place.bits));
    }
    return places;
}

Value replace_receiver(Call& call, const Array& list) {
    Array& array = receiver_array(call);
    call.charge(std::max(array.size, list.size));
    for (const gc::Reference& slot : list.slots()) {
        call.heap().references.check_store(array, slot.value);
    }
    gc::truncate(call.heap(), array, list.size);
    for (std::size_t at = 0; at < list.size; ++at) gc::store(call.heap(), array, at, list.at(at));
    return vm::retain(call.receiver());
}

Value select_places(Call& call, const Array& items, const Places& places) {
    gc::Heap& heap = call.heap();
    call.charge(places.size());
    const auto gather = [&](Held list) {
        for (const std::uint32_t place : places) gc::append(heap, array_in(list), items.at(place));
        return list;
    };
    if (!is_in_place(call)) return gather(new_array(call, places.size())).take();

    Array& array = receiver_array(call);
    if (&array == &items || std::ranges::equal(array.slots(), items.slots(), is_same_target)) {
        gc::rearrange(heap, array, places);
        return vm::retain(call.receiver());
    }
    const Held picked = gather(Held(heap, Value::of(&heap.make_scratch())));
    return replace_receiver(call, array_in(picked));
}

}  // namespace caspian::builtins
