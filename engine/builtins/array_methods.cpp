// The methods of an array that take no block.
#include <algorithm>
#include <unordered_set>

#include "engine/builtins/array_sets.hpp"
#include "engine/builtins/builtins.hpp"
#include "engine/builtins/equality.hpp"
#include "engine/builtins/join_text.hpp"
#include "engine/builtins/random.hpp"
#include "engine/builtins/renderer.hpp"
#include "engine/builtins/scalar_support.hpp"
#include "engine/builtins/subscripts.hpp"

namespace caspian::builtins {

namespace {

std::size_t count_argument(const Call& call, std::size_t index) {
    return natural_argument(call, index, "a count");
}

/// The first argument, but no more than the receiver has.
std::size_t available_count(const Call& call) {
    return std::min<std::size_t>(count_argument(call, 0), receiver_array(call).size);
}

Value element_or_null(const Array& array, std::size_t index) {
    return index < array.size ? vm::retain(array.at(index)) : Value::null();
}

Value copy_range(Call& call, std::size_t start, std::size_t count) {
    call.charge(count);
    Held part = new_array(call, count);
    for (const gc::Reference& slot : receiver_array(call).slots().subspan(start, count)) {
        gc::append(call.heap(), array_in(part), slot.value);
    }
    return part.take();
}

// Reading.

Value length(Call& call) {
    return Value::integer(receiver_array(call).size);
}

Value is_empty(Call& call) {
    return Value::boolean(receiver_array(call).size == 0);
}

Value first(Call& call) {
    if (call.has(0)) return copy_range(call, 0, available_count(call));
    return element_or_null(receiver_array(call), 0);
}

Value last(Call& call) {
    const Array& array = receiver_array(call);
    if (!call.has(0)) return element_or_null(array, std::size_t{array.size} - 1);
    const std::size_t count = available_count(call);
    return copy_range(call, array.size - count, count);
}

Value from_end(Call& call) {
    const Array& array = receiver_array(call);
    const std::size_t count = count_argument(call, 0);
    return count < array.size ? vm::retain(array.at(array.size - 1 - count)) : Value::null();
}

Value slice(Call& call) {
    const std::size_t size = receiver_array(call).size;
    const std::size_t start = to_index(call, call.argument(0));
    const std::size_t count = call.has(1) ? count_argument(call, 1) : size;
    return start > size ? Value::null() : copy_range(call, start, std::min(count, size - start));
}

Value plus(Call& call) {
    const Array* other = vm::as_array(call.argument(0));
    if (other == nullptr) return vm::defer;
    const Array& array = receiver_array(call);
    Held both = new_array(call, std::size_t{array.size} + other->size);
    append_all(call, array_in(both), array);
    append_all(call, array_in(both), *other);
    return both.take();
}

void draw_joined(Call& call, Renderer& renderer) {
    const std::string_view separator = call.has(0) ? call.string(0).view() : "";
    const Array& array = receiver_array(call);
    for (std::size_t at = 0; at < array.size; ++at) {
        if (at != 0) renderer.add_text(separator);
        renderer.add(array.at(at));
    }
}

using Join = TextMethod<as_text, draw_joined>;

// Searching.

enum class Search : std::uint8_t { Includes, Excludes, Index };

Value search_result(Search search, bool found, std::size_t place) {
    if (search != Search::Index) return Value::boolean(found == (search == Search::Includes));
    return found ? Value::of(gc::Tag::Integer, place) : Value::null();
}

/// Moves `place` to the first element that is not plainly different from the argument.
Verdict scan(Call& call, std::uint64_t& place, Array* questions) {
    for (const Array& array = receiver_array(call); place < array.size; ++place) {
        call.charge(1);
        const Verdict verdict = compare_values(call, array.at(place), call.argument(0), questions);
        if (verdict != Verdict::Different) return verdict;
    }
    return Verdict::Different;
}

template <Search search>
Value find_value(Call& call) {
    std::uint64_t place = 0;
    const Verdict verdict = scan(call, place, nullptr);
    if (verdict == Verdict::Open) return vm::defer;
    return search_result(search, verdict == Verdict::Equal, place);
}

template <Search search>
Step find_value_step(Task& task) {
    if (task.stage == 0) start_lists(task, 1);
    Array& questions = local_list(task, 0);
    Verdict verdict = task.stage == 0 ? Verdict::Different : take_answer(task, questions);
    if (verdict == Verdict::Different) {
        if (task.stage != 0) ++task.position();
        verdict = scan(task, task.position(), &questions);
    }
    task.stage = 1;
    if (verdict == Verdict::Open) return ask_question(task, questions);
    return task.finish(search_result(search, verdict == Verdict::Equal, task.position()));
}

template <Search search>
constexpr Native search_method(std::string_view name) {
    return {name, 1, 1, find_value<search>, {find_value_step<search>, "l"}};
}

// Adding and removing.

/// What moves to open or close a gap at `index`: the shorter side.
std::size_t elements_moved(const Array& array, std::size_t index) {
    return index < array.size ? std::min(index, array.size - index) : index - array.size;
}

/// Inserts the arguments from `first` on: all of them or, if one cannot be stored, none.
Value insert_arguments(Call& call, std::size_t index, std::size_t first) {
    Array& array = receiver_array(call);
    for (std::size_t at = first; at < call.count(); ++at) {
        call.heap().references.check_store(array, call.argument(at));
    }
    for (std::size_t at = first; at < call.count(); ++at, ++index) {
        call.charge(1 + elements_moved(array, index));
        if (index >= array.size) {
            gc::store(call.heap(), array, index, call.argument(at));
        } else {
            gc::insert(call.heap(), array, index, call.argument(at));
        }
    }
    return vm::retain(call.receiver());
}

Value push(Call& call) {
    Array& array = receiver_array(call);
    if (call.count() != 1) return insert_arguments(call, array.size, 0);
    gc::append(call.heap(), array, call.argument(0));
    return vm::retain(call.receiver());
}

Value unshift(Call& call) {
    return insert_arguments(call, 0, 0);
}

Value insert(Call& call) {
    return insert_arguments(call, to_index(call, call.argument(0)), 1);
}

Value take_element(Call& call, std::size_t index) {
    Array& array = receiver_array(call);
    check_writable(call, array);
    if (index >= array.size) return Value::null();
    call.charge(elements_moved(array, index));
    const Value value = vm::retain(array.at(index));
    gc::erase(call.heap(), array, index);
    return value;
}

Value pop(Call& call) {
    Array& array = receiver_array(call);
    if (!call.has(0)) return take_element(call, std::size_t{array.size} - 1);
    check_writable(call, array);
    Held taken(call.heap(), last(call));
    gc::truncate(call.heap(), array, array.size - array_in(taken).size);
    return taken.take();
}

Value shift(Call& call) {
    if (!call.has(0)) return take_element(call, 0);
    Array& array = receiver_array(call);
    check_writable(call, array);
    Held taken(call.heap(), first(call));
    for (std::size_t left = array_in(taken).size; left > 0; --left)
        gc::erase(call.heap(), array, 0);
    return taken.take();
}

Value remove(Call& call) {
    if (!call.argument(0).is_number()) {
        throw Raise{Builtin::TypeError, "`remove` needs an index, not " +
                                            call.runtime.phrase(call.argument(0)) +
                                            "; to remove by value use index_of first, or reject!"};
    }
    return take_element(call, to_index(call, call.argument(0)));
}

Value clear(Call& call) {
    Array& array = receiver_array(call);
    call.charge(array.size);
    gc::truncate(call.heap(), array, 0);
    return vm::retain(call.receiver());
}

Value set_last(Call& call) {
    Array& array = receiver_array(call);
    if (array.size == 0) {
        throw Raise{Builtin::IndexError, "an empty array has no last element to set; use push"};
    }
    return vm::retain(gc::store(call.heap(), array, array.size - 1, call.argument(0)));
}

// Reordering. Each of these serves its `!` twin too.

Value reverse(Call& call) {
    const Array& array = receiver_array(call);
    Places places = all_places(call, array.size);
    std::ranges::reverse(places);
    return select_places(call, array, places);
}

Value rotate(Call& call) {
    const Array& array = receiver_array(call);
    const std::int64_t count = call.has(0) ? call.integer(0) : 1;
    Places places = all_places(call, array.size);
    if (const std::int64_t size = array.size; size != 0) {
        std::rotate(places.begin(), places.begin() + (count % size + size) % size, places.end());
    }
    return select_places(call, array, places);
}

Value compact(Call& call) {
    const Array& array = receiver_array(call);
    Places places = all_places(call, array.size);
    std::erase_if(places, [&](std::uint32_t place) { return array.at(place).is_null(); });
    return select_places(call, array, places);
}

/// The first `count` draws of a Fisher-Yates shuffle.
Value draw_elements(Call& call, std::size_t count) {
    const Array& array = receiver_array(call);
    Places places = all_places(call, array.size);
    for (std::size_t at = 0; at < count; ++at) {
        std::swap(places[at], places[at + random_below(call.runtime.world, array.size - at)]);
    }
    places.resize(count);
    return select_places(call, array, places);
}

Value shuffle(Call& call) {
    return draw_elements(call, receiver_array(call).size);
}

Value sample(Call& call) {
    if (call.has(0)) return draw_elements(call, available_count(call));
    const Array& array = receiver_array(call);
    if (array.size == 0) return Value::null();
    return vm::retain(array.at(random_below(call.runtime.world, array.size)));
}

Value flatten(Call& call) {
    gc::Heap& heap = call.heap();
    const bool is_bounded = call.has(0);
    const std::size_t levels = is_bounded ? count_argument(call, 0) : SIZE_MAX;
    Held flat(heap, Value::of(is_in_place(call) ? &heap.make_scratch() : &heap.make_array()));
    std::vector<Contents> open{Contents(call.receiver())};
    std::unordered_set<const gc::Object*> on_path{&receiver_array(call)};
    while (!open.empty()) {
        if (open.back().at_end()) {
            on_path.erase(open.back().object());
            open.pop_back();
            continue;
        }
        call.charge(1);
        const Value next = open.back().next();
        if (vm::as_array(next) == nullptr || open.size() > levels) {
            gc::append(heap, array_in(flat), next);
        } else if (is_bounded || on_path.insert(next.as_object()).second) {
            heap.pool.require(open.size() * 2 * sizeof(Contents));
            open.emplace_back(next);
        } else {
            throw Raise{Builtin::ArgumentError,
                        quoted_name(call) + " cannot flatten an array that contains itself"};
        }
    }
    return is_in_place(call) ? replace_receiver(call, array_in(flat)) : flat.take();
}

constexpr std::uint8_t many = Native::any_number;

constexpr Native array_table[] = {
    subscript_method,
    subscript_assignment_method,
    lenient_subscript_method("dig"),
    {"[-0]", 0, 0, last},
    {"[-0]=", 1, 1, set_last},
    {"+", 1, 1, plus, {join_text_step}},
    {"length", 0, 0, length},
    {"size", 0, 0, length},
    {"empty?", 0, 0, is_empty},
    {"first", 0, 1, first},
    {"last", 0, 1, last},
    {"from_end", 1, 1, from_end},
    {"slice", 1, 2, slice},
    {"join", 0, 1, Join::simple, Join::task},
    search_method<Search::Includes>("includes?"),
    search_method<Search::Includes>("include?"),
    search_method<Search::Excludes>("excludes?"),
    search_method<Search::Index>("index_of"),
    {"push", 1, many, push},
    {"<+", 1, 1, push},
    {"unshift", 1, many, unshift},
    {"insert", 2, many, insert},
    {"pop", 0, 1, pop},
    {"shift", 0, 1, shift},
    {"remove", 1, 1, remove},
    {"clear", 0, 0, clear},
    {"union", 1, 1, nullptr, set_task},
    {"intersection", 1, 1, nullptr, set_task},
    {"difference", 1, 1, nullptr, set_task},
    {"unique", 0, 0, nullptr, set_task},
    {"unique!", 0, 0, nullptr, set_task},
    {"reverse", 0, 0, reverse},
    {"reverse!", 0, 0, reverse},
    {"rotate", 0, 1, rotate},
    {"rotate!", 0, 1, rotate},
    {"compact", 0, 0, compact},
    {"compact!", 0, 0, compact},
    {"flatten", 0, 1, flatten},
    {"flatten!", 0, 1, flatten},
    {"shuffle", 0, 0, shuffle},
    {"shuffle!", 0, 0, shuffle},
    {"sample", 0, 1, sample},
};

}  // namespace

vm::Natives array_methods() {
    return array_table;
}

}  // namespace caspian::builtins
