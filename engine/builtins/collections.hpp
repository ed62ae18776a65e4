// What the methods of arrays and hashes share.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/vm/native.hpp"
#include "gc/arrays.hpp"

namespace caspian::builtins {

using vm::Array;
using vm::Builtin;
using vm::Call;
using vm::Held;
using vm::Native;
using vm::Raise;
using vm::Step;
using vm::Table;
using vm::Task;
using vm::Value;

/// Places in a list.
using Places = std::vector<std::uint32_t>;

/// For a task whose state it could not have made itself, as from an edited snapshot.
[[noreturn]] void reject_state(const Call& call);
/// The method's name, as a message shows it.
std::string quoted_name(const Call& call);

inline Array& receiver_array(const Call& call) {
    Array* array = vm::as_array(call.receiver());
    if (array == nullptr) reject_state(call);
    return *array;
}

/// Raises for the `%bucket` of an object that has been closed.
Table& receiver_hash(const Call& call);

/// A local whose letter is `a` or `l`.
inline Array& local_list(const Task& task, std::size_t index) {
    return *static_cast<Array*>(task.local(index).as_object());
}
/// Makes each of the first `count` locals an empty scratch list.
void start_lists(const Task& task, std::size_t count);

inline bool is_plain_collection(Value value) {
    return (vm::is_kind(value, gc::Kind::Array) || vm::is_kind(value, gc::Kind::Hash)) &&
           !value.as_object()->has(gc::HasStack);
}

/// `Runtime::overrides`, without the lookup for values that can have no method of their own.
inline bool has_own(vm::Runtime& runtime, Value value, std::string_view selector) {
    return value.is_object() && !is_plain_collection(value) && runtime.overrides(value, selector);
}

/// An array or hash, seen as a sequence of values.
class Contents {
public:
    /// Tests false for any other value.
    explicit Contents(Value value) : array_(vm::as_array(value)), hash_(vm::as_hash(value)) {}

    explicit operator bool() const { return object() != nullptr; }
    const gc::Object* object() const {
        return is_hash() ? static_cast<const gc::Object*>(hash_) : array_;
    }
    bool is_hash() const { return hash_ != nullptr; }
    std::size_t size() const { return is_hash() ? hash_->size : array_->size; }
    /// How many values `next` has given.
    std::size_t taken() const { return taken_; }
    bool at_end() const { return taken_ == size(); }

    Value next() {
        if (!is_hash()) return array_->at(taken_++);
        ++taken_;
        while (hash_->entries[entry_].key == nullptr) ++entry_;
        return hash_->entries[entry_++].element.value;
    }
    /// In a hash, of the value that `next` last gave.
    vm::String& key() const { return *hash_->entries[entry_ - 1].key; }

private:
    const Array* array_;
    const Table* hash_;
    std::uint32_t taken_ = 0;
    std::uint32_t entry_ = 0;
};

/// Raises unless `key` is a whole number that is not negative.
std::size_t to_index(const Call& call, Value key);
/// Raises unless `key` is a string.
vm::String& to_key(const Call& call, Value key);

/// Whether this is the `!` twin, which works in place.
inline bool is_in_place(const Call& call) {
    return call.name().back() == '!';
}
inline void check_writable(const Call& call, const gc::Object& object) {
    call.heap().references.check_store(object, Value::null());
}

/// A held array with room for `size` elements.
Held new_array(Call& call, std::size_t size);
inline Array& array_in(const Held& held) {
    return *static_cast<Array*>(held.get().as_object());
}
void append_all(Call& call, Array& target, const Array& source);
/// 0, 1, ... `size - 1`.
Places all_places(Call& call, std::size_t size);
/// The integers of a scratch list, checked to be distinct and below `bound`.
Places places_in(Call& call, const Array& list, std::size_t bound);

/// Gives the receiver, held, with the values of `list` in place of its own.
Value replace_receiver(Call& call, const Array& list);

/// The result of a method that picks and orders values: those of `items` at the distinct `places`,
/// in a new array or, for a `!` twin, in the receiver. `items` is the receiver or a copy of what
/// it held; if it still holds that, its elements move and so keep their IDs.
Value select_places(Call& call, const Array& items, const Places& places);

}  // namespace caspian::builtins
