// Rounding a number to a multiple of another.
#pragma once

#include <cstdint>

#include "gc/value.hpp"

namespace caspian::builtins {

enum class Rounding : std::uint8_t {
    Nearest,  // a half goes away from zero
    Up,
    Down,
};

/// `multiple` is above zero. Fractions count as the decimals that they print as, so 1.1 is a
/// multiple of 0.1. The result is exact if it is whole and fits, and may be infinite.
gc::Value round_to_multiple(gc::Value number, gc::Value multiple, Rounding rounding);

}  // namespace caspian::builtins
