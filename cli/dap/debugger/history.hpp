// What a debugged program keeps of its own past, so that going back knows where to look.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "cli/dap/debugger/plan.hpp"
#include "cli/dap/debugger/sources.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::cli::dap {

class History {
public:
    struct Line {
        /// Of its first statement.
        std::uint64_t visits = 0;
        Time last_visit = 0;
        bool has_breakpoint = false;
    };
    struct File {
        StatementLines statements;
        std::vector<Line> lines;
    };
    /// The latest statement of a call.
    struct Call {
        vm::Token token = 0;
        Time time = 0;
        std::uint32_t line = 0;
    };

    explicit History(vm::Machine& machine);

    /// Takes in the calls that are open at time 0.
    void begin();
    /// Takes in the next of the files that have been loaded.
    void add_file();
    std::deque<File>& files() { return files_; }

    /// Gives the line, if this is its first statement.
    Line* note_statement(Time time, const vm::Point& point);
    /// Of the statement just noted: the one before it in this call or its callers, and whether that
    /// was in this call.
    Time statement_before() const { return statement_before_; }
    bool continues_call() const { return continues_call_; }
    /// Those that are still open, outermost first.
    const std::vector<Call>& calls();

    void note_tick(Time time);
    void note_write(gc::Id reference) {
        if (reference >= ticks_.back().next_id) return;
        last_writes_.get()[slot_of(reference)] = static_cast<std::uint32_t>(ticks_.size());
    }
    /// No write to `reference` up to `now` was noticed after this time.
    Time bound_on_writes(gc::Id reference, Time now) const;

private:
    struct Tick {
        Time time;
        gc::Id next_id;
    };
    static constexpr std::size_t write_slots = std::size_t{1} << 23U;
    static std::size_t slot_of(gc::Id id) { return gc::number_of(id) % write_slots; }

    vm::Machine& machine_;
    std::deque<File> files_;
    std::vector<Call> calls_;
    Time statement_before_ = 0;
    bool continues_call_ = false;
    std::vector<Tick> ticks_{{0, 0}};
    /// The tick after the last write to any reference of each slot. One that is newer than the last
    /// tick is left out, or a loop's fresh variables would fill every slot. From `calloc`, so that
    /// the pages that are never written cost nothing.
    std::unique_ptr<std::uint32_t, void (*)(void*)> last_writes_;
};

}  // namespace caspian::cli::dap
