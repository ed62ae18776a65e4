#include "cli/dap/timeline.hpp"

#include <algorithm>
#include <cmath>

namespace caspian::cli::dap {

namespace {

/// How long the client may have to wait to be heard, and the least work between two checkpoints.
constexpr std::chrono::milliseconds slice_length{40};
/// After a copy, each page that the program writes is copied too. Copies are spaced so that this
/// does not swamp the run, but no further than these, so that going back and pausing stay quick.
constexpr std::chrono::milliseconds most_work_between_checkpoints{200};
constexpr std::chrono::milliseconds longest_scout{600};
/// Going back leaves a checkpoint this near, for the steps back that are likely to follow.
constexpr Time near = 1000;
/// A search backwards looks this far first, since its bound is mostly right to within a tick.
constexpr Time first_search = 50'000;

/// A program that rewrites its whole heap shares no page with its checkpoints.
std::size_t most_checkpoints(std::uint64_t heap_bytes) {
    constexpr std::uint64_t room = std::uint64_t{2} << 30U;
    constexpr std::uint64_t fewest = 4;
    constexpr std::uint64_t most = 48;
    return std::clamp(room / std::max<std::uint64_t>(heap_bytes, 1), fewest, most);
}

}  // namespace

Timeline::Timeline(Replica first, Time entry, bool can_go_back, Speaker speaker)
    : present_(std::move(first)), entry_(entry), speaker_(std::move(speaker)) {
    run_slice(present(), {.until = 0});
    if (can_go_back) checkpoints_.emplace(0, present().copy());
}

Progress Timeline::run_slice(Replica& replica, Plan plan) {
    plan.shown_writes = shown_writes_;
    Progress progress = replica.run(plan, speaker_);
    shown_writes_ = std::max(shown_writes_, progress.position.writes);
    if (!checkpoints_.empty() && has_paid_for_copy(replica, most_work_between_checkpoints)) {
        keep_checkpoint(replica);
    }
    return progress;
}

Progress Timeline::run_scout(Replica scout, const Plan& plan) {
    Progress found;
    for (bool goes_on = true; goes_on;) {
        const Time start = scout.position().time;
        Progress more = scout.run(plan, speaker_);
        std::ranges::move(more.notes, std::back_inserter(found.notes));
        if (more.hit.reason != Reason::None) found.hit = std::move(more.hit);
        found.position = more.position;
        found.is_blocked = more.is_blocked;
        goes_on = !more.is_blocked && more.position.time > start &&
                  (found.hit.reason == Reason::None || plan.last_before != 0) &&
                  !has_paid_for_copy(scout, longest_scout);
    }
    return found;
}

Progress Timeline::run_with_scout(Replica& replica, Plan plan) {
    plan.milliseconds = slice_length.count();
    if (std::ranges::none_of(plan.breakpoints, &Breakpoint::runs_code)) {
        return run_slice(replica, plan);
    }
    Plan scouting = plan;
    scouting.scouts = true;
    // The code that it runs shifts its IDs.
    scouting.watches.clear();
    Progress found = run_scout(replica.copy(), scouting);

    // Only the replica may use a file for the first time.
    plan.until = found.position.time + (found.is_blocked ? 1 : 0);
    plan.milliseconds = 0;
    plan.notes = std::move(found.notes);
    Progress made = run_slice(replica, plan);
    if (found.is_blocked && made.position.time == plan.until) {
        scouting.until = plan.until;
        scouting.judges_here = true;
        Progress here = replica.copy().run(scouting, speaker_);
        for (const Note& note : here.notes) speaker_(Voice::Debugger, note.text);
        if (here.hit.reason != Reason::None) found.hit = std::move(here.hit);
    }
    const bool is_reached = found.hit.time <= made.position.time && !made.position.is_over;
    const bool is_better = plan.last_before != 0 ? found.hit.time >= made.hit.time
                                                 : is_reached && made.hit.reason != Reason::Watch;
    if (found.hit.reason == Reason::Breakpoint && is_better) made.hit = std::move(found.hit);
    return made;
}

bool Timeline::has_paid_for_copy(const Replica& replica, std::chrono::milliseconds most) const {
    const std::chrono::microseconds overhead = replica.effort.system + copy_time_;
    return replica.effort.program >=
           std::clamp<std::chrono::microseconds>(2 * overhead, slice_length, most);
}

void Timeline::keep_checkpoint(Replica& replica) {
    const Position& position = replica.position();
    replica.effort = {};
    if (position.is_over || checkpoints_.contains(position.time)) return;
    const auto started = std::chrono::steady_clock::now();
    try {
        checkpoints_.emplace(position.time, replica.copy());
    } catch (const ReplicaLost&) {
        // The system has no room for another process; going back only takes longer.
        return drop_checkpoint(position.time);
    }
    copy_time_ = std::chrono::duration_cast<std::chrono::microseconds>(
        std::chrono::steady_clock::now() - started);
    for (std::size_t count = checkpoints_.size(); count > most_checkpoints(position.bytes);
         --count) {
        drop_checkpoint(position.time);
    }
}

/// Drops the one whose loss leaves the smallest gap for its distance from `focus`, so that the
/// time to go back stays in proportion to how far one goes.
void Timeline::drop_checkpoint(Time focus) {
    auto cheapest = checkpoints_.end();
    double least_cost = INFINITY;
    for (auto one = std::next(checkpoints_.begin()); one != checkpoints_.end(); ++one) {
        if (one->first == focus || std::next(one) == checkpoints_.end()) continue;
        const auto gap = static_cast<double>(std::next(one)->first - std::prev(one)->first);
        const auto distance =
            static_cast<double>(std::max(focus, one->first) - std::min(focus, one->first));
        if (gap / distance >= least_cost) continue;
        least_cost = gap / distance;
        cheapest = one;
    }
    if (cheapest != checkpoints_.end()) checkpoints_.erase(cheapest);
}

void Timeline::replay(Replica& replica, Time end) {
    while (replica.position().time < end && !replica.position().is_over) {
        run_with_scout(replica, {.until = end});
    }
}

Replica Timeline::copy_near(Time time, Time margin) {
    Replica replica = std::prev(checkpoints_.upper_bound(time))->second.copy();
    if ((time - replica.position().time) / 2 > margin) {
        replay(replica, time - margin);
        keep_checkpoint(replica);
    }
    return replica;
}

void Timeline::go_to(Time time) {
    Replica replica = copy_near(time, near);
    replay(replica, time);
    present_.emplace(std::move(replica));
}

Hit Timeline::enter() {
    run_slice(present(), {.until = entry_});
    return {present().position().is_raising ? Reason::Exception : Reason::Entry};
}

Hit Timeline::go_forwards(Plan plan, const Pilot& pilot) {
    while (true) {
        const Progress progress = run_with_scout(present(), plan);
        if (progress.position.is_over) return {};
        if (progress.hit.reason != Reason::None) return progress.hit;
        std::optional<Plan> next = pilot();
        if (!next) break;
        plan = std::move(*next);
    }
    // On to a statement, if one comes soon.
    const Progress progress =
        run_slice(present(), {.stepping = Stepping::In, .until = present().position().time + 2});
    return {progress.position.is_over ? Reason::None : Reason::Pause};
}

Hit Timeline::go_backwards(Plan plan, const Pilot& pilot) {
    std::erase_if(plan.breakpoints, [](const Breakpoint& one) { return !one.log.empty(); });
    plan.on_stop = false;
    plan.last_before = present().position().time;
    Time searched_from = never;
    for (Time bound = present().bound_on_hits(plan); bound > 0;) {
        const bool has_leapt = searched_from - bound > first_search;
        Replica replica = copy_near(bound - 1, has_leapt ? first_search : never);
        searched_from = replica.position().time;
        plan.until = std::exchange(bound, replica.bound_on_hits(plan));
        Hit last;
        while (replica.position().time < plan.until && !replica.position().is_over) {
            if (!pilot()) return {Reason::Pause};
            Progress progress = run_with_scout(replica, plan);
            if (progress.hit.reason != Reason::None) last = std::move(progress.hit);
        }
        if (last.reason == Reason::None) continue;
        go_to(std::max(last.landing, entry_));
        return last;
    }
    go_to(entry_);
    return {Reason::Entry};
}

Hit Timeline::step_back_to(Time time) {
    const bool was_at_entry = present().position().time <= entry_;
    go_to(std::max(time, entry_));
    return {was_at_entry ? Reason::Entry : Reason::Step};
}

}  // namespace caspian::cli::dap
