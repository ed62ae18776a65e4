// A seeded generator of programs that use most of the language and always end.
#pragma once

#include <cstdint>
#include <string>

namespace caspian::tests {

/// The same on every platform.
std::string random_program(std::uint64_t seed);

}  // namespace caspian::tests
