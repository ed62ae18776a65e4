// The whole state of a running program. What the machine does with it is in the files around this
// one: each function there that gives an `Instruction*` gives the next to run, in the top frame.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/vm/code.hpp"
#include "engine/vm/engine.hpp"
#include "engine/vm/module.hpp"
#include "engine/vm/runtime.hpp"
#include "engine/vm/session_variables.hpp"
#include "engine/vm/stack.hpp"
#include "engine/vm/stored_files.hpp"

namespace caspian::vm {

/// A way out of scopes and frames that is under way.
struct Jump {
    enum class Kind : std::uint8_t {
        None,
        Scope,   // down to register `target`, and then on from the same site
        Next,    // to the next pass of the loop whose first register is `target`
        Break,   // out of the construct or call whose first register is `target`
        Return,  // out of the frame whose base is `target`
        Raise,
        Exit,
        Timeout,  // out of an `on_close`, past every `catch` and `ensure`
    };
    Kind kind = Kind::None;
    /// Counted from the bottom of the stack.
    std::uint32_t target = 0;
    /// Held: a result, an exception or a status.
    Value value;

    /// While an `ensure` runs, the kind and target wait in a register as this number.
    Value pack() const {
        return Value::integer(static_cast<std::int64_t>(kind) << 32U | std::int64_t{target});
    }
    static Jump unpack(Value packed, Value value) {
        return {static_cast<Kind>(packed.bits >> 32U), static_cast<std::uint32_t>(packed.bits),
                value};
    }
};

/// Where a frame stands that is not in the middle of a call.
struct Interruption {
    /// Null in a frame without code.
    const Site* site = nullptr;
    std::uint32_t live = 0;
    /// If there is none, the site is done.
    Jump jump;
};

/// A place in the source.
struct Place {
    std::size_t module = 0;
    syntax::Offset at = 0;
};

/// An entry of `gc_errors`.
struct LoggedError {
    std::string class_name;
    std::string message;
    std::size_t module = 0;
    std::uint32_t line = 0;
};

/// A call that the host is making: see host_calls.hpp.
struct HostFrame {
    /// Where the frame below the host's is paused.
    Interruption below;
    std::uint64_t first_step = 0;
    bool raised = false;
    std::optional<Outcome> cut_short{};
};

class Machine : public Runtime {
public:
    Machine(Host& its_host, Options its_options, std::atomic<bool>& interruption);

    Stack stack;
    /// The end of the operands of the call being made, for a raise to release.
    Reference* operands_end = nullptr;
    /// For observers, while a call binds parameters and has no frame yet: its callee and register
    /// 0.
    const Routine* binding = nullptr;
    const Reference* binding_base = nullptr;

    /// The frame below the pass's, while a pass runs.
    Interruption interrupted;
    /// The top frame, while the program is paused.
    std::optional<Interruption> paused;
    HostFrame* host_call = nullptr;
    /// Why the interpreter halted.
    Outcome outcome;
    /// How the program will have ended once its definitions are released.
    Outcome ending;

    std::vector<std::unique_ptr<Module>> modules;
    StoredFiles stored_files;
    /// Null unless the program is an interactive session.
    std::unique_ptr<SessionVariables> session;
    /// Held: the methods that were running when a swap replaced their classes.
    std::vector<Record*> retired_methods;
    /// The methods of `%host`: see host_functions.hpp.
    std::map<std::string, std::shared_ptr<const Native>, std::less<>> host_functions;
    /// Held and numbered: the roots that the host keeps, under keys that grow.
    std::map<std::uint64_t, Value> host_holds;
    std::vector<LoggedError> gc_errors;
    std::uint64_t handlers_run = 0;
    /// For each object that the last snapshot showed, in ID order: its ID and its class platter's.
    std::vector<std::pair<gc::Id, gc::Id>> platter_ids;

    std::function<bool(const Point&)> point_hook;
    /// `%process.epoch` pauses the program, as a point does.
    bool pauses_at_epoch = false;
    /// The engine's, so that it outlives `Engine::reset`.
    std::atomic<bool>& interrupt_requested;

    /// Of the frames without code: a stand-in for the call in progress, then what they run.
    Code task_code;
    Code pass_code;
    Code program_code;
    /// Of the kind `Program`, as nothing that happens above it reaches below.
    Code host_code;
    Instruction halt;

    std::map<std::pair<Builtin, const String*>, Method> builtin_methods;
    const String& on_close = name("on_close");
    /// Reused, so that interpolation allocates only its result.
    std::string text_buffer;

    String& name(std::string_view text) { return *heap.strings.intern(text); }
    /// Optimised code does not tell observers.
    bool optimizes() const { return options.optimize && heap.references.observers().empty(); }

    /// Compiles it on first use.
    const EntryPoint& entry(Routine& routine, Use use);
    /// Throws `SyntaxFailure`.
    Module& load(std::string path, std::string text,
                 std::optional<syntax::EarlierNames> earlier = {});
    /// Some version of the file at `path`; null if it has not been loaded.
    Module* find_module(const std::string& path) const;
    /// It pauses, rather than ends, when its top level does or a limit is reached.
    bool awaits_input() const { return session && session->is_open; }
    /// Takes the step limits from the options, counting from `steps`.
    void start_meter(std::uint64_t steps);

    void start(Module& main);
    Outcome run();
    /// Runs until a halt, from the instruction that `begin` gives. `begin` may raise.
    void run_from(const std::function<const Instruction*()>& begin);

    /// Halts the interpreter with the top frame at `where`.
    const Instruction* pause(Outcome::Kind why, Interruption where);
    /// Goes on from an interruption of the top frame.
    const Instruction* resume(Interruption where);
    /// The fuel has run out at `site`, which is done.
    const Instruction* poll(const Site& site);
    std::string memory_limit_message() const;

private:
    Interruption where_raised();
    const Instruction* recover();
    void report_step_limit(const Site* site);
    void report_out_of_memory(const std::string& message);
};

/// Runs instructions until `Halt`.
void interpret(Machine& machine, const Instruction* pc);

/// The machine of a built-in that works on frames.
inline Machine& machine_of(Runtime& runtime) {
    return static_cast<Machine&>(runtime);
}

}  // namespace caspian::vm
