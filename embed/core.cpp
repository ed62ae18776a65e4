#include "embed/core.hpp"

#include "snapshot/errors.hpp"

namespace caspian::embed {

namespace {

vm::Options machine_options(const Options& given) {
    vm::Options options;
    options.permissions = {
        given.import_folder, given.readable_folders, given.writable_folders, true, {}};
    options.arguments = given.arguments;
    options.seed = given.seed;
    options.max_steps = given.max_steps;
    options.max_memory = given.max_memory;
    options.max_depth = given.max_depth;
    options.pause_at_end = true;
    return options;
}

}  // namespace

Core::Core(Options its_options)
    : options(std::move(its_options)), engine(*this, machine_options(options)) {}

bool Core::is_over() {
    return is_out_of_memory_ || (has_program && activity_ == Activity::None && !machine().paused);
}

void Core::check(Need need) {
    const auto refuse = [](const char* why) { throw Error(Error::Kind::Usage, why); };
    if (activity_ == Activity::Operation ||
        (activity_ == Activity::HostFunction && need != Need::Heap)) {
        refuse("a callback cannot re-enter the engine that has called it");
    }
    if (engine.is_lost()) throw Error(Error::Kind::MemoryLimit, "out of memory");
    if (need == Need::NoProgram && has_program) refuse("the engine already has a program");
    if (need >= Need::Program && !has_program) refuse("the engine has no program yet");
    if (need < Need::Paused || !is_over()) return;
    // Dropping a handle can run out of memory, and cannot say so.
    const bool lacks_memory = machine().outcome.kind == vm::Outcome::Kind::MemoryLimit;
    refuse(lacks_memory ? "the program is over: out of memory" : "the program is over");
}

void Core::enter(Need need, const std::function<void()>& operation) {
    check(need);
    // That of a handle's destructor, which cannot throw.
    if (activity_ == Activity::None) throw_hook_failure();
    const Activity outer = std::exchange(activity_, Activity::Operation);
    std::exception_ptr failure;
    try {
        try {
            operation();
        } catch (...) {
            translate_exception();
        }
    } catch (...) {
        failure = std::current_exception();
    }
    if (outer == Activity::None) {
        is_swapping = false;
        settle();
    }
    activity_ = outer;
    if (outer == Activity::None) throw_hook_failure();
    if (failure) std::rethrow_exception(failure);
}

void Core::throw_hook_failure() {
    if (!hook_failure_) return;
    engine.cancel_interrupt();
    std::rethrow_exception(std::exchange(hook_failure_, nullptr));
}

void Core::translate_exception() {
    try {
        throw;
    } catch (const vm::SyntaxFailure& failure) {
        throw Error(Error::Kind::Syntax, failure.message, failure.report);
    } catch (const snapshot::Invalid& fault) {
        throw Error(Error::Kind::BadSnapshot, fault.what());
    } catch (const snapshot::FileError& error) {
        throw Error(Error::Kind::File, error.what());
    } catch (const gc::MemoryLimit&) {
        lose_program();
        const std::string message = machine().memory_limit_message();
        if (has_program) machine().outcome.message = message;
        throw Error(Error::Kind::MemoryLimit, message);
    } catch (const std::bad_alloc&) {
        lose_program();
        throw;
    }
}

void Core::lose_program() noexcept {
    if (!has_program && !engine.is_lost()) return;
    is_out_of_memory_ = true;
    if (engine.is_lost()) return;
    machine().paused.reset();
    // A message this short needs no memory.
    machine().outcome = {vm::Outcome::Kind::MemoryLimit, false, 0, "out of memory", {}};
}

void Core::begin(const std::function<void()>& start) {
    try {
        start();
    } catch (...) {
        engine.reset();
        throw;
    }
    has_program = true;
}

void Core::start_meter() {
    vm::Machine& state = machine();
    state.start_meter(state.meter.steps());
    heed_interrupt();
}

void Core::heed_interrupt() {
    if (machine().interrupt_requested) machine().meter.poll_at_next_step();
}

}  // namespace caspian::embed
