// The methods of an array that can take a block, but for `each`. Like it, they go by position and
// read the length again before each pass. While a block runs, the position is that of its element.
#include <optional>

#include "engine/builtins/array_sorting.hpp"
#include "engine/builtins/builtins.hpp"
#include "engine/vm/arithmetic.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

std::uint64_t receiver_length(const Task& task) {
    const Array* array = vm::as_array(task.receiver());
    return array != nullptr ? array->size : 0;
}

/// Moves to the first element, or to the next. Null at the end.
const Value* next_item(Task& task) {
    task.position() += task.stage == 0 ? 0 : 1;
    task.stage = 1;
    const Array& array = receiver_array(task);
    return task.position() < array.size ? &array.elements[task.position()].value : nullptr;
}

Step finish_with_local(const Task& task, std::size_t index) {
    return task.finish(vm::retain(task.local(index)));
}

Step map_step(Task& task) {
    if (task.stage == 0) {
        task.set_local(0, new_array(task, receiver_array(task).size).take());
    } else {
        gc::append(task.heap(), local_list(task, 0), task.result());
    }
    const Value* item = next_item(task);
    return item != nullptr ? task.yield({*item}) : finish_with_local(task, 0);
}

Step map_in_place_step(Task& task) {
    if (task.stage == 0) {
        check_writable(task, receiver_array(task));
        start_lists(task, 1);
    } else {
        gc::append(task.heap(), local_list(task, 0), task.result());
    }
    if (const Value* item = next_item(task)) return task.yield({*item});
    return task.finish(replace_receiver(task, local_list(task, 0)));
}

/// `wanted` is true for `keep` and false for `reject`.
template <bool wanted>
Step filter_step(Task& task) {
    enum Local : std::uint8_t { Kept, Item };
    if (task.stage == 0) {
        task.set_local(Kept, Value::of(&task.heap().make_array()));
    } else if (task.result().is_truthy() == wanted) {
        gc::append(task.heap(), local_list(task, Kept), task.local(Item));
    }
    const Value* item = next_item(task);
    if (item == nullptr) return finish_with_local(task, Kept);
    task.set_local(Item, vm::retain(*item));
    return task.yield({*item});
}

template <bool wanted>
Step filter_in_place_step(Task& task) {
    enum Local : std::uint8_t { Seen, KeptPlaces };
    if (task.stage == 0) {
        check_writable(task, receiver_array(task));
        start_lists(task, 2);
    } else if (task.result().is_truthy() == wanted) {
        gc::append(task.heap(), local_list(task, KeptPlaces),
                   Value::of(gc::Tag::Integer, task.position()));
    }
    Array& seen = local_list(task, Seen);
    if (const Value* item = next_item(task)) {
        return task.yield({gc::append(task.heap(), seen, *item)});
    }
    const Places places = places_in(task, local_list(task, KeptPlaces), seen.size);
    return task.finish(select_places(task, seen, places));
}

Step find_first_step(Task& task) {
    if (task.stage != 0 && task.result().is_truthy()) return finish_with_local(task, 0);
    const Value* item = next_item(task);
    if (item == nullptr) return task.finish(Value::null());
    task.set_local(0, vm::retain(*item));
    return task.yield({*item});
}

Value has_any(Call& call) {
    return Value::boolean(receiver_array(call).size != 0);
}

Step has_any_step(Task& task) {
    if (task.stage != 0 && task.result().is_truthy()) return task.finish(Value::boolean(true));
    const Value* item = next_item(task);
    return item != nullptr ? task.yield({*item}) : task.finish(Value::boolean(false));
}

Step reduce_step(Task& task) {
    Value total = task.stage == 0 ? task.argument(0) : task.result();
    if (total.is_unbound()) {
        const Value* start = next_item(task);
        total = start != nullptr ? *start : Value::null();
    }
    const Value* item = next_item(task);
    return item != nullptr ? task.yield({total, *item}) : task.finish(vm::retain(total));
}

void store_pair(Task& task, Value pair) {
    const Array* parts = vm::as_array(pair);
    if (parts == nullptr || parts->size != 2) {
        throw Raise{Builtin::TypeError,
                    "`to_hash` needs [key, value] pairs, but element " +
                        std::to_string(task.position()) + " gives " +
                        (parts == nullptr ? task.runtime.phrase(pair)
                                          : "an array of length " + std::to_string(parts->size))};
    }
    vm::String& key = to_key(task, parts->at(0));
    task.charge(1 + key.size / vm::bytes_per_unit);
    gc::store(task.heap(), *vm::as_hash(task.local(0)), key, parts->at(1));
}

Step to_hash_step(Task& task) {
    if (task.stage == 0) {
        task.set_local(0, Value::of(&task.heap().make_hash()));
    } else {
        store_pair(task, task.result());
    }
    while (const Value* item = next_item(task)) {
        if (task.has_block()) return task.yield({*item});
        store_pair(task, *item);
    }
    return finish_with_local(task, 0);
}

struct Sum {
    using Operation = vm::arithmetic::Add;
    static constexpr std::string_view selector = "+";
    static constexpr std::int64_t of_nothing = 0;
};

struct Product {
    using Operation = vm::arithmetic::Multiply;
    static constexpr std::string_view selector = "*";
    static constexpr std::int64_t of_nothing = 1;
};

/// Takes `term` into the total, which is local 0; or gives the call that will. Without a starting
/// value, a first term that has the operator as its own method starts the total.
template <class Fold>
std::optional<Step> accumulate(Task& task, Value term) {
    const Value total = task.local(0);
    if (!total.is_number()) return task.send(total, Fold::selector, {term});
    Value result;
    if (vm::arithmetic::apply<typename Fold::Operation>(total, term, result)) {
        task.set_local(0, result);
    } else if (task.position() == 0 && !task.has(0) &&
               has_own(task.runtime, term, Fold::selector)) {
        task.set_local(0, vm::retain(term));
    } else if (term.is_number()) {
        throw Raise{Builtin::ArithmeticError,
                    "the result of " + quoted_name(task) + " is not finite"};
    } else {
        throw Raise{Builtin::TypeError, quoted_name(task) + " needs numbers, but element " +
                                            std::to_string(task.position()) + " gives " +
                                            task.runtime.phrase(term)};
    }
    return std::nullopt;
}

template <class Fold>
Step fold_step(Task& task) {
    enum Stage : std::uint8_t { Start, AskedTerm, AskedTotal };
    std::optional<Step> question;
    if (task.stage == Start) {
        task.set_local(
            0, task.has(0) ? vm::retain(task.argument(0)) : Value::integer(Fold::of_nothing));
    } else if (task.stage == AskedTotal) {
        task.set_local(0, vm::retain(task.result()));
    } else {
        question = accumulate<Fold>(task, task.result());
    }
    while (!question) {
        const Value* item = next_item(task);
        if (item == nullptr) return finish_with_local(task, 0);
        if (task.has_block()) return task.yield({*item});
        task.charge(1);
        question = accumulate<Fold>(task, *item);
    }
    task.stage = AskedTotal;
    return *question;
}

constexpr vm::TaskInfo loop(Step (*step)(Task&), std::string_view locals = {},
                            std::uint32_t stages = 2) {
    return {step, locals, stages, receiver_length};
}

constexpr Native::Block required = Native::Block::Required;
constexpr Native::Block allowed = Native::Block::Optional;
constexpr vm::TaskInfo sort_task{sort_step, sort_locals, ordering_stages};
constexpr vm::TaskInfo sort_by_task = loop(sort_by_step, sort_locals, ordering_stages);
constexpr vm::TaskInfo extreme_task = loop(extreme_step, extreme_locals, ordering_stages);

constexpr Native array_block_table[] = {
    {"map", 0, 0, nullptr, loop(map_step, "a"), required},
    {"map!", 0, 0, nullptr, loop(map_in_place_step, "l"), required},
    {"keep", 0, 0, nullptr, loop(filter_step<true>, "a."), required},
    {"keep!", 0, 0, nullptr, loop(filter_in_place_step<true>, "ll"), required},
    {"reject", 0, 0, nullptr, loop(filter_step<false>, "a."), required},
    {"reject!", 0, 0, nullptr, loop(filter_in_place_step<false>, "ll"), required},
    {"find_first", 0, 0, nullptr, loop(find_first_step, "."), required},
    {"any?", 0, 0, has_any, loop(has_any_step), allowed},
    {"reduce", 0, 1, nullptr, loop(reduce_step), required},
    {"to_hash", 0, 0, nullptr, loop(to_hash_step, "h"), allowed},
    {"sum", 0, 1, nullptr, loop(fold_step<Sum>, ".", 3), allowed},
    {"product", 0, 1, nullptr, loop(fold_step<Product>, ".", 3), allowed},
    {"sort", 0, 0, sort_array, sort_task, allowed},
    {"sort!", 0, 0, sort_array, sort_task, allowed},
    {"sort_by", 0, 0, nullptr, sort_by_task, required},
    {"sort_by!", 0, 0, nullptr, sort_by_task, required},
    {"min", 0, 0, find_extreme, extreme_task},
    {"max", 0, 0, find_extreme, extreme_task},
    {"min_by", 0, 0, nullptr, extreme_task, required},
    {"max_by", 0, 0, nullptr, extreme_task, required},
};

}  // namespace

vm::Natives array_block_methods() {
    return array_block_table;
}

}  // namespace caspian::builtins
