#include "engine/vm/native.hpp"

#include <array>
#include <cmath>

namespace caspian::vm {

std::string_view Call::name() const {
    return native_.name;
}

void Call::reject(std::size_t index, std::string_view expected) const {
    constexpr std::array<std::string_view, 3> ordinals{"first", "second", "third"};
    std::string which;
    if (!native_.named.empty() && index == native_.most) {
        which = " for " + std::string(native_.named) + ":";
    } else if (native_.most > 1 && index < ordinals.size()) {
        which = " as its " + std::string(ordinals[index]) + " argument";
    }
    const Value given = argument(index);
    const bool is_fraction = given.is_float() && expected == "a whole number";
    throw Raise{
        Builtin::TypeError,
        "`" + std::string(name()) + "` needs " + std::string(expected) + which + ", not " +
            (is_fraction ? "a fraction or a number beyond 64 bits" : runtime.phrase(given))};
}

std::int64_t Call::integer(std::size_t index) const {
    const Value value = argument(index);
    if (value.is_integer()) return value.as_integer();
    if (value.is_float() && std::trunc(value.as_float()) == value.as_float() &&
        std::abs(value.as_float()) < 0x1p63) {
        return static_cast<std::int64_t>(value.as_float());
    }
    reject(index, "a whole number");
}

Value Call::number(std::size_t index) const {
    if (!argument(index).is_number()) reject(index, "a number");
    return argument(index);
}

String& Call::string(std::size_t index) const {
    if (!argument(index).is_string()) reject(index, "a string");
    return *argument(index).as_string();
}

Array& Call::array(std::size_t index) const {
    Array* array = as_array(argument(index));
    if (array == nullptr) reject(index, "an array");
    return *array;
}

Table& Call::hash(std::size_t index) const {
    Table* hash = as_hash(argument(index));
    if (hash == nullptr) reject(index, "a hash");
    return *hash;
}

void Task::lacks_block() const {
    throw Raise{Builtin::ArgumentError, "`" + std::string(name()) + "` needs a block: do ... end"};
}

}  // namespace caspian::vm
