// The value of a number as it is written in source.
#pragma once

#include <cstdint>
#include <string_view>
#include <variant>

namespace caspian::syntax {

enum class NumberProblem : std::uint8_t { Malformed, TooLarge };

/// A whole number that does not fit 64 bits becomes a double. `text` has no sign.
std::variant<std::int64_t, double, NumberProblem> number_value(std::string_view text,
                                                               bool negative);

}  // namespace caspian::syntax
