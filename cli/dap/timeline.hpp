// Moves a debugged program forwards and backwards.
//
// The present is one replica, and checkpoints are others that wait at earlier times. Going back
// copies the nearest one and replays. The code of a conditional breakpoint or log point runs in a
// scout: a copy that goes ahead, reports where to stop, and is thrown away. So no code of the
// user's ever runs in the present.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>

#include "cli/dap/replica.hpp"

namespace caspian::cli::dap {

class Timeline {
public:
    /// Called between slices of a move: gives the plan for the next, or nothing to pause.
    using Pilot = std::function<std::optional<Plan>()>;

    /// `entry` is the earliest time at which the program is shown.
    Timeline(Replica first, Time entry, bool can_go_back, Speaker speaker);

    Replica& present() { return *present_; }  // NOLINT(bugprone-unchecked-optional-access)

    Hit enter();
    /// Gives no reason if the program is over.
    Hit go_forwards(Plan plan, const Pilot& pilot);
    /// To the last hit before the present, or else the entry. A pause leaves the present as it was.
    Hit go_backwards(Plan plan, const Pilot& pilot);
    Hit step_back_to(Time time);

private:
    Progress run_slice(Replica& replica, Plan plan);
    Progress run_with_scout(Replica& replica, Plan plan);
    Progress run_scout(Replica scout, const Plan& plan);
    bool has_paid_for_copy(const Replica& replica, std::chrono::milliseconds most) const;
    void keep_checkpoint(Replica& replica);
    void drop_checkpoint(Time focus);
    void replay(Replica& replica, Time end);
    /// A copy of a checkpoint about `margin` or less before `time`, which it makes if need be.
    Replica copy_near(Time time, Time margin);
    void go_to(Time time);

    std::optional<Replica> present_;
    std::map<Time, Replica> checkpoints_;
    Time entry_;
    Speaker speaker_;
    std::uint64_t shown_writes_ = 0;
    /// Of the last checkpoint.
    std::chrono::microseconds copy_time_{};
};

}  // namespace caspian::cli::dap
