// Numbers as text, and text as numbers.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "gc/value.hpp"

namespace caspian::builtins {

inline constexpr std::size_t most_fixed_places = 100;

/// With exactly `places` decimals. An exact half goes away from zero.
std::string fixed_text(gc::Value number, std::size_t places);
/// Without an exponent, and with commas between the thousands.
std::string grouped_text(gc::Value number);
/// Reads a whole text that is a number literal with an optional sign. Null if it is none, or is
/// beyond the range of a double.
std::optional<gc::Value> parse_number(std::string_view text);

}  // namespace caspian::builtins
