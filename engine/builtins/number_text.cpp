#include "engine/builtins/number_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "engine/builtins/builtins.hpp"

namespace caspian::builtins {

using gc::Tag;
using gc::Value;

namespace {

template <class... Format>
void append_chars(std::string& text, Format... format) {
    // Enough for the 309 digits of the largest double and the most decimals after them.
    std::array<char, 448> buffer;
    const char* end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), format...).ptr;
    text.append(buffer.data(), static_cast<std::size_t>(end - buffer.data()));
}

void append_double(std::string& text, double number) {
    if (number == 0) {
        text += '0';
    } else if (std::abs(number) >= 1e-6 && std::abs(number) < 1e21) {
        append_chars(text, number, std::chars_format::fixed);
    } else {
        append_chars(text, number, std::chars_format::scientific);
        if (std::string_view(text).substr(text.size() - 3, 2) == "-0") {
            text.erase(text.size() - 2, 1);
        }
    }
}

int digit_value(char digit) {
    if (digit >= '0' && digit <= '9') return digit - '0';
    const int letter = digit | 0x20;
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 10 : 36;
}

/// Moves leading digits from `text` to `digits`, skipping each `_` that stands between two.
bool take_digits(std::string_view& text, int base, std::string& digits) {
    const auto is_digit = [&](std::size_t at) {
        return at < text.size() && digit_value(text[at]) < base;
    };
    std::size_t at = 0;
    while (is_digit(at)) {
        digits += text[at++];
        if (is_digit(at + 1) && text[at] == '_') ++at;
    }
    text.remove_prefix(at);
    return at != 0;
}

bool take_one_of(std::string_view& text, std::string_view choices, std::string& taken) {
    if (text.empty() || choices.find(text[0]) == std::string_view::npos) return false;
    taken += text[0];
    text.remove_prefix(1);
    return true;
}

int take_base(std::string_view& text) {
    if (text.size() < 2 || text[0] != '0') return 10;
    const int letter = text[1] | 0x20;
    const int base = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
    if (base != 10) text.remove_prefix(2);
    return base;
}

/// `digits` has been checked, and may start with `-`.
std::optional<Value> convert(const std::string& digits, int base) {
    const char* end = digits.data() + digits.size();
    std::int64_t whole = 0;
    const auto exact = std::from_chars(digits.data(), end, whole, base);
    if (exact.ec == std::errc() && exact.ptr == end) return Value::integer(whole);

    long double number = 0;
    if (base == 10) {
        double nearest = 0;
        if (std::from_chars(digits.data(), end, nearest).ec == std::errc()) {
            return Value::real(nearest);
        }
        // The wider type tells a number that is too small, and so zero, from one that is too large.
        if (std::from_chars(digits.data(), end, number).ec != std::errc()) return std::nullopt;
    } else {
        const bool is_negative = digits[0] == '-';
        for (const char digit : std::string_view(digits).substr(is_negative ? 1 : 0)) {
            number = number * base + (is_negative ? -digit_value(digit) : digit_value(digit));
        }
    }
    if (!std::isfinite(static_cast<double>(number))) return std::nullopt;
    return Value::real(static_cast<double>(number));
}

}  // namespace

void append_scalar(std::string& text, Value scalar) {
    switch (scalar.tag()) {
        case Tag::Integer: append_chars(text, scalar.as_integer()); break;
        case Tag::Float: append_double(text, scalar.as_float()); break;
        case Tag::String: text += scalar.as_string()->view(); break;
        case Tag::True: text += "true"; break;
        case Tag::False: text += "false"; break;
        default: text += "null"; break;
    }
}

std::string fixed_text(Value number, std::size_t places) {
    std::string text;
    if (number.is_integer()) {
        append_chars(text, number.as_integer());
        if (places != 0) text.append(1, '.').append(places, '0');
        return text;
    }
    const double real = places == 0 ? std::round(number.as_float()) : number.as_float();
    const int precision = static_cast<int>(places);
    // `to_chars` would round an exact half to even. Its digits end in 25 or 75, so nothing carries.
    const double halves = std::ldexp(real, precision + 1);
    const bool is_half = std::abs(halves) < 0x1p53 && std::trunc(halves) == halves &&
                         static_cast<std::int64_t>(halves) % 2 != 0;
    append_chars(text, real, std::chars_format::fixed, is_half ? precision + 1 : precision);
    if (is_half) {
        text.pop_back();
        ++text.back();
    }
    if (text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos) text.erase(0, 1);
    return text;
}

std::string grouped_text(Value number) {
    std::string text;
    if (number.is_integer() || number.as_float() == 0) {
        append_scalar(text, number);
    } else {
        append_chars(text, number.as_float(), std::chars_format::fixed);
    }
    const std::size_t first = text[0] == '-' ? 1 : 0;
    for (std::size_t at = std::min(text.find('.'), text.size()); at > first + 3;) {
        at -= 3;
        text.insert(at, 1, ',');
    }
    return text;
}

std::optional<Value> parse_number(std::string_view text) {
    std::string digits;
    if (take_one_of(text, "+-", digits) && digits == "+") digits.clear();
    const int base = take_base(text);
    bool is_valid = take_digits(text, base, digits);
    if (base == 10) {
        if (take_one_of(text, ".", digits)) is_valid = take_digits(text, base, digits);
        if (is_valid && take_one_of(text, "eE", digits)) {
            take_one_of(text, "+-", digits);
            is_valid = take_digits(text, base, digits);
        }
    }
    if (!is_valid || !text.empty()) return std::nullopt;
    return convert(digits, base);
}

}  // namespace caspian::builtins
