// Counts steps. The machine spends `fuel` and looks at its limits only when that runs out.
#pragma once

#include <algorithm>
#include <cstdint>

namespace caspian::vm {

/// Thrown inside a built-in that has worked past the host's limit on steps.
struct StepLimit {};
/// Thrown when an `on_close` has spent its budget.
struct HandlerTimeout {};

class Meter {
public:
    static constexpr std::uint64_t never = UINT64_MAX;

    /// Each step takes one. Below zero, the machine must poll.
    std::int64_t fuel = 0;
    // The last step that may be taken.
    std::uint64_t limit = never;
    std::uint64_t handler_limit = never;
    /// The step at which to pause for a checkpoint.
    std::uint64_t checkpoint = never;

    std::uint64_t steps() const { return empty_at_ - static_cast<std::uint64_t>(fuel); }

    /// Call it after changing a limit.
    void refill() { resume_at(steps()); }
    void resume_at(std::uint64_t steps) {
        const std::uint64_t last = std::min({steps + slice, limit, handler_limit, checkpoint - 1});
        empty_at_ = std::max(steps, last);
        fuel = static_cast<std::int64_t>(empty_at_ - steps);
    }

    void poll_at_next_step() {
        empty_at_ = steps();
        fuel = 0;
    }

    /// For a built-in, which cannot pause: the next ordinary step polls.
    void charge(std::uint64_t count) {
        fuel -= static_cast<std::int64_t>(count);
        if (fuel >= 0) return;
        if (steps() > handler_limit) {
            resume_at(handler_limit);
            throw HandlerTimeout();
        }
        if (steps() > limit) throw StepLimit();
    }

private:
    /// Bounds the wait for an interruption.
    static constexpr std::uint64_t slice = 16384;

    std::uint64_t empty_at_ = 0;
};

}  // namespace caspian::vm
