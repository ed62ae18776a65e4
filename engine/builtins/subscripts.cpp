#include "engine/builtins/subscripts.hpp"

#include <cmath>

#include "engine/builtins/builtins.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

enum class Miss : std::uint8_t { Raises, GivesNull };

/// How far a descent has come: `value` is what the first `depth` keys lead to.
struct Descent {
    Value value;
    std::size_t depth = 0;
};

bool is_whole(Value key) {
    return key.is_number() && std::trunc(key.to_double()) == key.to_double();
}

/// Whether it is an array or hash to be used directly. The receiver's own `selector` is passed
/// over, since that may be the caller.
bool is_direct(Call& call, const Descent& descent, std::string_view selector) {
    if (!Contents(descent.value)) return false;
    return descent.depth == 0 || !has_own(call.runtime, descent.value, selector);
}

Value element_of(Call& call, Value collection, Value key) {
    if (const Array* array = vm::as_array(collection)) {
        const std::size_t index = to_index(call, key);
        return index < array->size ? array->at(index) : Value::null();
    }
    vm::String& name = to_key(call, key);
    call.charge_bytes(name.size);
    const gc::Entry* entry = gc::find(call.heap(), *vm::as_hash(collection), name);
    return entry != nullptr ? entry->element.value : Value::null();
}

[[noreturn]] void reject_level(Call& call, const Descent& descent, std::string_view fix) {
    if (descent.depth == 0) receiver_hash(call);
    constexpr std::size_t longest_key_shown = 40;
    std::string path;
    for (std::size_t at = 0; at < descent.depth; ++at) {
        const Value key = call.argument(at);
        const char* quote = key.is_string() ? "'" : "";
        path.append(at == 0 ? "" : ", ").append(quote);
        path.append(brief_text(call.runtime, key, longest_key_shown)).append(quote);
    }
    throw Raise{descent.value.is_null() ? Builtin::IndexError : Builtin::TypeError,
                "cannot descend past [" + path + "], which is " +
                    call.runtime.phrase(descent.value) + std::string(fix)};
}

/// Whether a lenient read can apply `key` to `value` at all.
bool takes_key(Call& call, Value value, Value key) {
    if (has_own(call.runtime, value, "[]")) return true;
    if (value.is_string() || vm::as_array(value) != nullptr) return is_whole(key);
    return key.is_string() &&
           (vm::as_hash(value) != nullptr || vm::as_record(value, Builtin::Env) != nullptr);
}

/// True at the end of the keys; false at a value that must be sent `[]`.
bool descend(Call& call, Descent& descent, Miss miss) {
    for (; descent.depth < call.count(); ++descent.depth) {
        const Value key = call.argument(descent.depth);
        if (miss == Miss::GivesNull && !takes_key(call, descent.value, key)) {
            descent.value = Value::null();
            return true;
        }
        if (!is_direct(call, descent, "[]")) {
            if (miss == Miss::Raises && descent.depth == 0) receiver_hash(call);
            if (descent.value.is_object() || descent.value.is_string()) return false;
            reject_level(call, descent,
                         descent.value.is_null() ? "; write [...]? to get null on a miss"
                         : vm::as_array(call.receiver()) != nullptr && call.count() == 2
                             ? "; for a part of an array use slice(start, count)"
                             : "");
        }
        descent.value = element_of(call, descent.value, key);
    }
    return true;
}

Value read(Call& call, Miss miss) {
    Descent descent{call.receiver()};
    return descend(call, descent, miss) ? vm::retain(descent.value) : vm::defer;
}

Step read_step(Task& task, Miss miss) {
    Descent descent{task.receiver()};
    if (task.stage != 0) descent = {task.result(), task.position()};
    if (descend(task, descent, miss)) return task.finish(vm::retain(descent.value));
    task.stage = 1;
    task.position() = descent.depth + 1;
    return task.send(descent.value, "[]", {task.argument(descent.depth)});
}

Value stored_value(const Call& call) {
    return call.argument(call.count() - 1);
}

std::size_t last_key(const Call& call) {
    return call.count() - 2;
}

Value store_in(Call& call, Value collection, Value key, Value value) {
    if (Array* array = vm::as_array(collection)) {
        const std::size_t index = to_index(call, key);
        if (index > array->size) call.charge(index - array->size);
        return gc::store(call.heap(), *array, index, value);
    }
    vm::String& name = to_key(call, key);
    call.charge_bytes(name.size);
    return gc::store(call.heap(), *vm::as_hash(collection), name, value);
}

/// Makes the levels for the keys from `first` on, as the nested literal would: an array for a
/// number, a hash for a string. Gives the outermost, and leaves the numbered value in `stored`.
Held make_levels(Call& call, std::size_t first, Value& stored) {
    gc::Heap& heap = call.heap();
    for (std::size_t at = first; at <= last_key(call); ++at) {
        if (call.argument(at).is_number()) {
            to_index(call, call.argument(at));
        } else {
            to_key(call, call.argument(at));
        }
    }
    std::vector<Held> levels;
    for (std::size_t at = first; at <= last_key(call); ++at) {
        levels.emplace_back(heap, call.argument(at).is_number() ? Value::of(&heap.make_array(1))
                                                                : Value::of(&heap.make_hash(1)));
    }
    stored = store_in(call, levels.back().get(), call.argument(last_key(call)), stored_value(call));
    for (std::size_t level = levels.size() - 1; level-- > 0;) {
        store_in(call, levels[level].get(), call.argument(first + level), levels[level + 1].get());
    }
    return std::move(levels.front());
}

/// True once it has stored, with the numbered value in `descent`. False, with nothing changed, at
/// an object that must be sent the next key.
bool descend_and_store(Call& call, Descent& descent) {
    for (;; ++descent.depth) {
        const bool is_last = descent.depth == last_key(call);
        if (!is_direct(call, descent, is_last ? "[]=" : "[]")) {
            if (descent.depth != 0 && descent.value.is_object()) return false;
            reject_level(call, descent, "; only an array or hash can be written into");
        }
        const Value holder = descent.value;
        const Value key = call.argument(descent.depth);
        if (is_last) {
            descent.value = store_in(call, holder, key, stored_value(call));
            return true;
        }
        descent.value = element_of(call, holder, key);
        if (descent.value.is_null()) {
            call.heap().references.check_store(*Contents(holder).object(), stored_value(call));
            store_in(call, holder, key, make_levels(call, descent.depth + 1, descent.value).get());
            return true;
        }
    }
}

}  // namespace

Value read_subscript(Call& call) {
    return read(call, Miss::Raises);
}

Step read_subscript_step(Task& task) {
    return read_step(task, Miss::Raises);
}

Value try_subscript(Call& call) {
    return read(call, Miss::GivesNull);
}

Step try_subscript_step(Task& task) {
    return read_step(task, Miss::GivesNull);
}

Value write_subscript(Call& call) {
    Descent descent{call.receiver()};
    return descend_and_store(call, descent) ? vm::retain(descent.value) : vm::defer;
}

Step write_subscript_step(Task& task) {
    enum Stage : std::uint8_t { Start, Read, Written };
    if (task.stage == Written) return task.finish(vm::retain(stored_value(task)));

    Descent descent{task.receiver()};
    if (task.stage == Read) {
        if (task.position() >= last_key(task)) reject_state(task);
        descent = {task.result(), task.position() + 1};
        if (descent.value.is_null()) {
            const Held levels = make_levels(task, descent.depth, descent.value);
            task.stage = Written;
            return task.send(task.local(0), "[]=", {task.argument(task.position()), levels.get()});
        }
    }
    if (descend_and_store(task, descent)) return task.finish(vm::retain(descent.value));

    task.position() = descent.depth;
    task.set_local(0, vm::retain(descent.value));
    const Value key = task.argument(descent.depth);
    task.stage = descent.depth == last_key(task) ? Written : Read;
    return task.stage == Read ? task.send(descent.value, "[]", {key})
                              : task.send(descent.value, "[]=", {key, stored_value(task)});
}

}  // namespace caspian::builtins
