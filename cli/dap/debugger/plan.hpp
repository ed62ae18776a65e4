// What a run of a debugged program looks for, and what it finds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace caspian::cli::dap {

/// Counts the places where the program can stand: statements, raises, ticks and its end. They are
/// the same in every replay.
using Time = std::uint64_t;
inline constexpr Time never = UINT64_MAX;

/// A file by its canonical path, or else by its place in the order of loading, from 1.
struct FileName {
    std::string path{};
    std::uint64_t number = 0;

    auto operator<=>(const FileName&) const = default;
};

/// Some of the visits to a line, counted from 1 at the start of the run.
struct Visits {
    std::uint64_t first = 1;
    std::uint64_t last = UINT64_MAX;
    std::uint64_t every = 1;

    bool contain(std::uint64_t visit) const {
        return visit >= first && visit <= last && visit % every == 0;
    }
};

struct Breakpoint {
    int id = 0;
    FileName file{};
    /// It stands at the first statement that starts on this line or after.
    std::uint32_t line = 0;
    Visits visits{};
    /// Two expressions, either of which may be empty. With `log`, it never stops.
    std::string condition{};
    std::string log{};

    bool runs_code() const { return !condition.empty() || !log.empty(); }
};

/// A data breakpoint.
struct Watch {
    int id = 0;
    /// The ID of a variable or element.
    std::uint64_t reference = 0;
    std::string name{};
};

/// The text of a log point, to be shown among the program's output.
struct Note {
    Time time = 0;
    std::string text{};
};

enum class Stepping : std::uint8_t {
    None,
    In,      // to any statement
    Within,  // to a statement of one of the outermost `Plan::calls` that were open at
             // `Plan::origin`
};

struct Plan {
    std::vector<Breakpoint> breakpoints{};
    std::vector<Watch> watches{};
    bool on_caught = false;
    bool on_uncaught = false;
    /// At `%process.stop`.
    bool on_stop = false;
    Stepping stepping = Stepping::None;
    Time origin = 0;
    std::uint64_t calls = 0;

    Time until = never;
    /// The run ends soon after this long. Zero means no limit.
    std::uint64_t milliseconds = 0;
    /// Do not stop at a hit: find the last one before this time. Zero for an ordinary run.
    Time last_before = 0;
    /// Run the code of breakpoints, which an ordinary run passes over. That spoils the copy.
    bool scouts = false;
    /// A scout that only judges the place where it stands.
    bool judges_here = false;
    std::vector<Note> notes{};
    /// How many of the program's writes have been shown already.
    std::uint64_t shown_writes = 0;
};

enum class Reason : std::uint8_t { None, Entry, Step, Pause, Breakpoint, Watch, Exception, Stop };

struct Hit {
    Reason reason = Reason::None;
    /// When it was noticed.
    Time time = 0;
    /// Where to stand when going backwards: for a watch, before the statement that writes.
    Time landing = 0;
    std::vector<int> breakpoints{};
    std::string description{};
    /// The breakpoint's code failed, and `description` says how.
    bool is_fault = false;
};

struct Position {
    Time time = 0;
    /// The statement before, in this call or its callers; and in any call.
    Time step_back = 0;
    Time last_statement = 0;
    /// The calls that are open.
    std::uint64_t calls = 0;
    std::uint64_t writes = 0;
    std::uint64_t bytes = 0;
    bool is_raising = false;
    bool is_over = false;
    int status = 0;
};

struct Progress {
    Position position;
    Hit hit;
    std::vector<Note> notes{};
    /// A scout has met a use of files that has not been recorded, after `position.time`.
    bool is_blocked = false;
};

}  // namespace caspian::cli::dap
