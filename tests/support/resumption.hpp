// Checks that neither optimisation, nor pausing, nor a trip through a snapshot changes a program.
#pragma once

#include <cstdint>
#include <string>

#include "tests/support/programs.hpp"

namespace caspian::tests {

struct Pauses {
    enum class At : std::uint8_t { Statements, Steps, UncaughtRaises };
    At at = At::Steps;
    /// Pause at every so many statements or steps.
    std::uint64_t stride = 1;
    /// After so many pauses the program runs to its end.
    std::uint64_t most = UINT64_MAX;
};

/// Every check throws `Fault`.
class ResumptionCheck {
public:
    /// Runs `program` through with optimisation off and on, and checks that the output, the steps
    /// and the IDs drawn agree and that nothing leaks.
    explicit ResumptionCheck(const Program& program);

    const std::string& transcript() const { return transcript_; }
    std::uint64_t steps() const { return statistics_.steps; }
    std::uint64_t count_statements() const;
    /// A rough bound on the work of one pause, in objects.
    std::uint64_t weight() const;

    /// Pauses a plain and an optimised run side by side. At each pause both heaps must pass the
    /// audit and give the same valid snapshot, and so must the engine restored at the pause before.
    /// The snapshot must then restore, with optimisation on and off, to the same bytes and run on
    /// to the same end. Gives the number of pauses.
    std::uint64_t check_snapshots(Pauses pauses) const;
    /// Audits an optimised run at each pause. With no snapshot, its loops stay inlined.
    void check_audits(Pauses pauses) const;

private:
    void check_end(Runner& runner, const std::string& who) const;

    const Program& program_;
    std::string transcript_;
    vm::Statistics statistics_;
};

}  // namespace caspian::tests
