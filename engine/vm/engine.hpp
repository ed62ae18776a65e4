// One program and its whole state, for code that runs programs rather than implements them.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "engine/vm/host.hpp"

namespace caspian::vm {

class Machine;

/// Why `Engine::run` returned.
struct Outcome {
    enum class Kind : std::uint8_t {
        // The program is over.
        Finished,     // at its end, or by `exit`
        Failed,       // by an uncaught error
        MemoryLimit,  // with nothing closed
        // It is paused: it can be saved, and `run` goes on from here.
        Point,        // the point hook said so, or `%process.epoch`
        Checkpoint,   // `Options::checkpoint_steps`
        Interrupted,  // `Engine::interrupt`
        Stopped,      // `%process.stop`
        Uncaught,     // `Options::pause_on_uncaught`
        Caught,       // `Options::pause_on_caught`
        // Reached inside a built-in, it is over; else it is paused. See `can_save`.
        StepLimit,
    };
    Kind kind = Kind::Finished;
    bool can_save = false;
    /// For `Finished`.
    int status = 0;
    /// An error's or limit's message; for `Stopped`, its value as text.
    std::string message;
    /// For an error or limit: `file:line:column: error: message`, the source line and the stack
    /// trace, ending in a newline.
    std::string report;
};

/// A place where a program can be paused.
struct Point {
    enum class Kind : std::uint8_t {
        Statement,  // before it
        Mark,       // a `# CAPTURED HERE` comment
        End,        // after the last statement of the main file
    };
    Kind kind = Kind::Statement;
    /// In order of loading; the main file is 0.
    std::size_t file = 0;
    std::uint32_t line = 0;
};

struct Statistics {
    std::uint64_t steps = 0;
    std::uint64_t ids_drawn = 0;
    std::uint64_t objects_made = 0;
    std::uint64_t objects_alive = 0;
    std::uint64_t collector_visits = 0;
    std::uint64_t handlers_run = 0;
    std::size_t peak_bytes = 0;
};

/// Thrown for source that does not parse.
struct SyntaxFailure {
    /// Of the first error.
    std::string message;
    /// Every error, each with its place and source line.
    std::string report;
};

class Engine {
public:
    Engine(Host& host, Options options);
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    ~Engine();

    /// The hook gives true to pause. Set it before `start` or a restore; without one, points cost
    /// nothing.
    void set_point_hook(std::function<bool(const Point&)> hook);

    /// Readies the main file. `path` is kept as typed; `text` comes from `decode_text`.
    void start(std::string path, std::string text);
    Outcome run();
    /// Forgets the program, closing nothing, so that another can be started or restored. The hooks
    /// and observers stay, and `machine()` is at the same address.
    void reset();
    /// A `reset` ran out of memory, so there is no machine, and the engine can only be destroyed.
    bool is_lost() const { return machine_ == nullptr; }

    /// Whether it is paused in `%process.stop`, and so can take a value.
    bool is_stopped() const;
    bool is_at_epoch() const;
    /// Makes `%process.stop` give this value rather than null. Throws `std::invalid_argument`,
    /// naming the place, if it is not JSON.
    void supply(std::string_view json);
    /// Pauses the program soon. Safe in a signal handler or on another thread.
    void interrupt();
    void cancel_interrupt() { interrupt_requested_ = false; }

    const std::string& main_path() const;
    Statistics statistics() const;
    Machine& machine() { return *machine_; }

private:
    bool is_paused_in(std::string_view process_method) const;

    std::atomic<bool> interrupt_requested_ = false;
    std::unique_ptr<Machine> machine_;
};

}  // namespace caspian::vm
