// `%random`.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "engine/builtins/random.hpp"
#include "engine/builtins/scalar_support.hpp"
#include "engine/vm/arithmetic.hpp"

namespace caspian::builtins {

using vm::Call;
using vm::Value;

namespace {

Value bound_argument(const Call& call, std::size_t index) {
    const Value bound = call.number(index);
    return bound.is_float() ? whole_if_possible(bound.as_float()) : bound;
}

Value number(Call& call) {
    const Value least = bound_argument(call, 0);
    const Value most = bound_argument(call, 1);
    bool is_backwards = false;
    vm::arithmetic::compare<std::greater<>>(least, most, is_backwards);
    if (is_backwards) {
        refuse(call, vm::Builtin::ArgumentError,
               "needs the smaller bound first, not " + scalar_text(least) + " and then " +
                   scalar_text(most));
    }
    vm::World& world = call.runtime.world;
    if (least.is_integer() && most.is_integer()) {
        const std::uint64_t offset = random_below(world, most.bits - least.bits + 1);
        return Value::integer(static_cast<std::int64_t>(least.bits + offset));
    }
    // An explicit `fma` rounds alike everywhere, and the span itself might overflow.
    const double share = static_cast<double>(random_bits(world) >> 11U) * 0x1p-53;
    const double between = std::fma(share, most.to_double(), (1 - share) * least.to_double());
    return Value::real(std::clamp(between, least.to_double(), most.to_double()));
}

Value string(Call& call) {
    constexpr std::string_view alphabet =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    const std::size_t length = natural_argument(call, 0, "a length");
    call.heap().pool.require(length);
    call.charge(length);
    std::string text(length, ' ');
    for (char& letter : text) letter = alphabet[random_below(call.runtime.world, alphabet.size())];
    return call.runtime.make_string(text);
}

Value uuid(Call& call) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text = "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx";
    for (char& place : text) {
        if (place == 'x') place = digits[random_below(call.runtime.world, 16)];
        if (place == 'y') place = digits[8 + random_below(call.runtime.world, 4)];
    }
    return call.runtime.make_string(text);
}

constexpr auto random_table = std::to_array<vm::Native>({
    {"number", 2, 2, number},
    {"string", 1, 1, string},
    {"uuid", 0, 0, uuid},
});

}  // namespace

vm::Natives random_methods() {
    return random_table;
}

}  // namespace caspian::builtins
