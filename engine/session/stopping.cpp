// Cutting an input short, at an interruption or a limit, and leaving the heap sound.
//
// The first cut unwinds as `exit` does: no `catch` stops it, and `ensure` parts and handlers run
// with fresh limits. After a second cut they are ended at their first step.
#include "engine/session/session.hpp"
#include "engine/vm/exceptions.hpp"

namespace caspian::vm {

namespace {

/// Room for the `ensure` parts and handlers of an input that has run out of memory.
constexpr std::size_t unwinding_bytes = std::size_t{1} << 20U;

}  // namespace

void Session::reset_limits() {
    cuts_ = 0;
    is_over_memory_ = false;
    machine_.interrupt_requested = false;
    machine_.heap.pool.set_limit(machine_.options.max_memory + idle_bytes_);
    machine_.start_meter(machine_.meter.steps());
}

bool Session::admit(std::size_t bytes, bool may_refuse) {
    gc::Pool& pool = machine_.heap.pool;
    if (!is_over_memory_) {
        // The pool keeps what an earlier input freed, and that must not count against this one.
        // Measuring it is slow, so a small gain does not do.
        const std::size_t most = machine_.options.max_memory;
        const std::size_t idle = pool.idle();
        const bool has_gained = idle > idle_bytes_ + most / 16;
        if (has_gained && bytes <= most && pool.taken() - idle <= most - bytes) {
            idle_bytes_ = idle;
            pool.set_limit(most + idle_bytes_);
            return true;
        }
    }
    if (may_refuse) return false;
    is_over_memory_ = true;
    poll_soon();
    return true;
}

void Session::poll_soon() {
    machine_.meter.checkpoint = 1;
    machine_.meter.refill();
}

void Session::drive() {
    for (;;) {
        const Outcome outcome = machine_.run();
        if (outcome.kind == Outcome::Kind::Finished) return;
        if (!machine_.paused) throw Lost{outcome.report};
        if (outcome.kind == Outcome::Kind::Stopped) {
            listener_.report("Stopped: " + outcome.message +
                             "\nA session goes straight on, and %process.stop gives null.\n");
        } else {
            cut_short(outcome);
        }
    }
}

void Session::cut_short(const Outcome& outcome) {
    if (outcome.kind == Outcome::Kind::Interrupted) listener_.interrupted();
    if (++cuts_ <= 2) {
        const std::string message = outcome.kind == Outcome::Kind::Interrupted ? "interrupted"
                                    : outcome.kind == Outcome::Kind::StepLimit
                                        ? outcome.message
                                        : machine_.memory_limit_message();
        const Site* site = machine_.paused.value_or(Interruption{}).site;
        listener_.report(format_report(machine_, message, *trace_stack(machine_, site)));
    }
    gc::Pool& pool = machine_.heap.pool;
    pool.set_limit(std::max(pool.limit(), pool.taken() + unwinding_bytes));
    is_over_memory_ = false;
    machine_.start_meter(machine_.meter.steps());
    abandon();
    if (cuts_ > 1) poll_soon();
}

void Session::abandon() {
    const auto redirect = [&](Interruption& where, bool runs_ensure) {
        machine_.heap.references.release(where.jump.value);
        // A status that no program can give tells this from a real `exit`.
        where.jump =
            runs_ensure
                ? Jump{Jump::Kind::Exit, 0, Value::integer(-1)}
                : Jump{Jump::Kind::Timeout, 0,
                       make_error(machine_, {Builtin::TimeoutError, "on_close was cut short"})};
    };
    Interruption& top = *machine_.paused;  // NOLINT(bugprone-unchecked-optional-access)
    if (!machine_.heap.passes.in_progress()) return redirect(top, cuts_ == 1);

    // No jump leaves a pass, so this one waits below it. Unless it is paused in the middle of a
    // built-in, the handler may finish.
    const Frame* pass = machine_.stack.top;
    while (!pass->is(Code::Kind::Pass)) --pass;
    if (!pass[-1].is(Code::Kind::Program)) redirect(machine_.interrupted, cuts_ == 1);
    const bool can_go_on =
        machine_.outcome.can_save && machine_.outcome.kind != Outcome::Kind::MemoryLimit;
    if (pass != machine_.stack.top && (cuts_ > 1 || !can_go_on)) redirect(top, false);
}

}  // namespace caspian::vm
