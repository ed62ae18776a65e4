// SIGINT and SIGTERM, turned into a pause of the engine.
#pragma once

#include <cstdint>
#include <ctime>
#include <functional>
#include <optional>

#include "engine/vm/engine.hpp"

namespace caspian::cli {

/// While one exists, a signal pauses the engine. Another signal, a second or more later, ends the
/// process at once.
class Interruption {
public:
    enum class Purpose : std::uint8_t {
        Save,    // take as long as that needs
        End,     // end within a few seconds, even if a write is blocked
        Cancel,  // as `End` for SIGTERM; SIGINT only pauses, however often it comes
    };

    Interruption(vm::Engine& engine, Purpose purpose);
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;
    ~Interruption();

    /// From now on the engine also pauses several times a second, even while it waits for input.
    void start_ticks();
    /// Runs `work` with no tick to interrupt it, and forgets those that have come.
    static void between_ticks(const std::function<void()>& work);
    /// Whether SIGINT or SIGTERM has come, rather than a tick alone.
    static bool has_signal();

    /// The shell's status for the signal that came: 128 and its number.
    static int status();
    /// For `Cancel`: forgets a SIGINT that has been dealt with.
    static void take_cancel();
    /// Whether SIGTERM has come.
    static bool is_ending();
    /// Waits until `descriptor` can be read. False if a signal or tick has come. Calls `woken`
    /// after any other signal that has a handler.
    static bool wait_for_input(int descriptor, const std::function<void()>& woken = {});

private:
    std::optional<timer_t> timer_;
};

}  // namespace caspian::cli
