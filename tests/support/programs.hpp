// Caspian programs for tests, and an engine to run one in memory.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "engine/vm/engine.hpp"
#include "tests/support/memory_host.hpp"

namespace caspian::tests {

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool is_sanitized = true;
#else
inline constexpr bool is_sanitized = false;
#endif

/// A broken promise. `what()` names the program, the place and what differs.
struct Fault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Program {
    std::string text;
    /// If it has a folder, the program may import from there.
    std::string path = "test.casp";
    std::string input = {};
};

/// Every program that parses in tests/language and examples, in order of path.
std::vector<Program> sample_programs();

bool ends_within(const Program& program, std::uint64_t steps, std::size_t bytes);

inline bool is_short(const Program& program) {
    return ends_within(program, 3'000, 2'000'000);
}

/// An engine with its host. Call `start`, or restore a snapshot into `engine`.
struct Runner {
    Runner(const Program& its_program, vm::Options options);
    /// Takes over the output so far and the unread input of `earlier`.
    Runner(const Runner& earlier, vm::Options options);

    void start() { engine.start(program.path, program.text); }
    /// Runs through every pause. Gives the output, then any error report or status but 0.
    std::string finish();

    const Program& program;
    MemoryHost host;
    vm::Engine engine;
};

}  // namespace caspian::tests
