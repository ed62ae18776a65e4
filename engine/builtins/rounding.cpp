#include "engine/builtins/rounding.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "engine/builtins/scalar_support.hpp"

namespace caspian::builtins {

using gc::Value;

namespace {

Value round_whole(std::int64_t number, std::int64_t multiple, Rounding rounding) {
    __int128 above_floor = number % multiple;
    if (above_floor < 0) above_floor += multiple;
    const bool is_nearer_up = 2 * above_floor + (number > 0 ? 1 : 0) > multiple;
    const bool goes_up =
        rounding == Rounding::Nearest ? is_nearer_up : rounding == Rounding::Up && above_floor != 0;
    const __int128 result = number - above_floor + (goes_up ? multiple : 0);
    if (result < INT64_MIN || result > INT64_MAX) return Value::real(static_cast<double>(result));
    return Value::integer(static_cast<std::int64_t>(result));
}

double round_real(double number, Rounding rounding) {
    if (rounding == Rounding::Nearest) return std::round(number);
    return rounding == Rounding::Up ? std::ceil(number) : std::floor(number);
}

/// `simple` if only the error of one multiplication or division lies between the two.
double prefer(double simple, double computed) {
    const double error = 2 * std::numeric_limits<double>::epsilon() * std::abs(computed);
    return std::abs(simple - computed) <= error ? simple : computed;
}

/// The double nearest to the decimal product: 3 times 0.1 gives 0.3.
double decimal_product(double count, double multiple) {
    const double parts = std::round(1 / multiple);
    if (parts > 0 && 1 / parts == multiple) return count / parts;

    const double product = count * multiple;
    std::array<char, 32> digits{};
    const auto written =
        std::to_chars(digits.data(), digits.data() + digits.size(), product,
                      std::chars_format::general, std::numeric_limits<double>::digits10);
    double shortened = product;
    std::from_chars(digits.data(), written.ptr, shortened);
    return prefer(shortened, product);
}

}  // namespace

Value round_to_multiple(Value number, Value multiple, Rounding rounding) {
    const double step = multiple.to_double();
    if (number.is_float()) {
        if (step == 1) return whole_if_possible(round_real(number.as_float(), rounding));
        number = whole_if_possible(number.as_float());
    }
    if (multiple.is_float()) multiple = whole_if_possible(step);
    if (number.is_integer() && multiple.is_integer()) {
        return round_whole(number.as_integer(), multiple.as_integer(), rounding);
    }

    double count = number.to_double() / step;
    if (std::abs(count) >= 0x1p53) return number.unnumbered();
    // Beyond this, the division's error is no longer small beside a half.
    if (std::abs(count) < 0x1p44) count = prefer(std::round(count * 2) / 2, count);
    count = round_real(count, rounding);
    return whole_if_possible(multiple.is_integer() ? count * step : decimal_product(count, step));
}

}  // namespace caspian::builtins
