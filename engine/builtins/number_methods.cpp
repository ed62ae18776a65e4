// The methods of numbers, but for their loops.

#include <array>
#include <charconv>
#include <cmath>
#include <functional>

#include "engine/builtins/number_text.hpp"
#include "engine/builtins/rounding.hpp"
#include "engine/builtins/scalar_support.hpp"
#include "engine/vm/arithmetic.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Native;
using vm::Raise;
using vm::Value;

namespace {

namespace arithmetic = vm::arithmetic;

constexpr const char* too_large = " is too large: a number cannot exceed about 1.8e+308";

/// `1 / 0`
std::string operation_text(const Call& call) {
    return scalar_text(call.receiver()) + " " + std::string(call.name()) + " " +
           scalar_text(call.argument(0));
}

Value right_operand(const Call& call) {
    const Value right = call.argument(0);
    if (right.is_number()) return right;
    const bool adds = call.name() == "+";
    refuse(call, Builtin::TypeError,
           "after a number needs a number" + std::string(adds ? " or a string" : "") + ", not " +
               call.runtime.phrase(right) +
               (right.is_string() ? "; convert the string with .to_number" : ""));
}

[[noreturn]] void divided_by_zero(const Call& call) {
    throw Raise{Builtin::ZeroDivisionError, "division by zero in " + operation_text(call)};
}

template <class Operation>
Value operate(Call& call) {
    const Value right = right_operand(call);
    Value result;
    if (arithmetic::apply<Operation>(call.receiver(), right, result)) return result;
    if (right.to_double() == 0) divided_by_zero(call);
    throw Raise{Builtin::ArithmeticError, "the result of " + operation_text(call) + too_large};
}

Value add(Call& call) {
    if (!call.argument(0).is_string()) return operate<arithmetic::Add>(call);
    const vm::String& right = call.string(0);
    call.charge_bytes(right.size);
    const vm::Held left(call.heap(), call.runtime.make_string(scalar_text(call.receiver())));
    return Value::of(
        call.heap().strings.concatenate(*left.get().as_string(), right.view(), right.length));
}

struct Power {
    static bool exact(std::int64_t base, std::int64_t exponent, std::int64_t& result) {
        if (exponent < 0) return false;
        for (result = 1;; exponent /= 2) {
            if (exponent % 2 != 0 && __builtin_mul_overflow(result, base, &result)) return false;
            if (exponent < 2) return true;
            if (__builtin_mul_overflow(base, base, &base)) return false;
        }
    }
    static double real(double base, double exponent) {
        // A square is rounded exactly, which `pow` does not promise.
        return exponent == 2 ? base * base : std::pow(base, exponent);
    }
};

Value power(Call& call) {
    const double base = call.receiver().to_double();
    const double exponent = right_operand(call).to_double();
    if (base == 0 && exponent < 0) divided_by_zero(call);
    if (base < 0 && std::trunc(exponent) != exponent) {
        throw Raise{Builtin::ArithmeticError,
                    "a negative number has no fractional power, in " + operation_text(call)};
    }
    return operate<Power>(call);
}

template <class Order>
Value order(Call& call) {
    bool result = false;
    arithmetic::compare<Order>(call.receiver(), right_operand(call), result);
    return Value::boolean(result);
}

template <bool wanted>
Value equality(Call& call) {
    bool same = false;
    arithmetic::compare<std::equal_to<>>(call.receiver(), call.argument(0), same);
    return Value::boolean(same == wanted);
}

Value negate(Call& call) {
    const Value number = call.receiver();
    if (number.is_integer() && number.as_integer() != INT64_MIN) {
        return Value::integer(-number.as_integer());
    }
    return Value::real(-number.to_double());
}

Value absolute(Call& call) {
    return std::signbit(call.receiver().to_double()) ? negate(call) : call.receiver().unnumbered();
}

Value finite_result(const Call& call, Value result) {
    if (std::isfinite(result.to_double())) return result;
    refuse(call, Builtin::ArithmeticError, "of " + scalar_text(call.receiver()) + too_large);
}

/// From either the number of decimal places or `multiple:`.
Value rounding_step(const Call& call) {
    if (call.has(0) && call.has(1)) {
        refuse(call, Builtin::ArgumentError, "takes decimal places or multiple:, not both");
    }
    if (call.has(0)) {
        constexpr std::int64_t most_places = 308;
        const std::int64_t places = call.integer(0);
        if (places < -most_places || places > most_places) {
            refuse(call, Builtin::ArgumentError,
                   "needs from -308 to 308 decimal places, not " + std::to_string(places));
        }
        return parse_number("1e" + std::to_string(-places)).value_or(Value::integer(1));
    }
    if (!call.has(1)) return Value::integer(1);
    if (call.number(1).to_double() <= 0) {
        refuse(call, Builtin::ArgumentError,
               "needs a multiple: above zero, not " + scalar_text(call.argument(1)));
    }
    return call.argument(1);
}

template <Rounding rounding>
Value rounded(Call& call) {
    return finite_result(call, round_to_multiple(call.receiver(), rounding_step(call), rounding));
}

Value to_integer(Call& call) {
    const Value number = call.receiver();
    if (number.is_integer()) return number.unnumbered();
    return whole_if_possible(std::trunc(number.as_float()));
}

Value square_root(Call& call) {
    if (call.receiver().to_double() < 0) {
        refuse(call, Builtin::ArithmeticError,
               "needs a number that is not negative, not " + scalar_text(call.receiver()));
    }
    return Value::real(std::sqrt(call.receiver().to_double()));
}

Value sine(Call& call) {
    return Value::real(std::sin(call.receiver().to_double()));
}

Value cosine(Call& call) {
    return Value::real(std::cos(call.receiver().to_double()));
}

Value exponential(Call& call) {
    return finite_result(call, Value::real(std::exp(call.receiver().to_double())));
}

Value logarithm(Call& call) {
    const double number = call.receiver().to_double();
    if (number <= 0) {
        refuse(call, Builtin::ArithmeticError,
               "needs a number above zero, not " + scalar_text(call.receiver()));
    }
    if (!call.has(0)) return Value::real(std::log(number));
    const double base = call.number(0).to_double();
    if (base <= 0 || base == 1) {
        refuse(call, Builtin::ArithmeticError,
               "needs a base above zero other than 1, not " + scalar_text(call.argument(0)));
    }
    // These two are exact for the powers of their base.
    return Value::real(base == 10 ? std::log10(number) : std::log2(number) / std::log2(base));
}

template <class Order>
Value against_zero(Call& call) {
    return Value::boolean(Order()(call.receiver().to_double(), 0));
}

Value is_integer(Call& call) {
    const double number = call.receiver().to_double();
    return Value::boolean(std::trunc(number) == number);
}

template <int remainder>
Value has_parity(Call& call) {
    const Value number = call.receiver();
    if (number.is_integer()) return Value::boolean((number.bits & 1U) == remainder);
    return Value::boolean(std::abs(std::fmod(number.as_float(), 2)) == remainder);
}

Value commafy(Call& call) {
    return call.runtime.make_string(grouped_text(call.receiver()));
}

Value to_fixed(Call& call) {
    const std::int64_t places = call.integer(0);
    if (places < 0 || static_cast<std::size_t>(places) > most_fixed_places) {
        refuse(call, Builtin::ArgumentError,
               "needs from 0 to " + std::to_string(most_fixed_places) + " decimal places, not " +
                   std::to_string(places));
    }
    return call.runtime.make_string(fixed_text(call.receiver(), static_cast<std::size_t>(places)));
}

/// The receiver as an exact whole number. `purpose` goes into the error.
Value whole_receiver(const Call& call, const std::string& purpose) {
    const Value number = call.receiver();
    const Value whole = number.is_float() ? whole_if_possible(number.as_float()) : number;
    if (whole.is_integer()) return whole;
    refuse(call, Builtin::TypeError,
           "needs a whole number within 64 bits" + purpose + ", not " + scalar_text(number));
}

Value to_string(Call& call) {
    const std::int64_t base = call.has(0) ? call.integer(0) : 10;
    if (base == 10) return call.runtime.make_string(scalar_text(call.receiver()));
    if (base < 2 || base > 36) {
        refuse(call, Builtin::ArgumentError,
               "needs a base: from 2 to 36, not " + std::to_string(base));
    }
    const Value whole = whole_receiver(call, " for base " + std::to_string(base));
    std::array<char, 65> digits{};
    char* end = std::to_chars(digits.data(), digits.data() + digits.size(), whole.as_integer(),
                              static_cast<int>(base))
                    .ptr;
    return call.runtime.make_string({digits.data(), end});
}

Value bitwise(Call& call) {
    return call.runtime.make_helper(Builtin::Bitwise, {whole_receiver(call, "")});
}

template <Rounding rounding>
constexpr Native rounding_method(std::string_view name) {
    return {.name = name, .most = 1, .simple = rounded<rounding>, .named = "multiple"};
}

constexpr auto number_table = std::to_array<Native>({
    {"+", 1, 1, add},
    {"-", 1, 1, operate<arithmetic::Subtract>},
    {"*", 1, 1, operate<arithmetic::Multiply>},
    {"/", 1, 1, operate<arithmetic::Divide>},
    {"%", 1, 1, operate<arithmetic::Modulo>},
    {"**", 1, 1, power},
    {"-@", 0, 0, negate},
    {"<", 1, 1, order<std::less<>>},
    {"<=", 1, 1, order<std::less_equal<>>},
    {">", 1, 1, order<std::greater<>>},
    {">=", 1, 1, order<std::greater_equal<>>},
    {"==", 1, 1, equality<true>},
    {"!=", 1, 1, equality<false>},
    {"abs", 0, 0, absolute},
    {"absolute", 0, 0, absolute},
    {"negate", 0, 0, negate},
    rounding_method<Rounding::Nearest>("round"),
    rounding_method<Rounding::Up>("round_up"),
    rounding_method<Rounding::Up>("ceiling"),
    rounding_method<Rounding::Down>("round_down"),
    rounding_method<Rounding::Down>("floor"),
    {"to_integer", 0, 0, to_integer},
    {"square_root", 0, 0, square_root},
    {"√", 0, 0, square_root},
    {"sin", 0, 0, sine},
    {"cos", 0, 0, cosine},
    {"log", 0, 1, logarithm},
    {"exp", 0, 0, exponential},
    {"zero?", 0, 0, against_zero<std::equal_to<>>},
    {"positive?", 0, 0, against_zero<std::greater<>>},
    {"negative?", 0, 0, against_zero<std::less<>>},
    {"integer?", 0, 0, is_integer},
    {"even?", 0, 0, has_parity<0>},
    {"odd?", 0, 0, has_parity<1>},
    {"commafy", 0, 0, commafy},
    {"to_fixed", 1, 1, to_fixed},
    {.name = "to_string", .simple = to_string, .named = "base"},
    {"bitwise", 0, 0, bitwise},
});

}  // namespace

vm::Natives number_methods() {
    return number_table;
}

}  // namespace caspian::builtins
