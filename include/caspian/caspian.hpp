// Embedding Caspian. This header and the three that it includes are the whole API, and its manual.
//
//     caspian::Options options;
//     options.output = [](std::string_view text) { std::cout << text; };
//     caspian::Engine engine(options);
//     engine.define("rate", [](const caspian::Arguments&) { return 20; });
//     engine.load("function &tax($net)\n $net * %host.rate / 100\nend", "tax.casp");
//     if (engine.run().kind == caspian::Outcome::Kind::Finished) {
//         double tax = engine.call("tax", {250}).value().as_real();
//     }
//
// An engine has one program, from `load` or `restore`. The program is *paused* whenever the engine
// is not running it, and can then be called, saved or swapped. That includes the time after its top
// level has finished: its variables live on until `close`. It is *over* after `close`, `exit`, a
// `return` or uncaught error at its top level, or the memory limit.
//
// Engines share nothing, so any number can run at once. Each is for one thread at a time, except
// for `interrupt`.
//
// A callback cannot re-enter its engine. A host function may use handles, `hold` and `interrupt`;
// any other callback only `interrupt`. The rest throws `Usage`. All may drop handles and use other
// engines. None may destroy its own.
//
// Later releases may add enumerators and fields, so give a `switch` a default, and set fields by
// name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "caspian/error.hpp"
#include "caspian/swap.hpp"
#include "caspian/value.hpp"

namespace caspian {

/// By default a program can reach nothing but the clock.
struct Options {
    /// Loop passes and calls, for each `run`, `call`, `send`, `swap` or `close`. 0 is no limit.
    std::uint64_t max_steps = 0;
    /// In bytes. The constructor of `Engine` throws `MemoryLimit` if it is too little to start
    /// with.
    std::size_t max_memory = std::size_t{4} << 30U;
    /// Of nested calls. Past it, the program gets an error that it can catch.
    std::size_t max_depth = 100'000;

    // Each grants a folder and all below it. What is writable is readable, and what is readable can
    // be imported.
    std::string import_folder;
    std::vector<std::string> readable_folders;
    std::vector<std::string> writable_folders;
    /// All that `%env` has. The process's own environment is never read.
    std::map<std::string, std::string> environment;

    /// `%argv`, and the seed of `%random`. A restored program keeps its own.
    std::vector<std::string> arguments;
    std::uint64_t seed = 0;

    // An exception from one of these is a `puck.uno/error/io` in the program.

    /// `puts`, `print` and `%stdout`. Without it they are discarded.
    std::function<void(std::string_view)> output;
    /// `%stderr`, and a warning for each error that escapes an `on_close`.
    std::function<void(std::string_view)> error_output;
    /// Gives some more bytes of `%stdin`, or none at its end. Without it, `%stdin` is empty.
    std::function<std::string()> input;
    /// `%now`, in seconds since 1970. Without it, the system's clock.
    std::function<double()> clock;
};

/// Why `Engine::run` returned.
struct Outcome {
    enum class Kind {
        // The program is paused.
        Finished,     // its top level has
        Suspended,    // by a host function or `%process.stop`: see `Engine::suspension`
        Interrupted,  // `run` goes on
        SwapDecided,  // see `swap`; `run` goes on
        StepLimit,    // `run` goes on, unless this fell inside a built-in: see `Engine::is_over`
        // It is over.
        Ended,   // by `close`, `exit` or `return`, with everything closed
        Failed,  // by an uncaught error, with everything closed
        MemoryLimit,
    };
    Kind kind = Kind::Finished;
    /// That of `exit`.
    int status = 0;
    /// For an error or a limit. The report adds the place, the source line and the stack trace.
    std::string message;
    std::string report;
    /// For `SwapDecided`: what came of the swap that was waiting.
    std::optional<SwapReport> swap;
};

/// Those of a host function, until it returns. They are positional.
class Arguments {
public:
    Arguments(const Arguments&) = delete;
    Arguments& operator=(const Arguments&) = delete;

    virtual std::size_t size() const = 0;
    // Both throw `BadValue` if it was not given, or if they would hold an object that is closing.
    /// A copy, as `Handle::value` makes.
    virtual Value operator[](std::size_t index) const = 0;
    virtual Handle hold(std::size_t index) const = 0;

protected:
    Arguments() = default;
    ~Arguments() = default;
};

/// A host function gives this to make `run` return with `Suspended`. Under `call`, `send` or a
/// swap, which cannot pause, it raises `puck.uno/error/jump` instead.
struct Suspend {};
using Reply = std::variant<Value, Suspend>;
/// Whatever it throws is a `puck.uno/error/host` in the program, with `what()` as its message.
using HostFunction = std::function<Reply(const Arguments&)>;

/// The call that a program waits in.
struct Suspension {
    /// Of the host function, or `%process.stop`.
    std::string function;
    std::vector<Value> arguments;
};

/// A change to the `references` table.
struct Mutation {
    /// The variable, element or field.
    Id reference = 0;
    /// The array, hash or instance that it is in; 0 for a variable.
    Id holder = 0;
    /// What it now points at; 0 if it is deleted.
    Id target = 0;
};
/// If it throws, the program is interrupted, and the engine's caller gets the exception. If a
/// handle's destructor had caused the change, the next use of the engine throws it and does
/// nothing.
using Hook = std::function<void(const Mutation&)>;

class Engine {
public:
    explicit Engine(Options options = {});
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    /// Frees everything and runs no `on_close`, as suits a program that has been saved.
    ~Engine();

    /// Makes `%host.name(...)` call `function`, in place of any that had the name. A name is ASCII
    /// letters, digits and `_`, perhaps ending in `?`, and not `call`, `on_close` or a method that
    /// every object has.
    void define(const std::string& name, HostFunction function);

    // Running.

    /// Takes the bytes of a source file, and runs nothing yet. `path` is for messages and imports.
    /// After `Syntax`, the engine still has no program.
    void load(std::string source, std::string path = "main.casp");
    /// Runs the top level on from where it is. Once finished or over, it only says so again.
    [[nodiscard]] Outcome run();
    /// Ends the program from where it is, as `exit` would: `ensure` parts run, variables and
    /// handles are released, and every object closes. Gives `Ended`, unless that is paused in turn.
    Outcome close();
    bool is_over() const;
    /// Safe on any thread and in a signal handler. Soon `run` gives `Interrupted`, or a call throws
    /// it. If nothing is running, that goes for the next to start, though `close` discards it.
    /// It cannot wake a callback.
    void interrupt() noexcept;

    // Calling a paused program. A call runs to its end, or throws. One that `max_steps` or
    // `interrupt` cuts short skips `catch` and `ensure`. Each `on_close` that is due still runs,
    // until they have taken ten million steps between them; so too when a handle is dropped.

    /// What a top-level variable or definition of the main file has; the name is without `$`.
    Handle variable(std::string_view name);
    Handle call(std::string_view function, const std::vector<Value>& arguments = {});
    Handle call(const Handle& function, const std::vector<Value>& arguments = {});
    /// Calls a method, which may be private, or `new` of a class.
    Handle send(const Handle& receiver, std::string_view method,
                const std::vector<Value>& arguments = {});
    /// Makes the value in the program's heap.
    Handle hold(const Value& value);

    // Suspending. `run` throws `Usage` until a host function has its answer; `%process.stop` gives
    // null without one. A snapshot has the suspension, and any answer.

    /// Throws `BadValue` if an argument would hold an object that is closing; `answer` still works.
    std::optional<Suspension> suspension();
    void answer(const Value& result);
    /// Makes the host function raise `puck.uno/error/host`.
    void answer_error(const std::string& message);

    // Saving a paused program, as the snapshot that the `caspian` command reads and writes.

    std::string save();
    /// A crash leaves the old file or the new one, whole.
    void save_file(const std::string& path);
    /// In place of `load`. First `define` each host function that the program's code names, or it
    /// throws `MissingFunction`. Options, hooks and a waiting swap are not in a snapshot.
    ///
    /// Gives the handles that were held, under their `id`. Those that you do not keep are released.
    std::map<Id, Handle> restore(std::string_view snapshot);
    std::map<Id, Handle> restore_file(const std::string& path);

    // Watching the heap.

    /// Adds a hook for each time that a reference is bound or rebound, or is deleted. From then on
    /// the program runs unoptimised, with the same IDs. Hooks are not told of a restore, nor of
    /// what a rollback undoes.
    void after_set(Hook hook);
    void after_delete(Hook hook);
    /// The references that point at it, in order. A handle is not one.
    std::vector<Id> referrers(const Handle& handle);

    // Swapping code into a paused program.

    /// Takes a new text of the main file, and reads its imports again. It replaces any swap that is
    /// waiting. If this one must wait, `run` or `mark_epoch` reports on it later.
    [[nodiscard]] SwapReport swap(std::string source, SwapOptions options = {});
    /// As `%process.epoch` does. Gives nothing unless a swap is decided by it.
    std::optional<SwapReport> mark_epoch();

private:
    std::shared_ptr<embed::Core> core_;
};

}  // namespace caspian
