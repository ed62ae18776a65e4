// The methods of a hash, and so of a `%bucket`, but for `each`.
#include "engine/builtins/builtins.hpp"
#include "engine/builtins/subscripts.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

Value hash_length(Call& call) {
    return Value::integer(receiver_hash(call).size);
}

Value hash_is_empty(Call& call) {
    return Value::boolean(receiver_hash(call).size == 0);
}

Value has_entries(Call& call) {
    return Value::boolean(receiver_hash(call).size != 0);
}

/// The position is the ID of the last element visited.
Step has_entries_step(Task& task) {
    if (task.stage != 0 && task.result().is_truthy()) return task.finish(Value::boolean(true));
    const gc::Entry* entry = gc::entry_after(receiver_hash(task), gc::id_from(task.position()), 0);
    if (entry == nullptr) return task.finish(Value::boolean(false));
    task.stage = 1;
    task.position() = gc::number_of(entry->element.id);
    return task.yield({Value::of(entry->key), entry->element.value});
}

gc::Entry* entry_for_argument(Call& call) {
    vm::String& key = to_key(call, call.argument(0));
    call.charge_bytes(key.size);
    return gc::find(call.heap(), receiver_hash(call), key);
}

Value has_key(Call& call) {
    return Value::boolean(entry_for_argument(call) != nullptr);
}

template <bool wants_keys>
Value list_entries(Call& call) {
    const Table& hash = receiver_hash(call);
    call.charge(hash.size);
    Held list = new_array(call, hash.size);
    for (const gc::Entry& entry : hash.slots()) {
        if (entry.key == nullptr) continue;
        gc::append(call.heap(), array_in(list),
                   wants_keys ? Value::of(entry.key) : entry.element.value);
    }
    return list.take();
}

Value delete_key(Call& call) {
    Table& hash = receiver_hash(call);
    check_writable(call, hash);
    gc::Entry* entry = entry_for_argument(call);
    if (entry == nullptr) return Value::null();
    const Value value = vm::retain(entry->element.value);
    gc::erase(call.heap(), hash, *entry);
    return value;
}

Value clear_hash(Call& call) {
    Table& hash = receiver_hash(call);
    call.charge(hash.size);
    gc::clear(call.heap(), hash);
    return vm::retain(call.receiver());
}

Value merge(Call& call) {
    std::vector<const Table*> sources{&receiver_hash(call)};
    for (std::size_t index = 0; index < call.count(); ++index) sources.push_back(&call.hash(index));
    Table& merged = call.heap().make_hash(sources.front()->size);
    Held result(call.heap(), Value::of(&merged));
    for (const Table* source : sources) {
        for (const gc::Entry& entry : source->slots()) {
            if (entry.key == nullptr) continue;
            call.charge(1 + entry.key->size / vm::bytes_per_unit);
            gc::store(call.heap(), merged, *entry.key, entry.element.value);
        }
    }
    return result.take();
}

Value freeze(Call& call) {
    receiver_hash(call).traits |= gc::Frozen;
    return vm::retain(call.receiver());
}

constexpr Native hash_table[] = {
    subscript_method,
    subscript_assignment_method,
    lenient_subscript_method("dig"),
    {"length", 0, 0, hash_length},
    {"size", 0, 0, hash_length},
    {"empty?", 0, 0, hash_is_empty},
    {"any?", 0, 0, has_entries, {has_entries_step}, Native::Block::Optional},
    {"has_key?", 1, 1, has_key},
    {"keys", 0, 0, list_entries<true>},
    {"values", 0, 0, list_entries<false>},
    {"delete", 1, 1, delete_key},
    {"clear", 0, 0, clear_hash},
    {"merge", 1, Native::any_number, merge},
    {"freeze", 0, 0, freeze},
};

}  // namespace

vm::Natives hash_methods() {
    return hash_table;
}

}  // namespace caspian::builtins
