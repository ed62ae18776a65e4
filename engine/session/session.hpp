// Runs inputs one after another on one heap, as a REPL does. Each is a module of its own, whose top
// level captures the session's variables.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/syntax/tree.hpp"
#include "engine/vm/engine.hpp"

namespace caspian::vm {

struct Module;

class Session {
public:
    /// What the session tells of an input, as it happens.
    class Listener {
    public:
        virtual ~Listener() = default;
        /// The input's value, which is still alive.
        virtual void show(const std::string& text) = 0;
        /// An error, limit or stop, ending in a newline.
        virtual void report(const std::string& text) = 0;
        /// The engine has paused for `Engine::interrupt`.
        virtual void interrupted() = 0;
    };

    /// Thrown when memory has run out in a way that the session cannot outlive.
    struct Lost {
        std::string report;
    };

    /// `engine` is new, or restored from a state for which `can_adopt` is true.
    Session(Engine& engine, Listener& listener);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    /// Whether a restored engine holds a session that was saved between inputs.
    static bool can_adopt(Engine& engine);

    /// A number for the next input that no earlier one has had.
    std::size_t next_input() const;
    /// Whether `text` is cut short, so that more lines should be read before it is run.
    bool wants_more(const std::string& text) const;
    /// Gives the status if the input calls `exit`. The engine can then be captured.
    std::optional<int> run(std::string path, std::string text);
    /// Releases the variables, as the end of a file does.
    void close();

    std::vector<std::string> variable_names() const;
    /// The methods of a variable's value.
    std::vector<std::string> method_names(const std::string& variable) const;

private:
    syntax::EarlierNames earlier_names(const std::string& text) const;
    void add_near_misses(const std::string& text, syntax::EarlierNames& names) const;
    void enter(Module& input);
    void finish(Module& input);
    void reset_limits();
    bool admit(std::size_t bytes, bool may_refuse);
    void poll_soon();
    /// Runs until only the bottom frame is left.
    void drive();
    void cut_short(const Outcome& outcome);
    void abandon();

    Machine& machine_;
    Listener& listener_;
    /// How often the current input has been cut short.
    int cuts_ = 0;
    bool is_over_memory_ = false;
    /// Freed blocks that the pool still counts, as last measured.
    std::size_t idle_bytes_ = 0;
};

}  // namespace caspian::vm
