// The methods of `$n.bitwise`, on 64 bits in two's complement.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "engine/builtins/scalar_support.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Value;

namespace {

std::int64_t subject(const Call& call) {
    const Value number = vm::as_record(call.receiver(), Builtin::Bitwise)->holds()[0];
    if (!number.is_integer()) {
        refuse(call, Builtin::TypeError,
               "works on a whole number, not " + call.runtime.phrase(number));
    }
    return number.as_integer();
}

template <class Operation>
Value combine(Call& call) {
    return Value::integer(Operation()(subject(call), call.integer(0)));
}

Value invert(Call& call) {
    return Value::integer(~subject(call));
}

/// Like a product, a result that does not fit becomes a double.
template <int leftward>
Value shift(Call& call) {
    constexpr std::int64_t beyond_any_double = 2048;
    const std::int64_t number = subject(call);
    const int places = leftward * static_cast<int>(std::clamp(call.integer(0), -beyond_any_double,
                                                              beyond_any_double));
    if (places <= 0 || number == 0) return Value::integer(number >> std::clamp(-places, 0, 63));
    if (places < 64 && (number << places) >> places == number) {
        return Value::integer(number << places);
    }
    const double result = std::ldexp(static_cast<double>(number), places);
    if (!std::isfinite(result)) {
        refuse(call, Builtin::ArithmeticError,
               "by " + scalar_text(call.argument(0)) + " makes " + std::to_string(number) +
                   " too large for a number");
    }
    return Value::real(result);
}

constexpr auto bitwise_table = std::to_array<vm::Native>({
    {"and", 1, 1, combine<std::bit_and<>>},
    {"or", 1, 1, combine<std::bit_or<>>},
    {"xor", 1, 1, combine<std::bit_xor<>>},
    {"not", 0, 0, invert},
    {"shift_left", 1, 1, shift<1>},
    {"shift_right", 1, 1, shift<-1>},
});

}  // namespace

vm::Natives bitwise_methods() {
    return bitwise_table;
}

}  // namespace caspian::builtins
