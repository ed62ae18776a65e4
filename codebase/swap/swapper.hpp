// Swaps new code into a paused program: the way in to this folder.
//
// Every version of a file shares one table entry for each definition, and compiled code reads the
// entry at each call, so a swap costs running code nothing. The modes, and rolling back on a failed
// health check, follow the design of Blood's hot swapping.
#pragma once

#include <memory>
#include <optional>

#include "codebase/identity/imports.hpp"
#include "codebase/swap/report.hpp"
#include "engine/vm/engine.hpp"

namespace caspian::swap {

class Plan;

class Swapper {
public:
    /// The engine has no point hook. Only `stored.stored` is used.
    explicit Swapper(vm::Engine& engine, identity::Imports stored = {});
    ~Swapper();

    // All of these need the program paused.

    /// Takes the place of any swap that is waiting. If this one must wait, `Engine::run` pauses
    /// with `Outcome::Kind::Point` when its time has come.
    Report request(Request request);
    /// Call it at that pause; at any other it does no harm. Gives nothing while the swap still
    /// waits, or if none does.
    std::optional<Report> advance();
    /// As `%process.epoch` does.
    std::optional<Report> mark_epoch();
    /// Frees the code of earlier swaps, once the calls that were running it have ended.
    void tidy();

    bool is_waiting() const { return plan_ != nullptr; }
    const Counts& counts() const { return counts_; }

private:
    bool is_ready();
    void set_pauses();
    Report finish();
    Report count(Report report);

    vm::Engine& engine_;
    identity::Imports stored_;
    Request request_;
    /// Of the swap that is waiting.
    std::unique_ptr<Plan> plan_;
    /// The frame that it waits for.
    std::uint64_t obstacle_ = 0;
    bool has_old_code_ = false;
    Counts counts_;
};

}  // namespace caspian::swap
