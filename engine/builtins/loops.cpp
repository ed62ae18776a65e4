// `times`, `upto`, `downto` and `each`. The compiler inlines these (vm/exit_handlers.hpp), so their
// frames and their positions must stay as they are here.
#include <cmath>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/arithmetic.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

using vm::Native;
using vm::Step;
using vm::Task;
using vm::Value;

/// The number of the pass to make now.
std::int64_t advance(Task& task) {
    if (task.stage != 0) ++task.position();
    task.stage = 1;
    return static_cast<std::int64_t>(task.position());
}

std::uint64_t whole_count(double count) {
    return count >= 0x1p63 ? INT64_MAX : count > 0 ? static_cast<std::uint64_t>(count) : 0;
}

std::uint64_t times_extent(const Task& task) {
    const Value count = task.receiver();
    if (count.is_float()) return whole_count(count.as_float());
    return count.as_integer() > 0 ? count.bits : 0;
}

Step times(Task& task) {
    const Value count = task.receiver();
    if (count.is_float() && count.as_float() != std::trunc(count.as_float())) {
        throw vm::Raise{vm::Builtin::TypeError, "`times` needs a whole number, not a fraction"};
    }
    const std::int64_t position = advance(task);
    if (task.position() >= times_extent(task)) return task.finish(Value::null());
    return task.yield({Value::integer(position)});
}

template <int direction>
std::uint64_t counting_extent(const Task& task) {
    if (!task.argument(0).is_number()) return 0;
    return whole_count((task.argument(0).to_double() - task.receiver().to_double()) * direction +
                       1);
}

template <int direction>
Step count(Task& task) {
    const Value last = task.number(0);
    const std::int64_t position = advance(task);
    Value number;
    bool is_past = true;
    if (position >= 0 &&
        vm::arithmetic::apply<vm::arithmetic::Add>(task.receiver(),
                                                   Value::integer(direction * position), number) &&
        number.tag() == task.receiver().tag()) {
        vm::arithmetic::compare<std::less<>>(direction > 0 ? last : number,
                                             direction > 0 ? number : last, is_past);
    }
    return is_past ? task.finish(Value::null()) : task.yield({number});
}

std::uint64_t array_extent(const Task& task) {
    return vm::as_array(task.receiver())->size;
}

Step each_element(Task& task) {
    advance(task);
    if (task.position() >= array_extent(task)) return task.finish(Value::null());
    return task.yield({vm::as_array(task.receiver())->at(task.position())});
}

std::uint64_t hash_extent(const Task& task) {
    const vm::Table* hash = vm::as_hash(task.receiver());
    return hash != nullptr ? hash->size : 0;
}

/// Its local is the ID of the last element visited.
Step each_entry(Task& task) {
    const vm::Table* hash = vm::as_hash(task.receiver());
    const gc::Id after = task.stage == 0 ? 0 : gc::id_from(task.local(0).bits);
    advance(task);
    const gc::Entry* entry =
        hash != nullptr ? gc::entry_after(*hash, after, task.position()) : nullptr;
    if (entry == nullptr) return task.finish(Value::null());
    task.set_local(0, Value::of(vm::Tag::Integer, gc::number_of(entry->element.id)));
    return task.yield({Value::of(entry->key), entry->element.value});
}

constexpr Native::Block as_loop = Native::Block::Loop;

constexpr Native number_loops[] = {
    {"times", 0, 0, nullptr, {times, "", 2, times_extent}, as_loop},
    {"upto", 1, 1, nullptr, {count<1>, "", 2, counting_extent<1>}, as_loop},
    {"downto", 1, 1, nullptr, {count<-1>, "", 2, counting_extent<-1>}, as_loop},
};
constexpr Native array_loops[] = {
    {"each", 0, 0, nullptr, {each_element, "", 2, array_extent}, as_loop}};
constexpr Native hash_loops[] = {
    {"each", 0, 0, nullptr, {each_entry, "i", 2, hash_extent}, as_loop}};

}  // namespace

vm::Natives number_loop_methods() {
    return number_loops;
}

vm::Natives array_loop_methods() {
    return array_loops;
}

vm::Natives hash_loop_methods() {
    return hash_loops;
}

}  // namespace caspian::builtins
