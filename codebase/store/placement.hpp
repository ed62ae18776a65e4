// Importing a definition by hash runs the files that it needs. Placed at the top of a program, it
// would run them ahead of the program's own imports, and so out of order.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace caspian::store {

/// When a program's function first needs the definitions that it names.
enum class Needs : std::uint8_t { OnceDefined, OnceReached };

/// `program`, with each of `definitions` above the first statement that needs it, or else at the
/// end. Each is whole lines, and they keep their order among those that go to one place.
std::string with_definitions_placed(const std::vector<std::string>& definitions,
                                    const std::string& program, Needs needs);

}  // namespace caspian::store
