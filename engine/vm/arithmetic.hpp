// Arithmetic and comparison on numbers, shared by the instructions and the methods. Each `apply`
// gives false if an operand is not a number, a divisor is zero or the result is not finite.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>

#include "gc/value.hpp"

namespace caspian::vm::arithmetic {

using gc::Value;

[[gnu::always_inline]] inline bool finite(double number, Value& result) {
    result = Value::real(number);
    constexpr std::uint64_t infinity_without_sign = std::uint64_t{0x7FF} << 53U;
    return result.bits << 1U < infinity_without_sign;
}

/// `Operation::exact` gives false when the result is not a 64-bit whole number.
template <class Operation>
[[gnu::always_inline]] inline bool apply(Value left, Value right, Value& result) {
    if (left.is_integer() && right.is_integer()) [[likely]] {
        std::int64_t whole = 0;
        if (Operation::exact(left.as_integer(), right.as_integer(), whole)) [[likely]] {
            result = Value::integer(whole);
            return true;
        }
    } else if (left.is_float() && right.is_float()) [[likely]] {
        return finite(Operation::real(left.as_float(), right.as_float()), result);
    } else if (!left.is_number() || !right.is_number()) {
        return false;
    }
    return finite(Operation::real(left.to_double(), right.to_double()), result);
}

struct Add {
    static bool exact(std::int64_t left, std::int64_t right, std::int64_t& result) {
        return !__builtin_add_overflow(left, right, &result);
    }
    static double real(double left, double right) { return left + right; }
};

struct Subtract {
    static bool exact(std::int64_t left, std::int64_t right, std::int64_t& result) {
        return !__builtin_sub_overflow(left, right, &result);
    }
    static double real(double left, double right) { return left - right; }
};

struct Multiply {
    static bool exact(std::int64_t left, std::int64_t right, std::int64_t& result) {
        return !__builtin_mul_overflow(left, right, &result);
    }
    static double real(double left, double right) { return left * right; }
};

struct Divide {
    static bool exact(std::int64_t left, std::int64_t right, std::int64_t& result) {
        if (right == -1) return Subtract::exact(0, left, result);
        if (right == 0 || left % right != 0) return false;
        result = left / right;
        return true;
    }
    static double real(double left, double right) { return left / right; }
};

/// Takes the divisor's sign.
struct Modulo {
    static bool exact(std::int64_t left, std::int64_t right, std::int64_t& result) {
        if (right > 0) [[likely]] {
            result = left % right;
            if (result < 0) result += right;
            return true;
        }
        result = right < -1 ? left % right : 0;
        if (result > 0) result += right;
        return right != 0;
    }
    static double real(double left, double right) {
        const double rest = std::fmod(left, right);
        return rest != 0 && (rest < 0) != (right < 0) ? rest + right : rest;
    }
};

/// `Order` is `std::less<>` or the like. Exact even between a whole number and a double.
template <class Order>
[[gnu::always_inline]] inline bool compare(Value left, Value right, bool& result) {
    if (left.is_integer() && right.is_integer()) [[likely]] {
        result = Order()(left.as_integer(), right.as_integer());
    } else if (left.is_float() && right.is_float()) [[likely]] {
        result = Order()(left.as_float(), right.as_float());
    } else if (!left.is_number() || !right.is_number()) {
        return false;
    } else if (left.to_double() != right.to_double()) {
        result = Order()(left.to_double(), right.to_double());
    } else {
        // The double is whole, and at most 2^63.
        const auto widen = [](Value number) -> __int128 {
            if (number.is_integer()) return number.as_integer();
            if (number.as_float() >= 0x1p63) return __int128{1} << 63U;
            return static_cast<std::int64_t>(number.as_float());
        };
        result = Order()(widen(left), widen(right));
    }
    return true;
}

}  // namespace caspian::vm::arithmetic
