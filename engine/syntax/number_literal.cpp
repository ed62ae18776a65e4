#include "engine/syntax/number_literal.hpp"

#include <charconv>
#include <limits>
#include <optional>
#include <string>

#include "engine/syntax/characters.hpp"

namespace caspian::syntax {

namespace {

using Value = std::variant<std::int64_t, double, NumberProblem>;

int base_of(std::string_view text) {
    if (text.size() < 2 || text[0] != '0') return 10;
    switch (text[1]) {
        case 'x':
        case 'X': return 16;
        case 'o':
        case 'O': return 8;
        case 'b':
        case 'B': return 2;
        default: return 10;
    }
}

/// Nothing if a `_` stands anywhere but between two digits.
std::optional<std::string> without_separators(std::string_view text, int base) {
    const auto is_digit_at = [&](std::size_t at) {
        return at < text.size() && digit_value(text[at]) < static_cast<unsigned>(base);
    };
    std::string digits;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '_') {
            digits += text[i];
        } else if (i == 0 || !is_digit_at(i - 1) || !is_digit_at(i + 1)) {
            return std::nullopt;
        }
    }
    return digits;
}

Value decimal_fraction(const std::string& digits, bool negative) {
    double value = 0;
    const char* last = digits.data() + digits.size();
    const auto [stop, problem] = std::from_chars(digits.data(), last, value);
    if (stop != last) return NumberProblem::Malformed;
    if (problem != std::errc{}) {
        const bool has_exponent = digits.find_first_of("eE") != std::string::npos;
        const bool is_tiny =
            has_exponent ? digits.find('-') != std::string::npos : digits[0] == '0';
        if (!is_tiny) return NumberProblem::TooLarge;
    }
    return negative ? -value : value;
}

Value long_whole_number(const std::string& digits, int base, bool negative) {
    long double wide = 0;
    for (const char digit : digits) wide = wide * base + digit_value(digit);
    if (wide > std::numeric_limits<double>::max()) return NumberProblem::TooLarge;
    return static_cast<double>(negative ? -wide : wide);
}

}  // namespace

Value number_value(std::string_view text, bool negative) {
    const int base = base_of(text);
    const std::optional<std::string> digits =
        without_separators(text.substr(base == 10 ? 0 : 2), base);
    if (!digits || digits->empty()) return NumberProblem::Malformed;

    std::uint64_t magnitude = 0;
    const char* last = digits->data() + digits->size();
    const auto [stop, problem] = std::from_chars(digits->data(), last, magnitude, base);
    const std::uint64_t largest = (std::uint64_t{1} << 63U) - (negative ? 0 : 1);
    if (stop == last && problem == std::errc{} && magnitude <= largest) {
        return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
    }
    if (base == 10) return decimal_fraction(*digits, negative);
    if (stop != last) return NumberProblem::Malformed;
    return long_whole_number(*digits, base, negative);
}

}  // namespace caspian::syntax
