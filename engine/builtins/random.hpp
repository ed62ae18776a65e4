// The seeded generator behind `%random`, `shuffle` and `sample`. It is not for secrets.
#pragma once

#include <cstdint>

#include "engine/vm/runtime.hpp"

namespace caspian::builtins {

/// SplitMix64: every state is a good one, and the results are the same on every platform.
inline std::uint64_t random_bits(vm::World& world) {
    std::uint64_t bits = world.random_state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
}

/// Uniform from 0 to `bound - 1`. A bound of zero stands for 2^64.
inline std::uint64_t random_below(vm::World& world, std::uint64_t bound) {
    if (bound == 0) return random_bits(world);
    // Draws below 2^64 mod `bound` would make the low results likelier.
    const std::uint64_t first_fair = (0 - bound) % bound;
    std::uint64_t bits = random_bits(world);
    while (bits < first_fair) bits = random_bits(world);
    return bits % bound;
}

}  // namespace caspian::builtins
