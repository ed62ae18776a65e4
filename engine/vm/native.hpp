// How a built-in method is written.
//
// A *simple* method is a function of its `Call`. One that may call Caspian code is a *task*: a
// step function that the machine enters again after each call, with all of its state in the
// `Task`, where a snapshot can save it. A method may have both: the simple function serves the
// common case, and gives `defer` (having changed nothing) to start the task.
//
// Arguments, locals and results of calls are borrowed. What a method gives back is held. Objects
// that it drops are collected only after it returns, but a string is freed at once.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "engine/vm/runtime.hpp"
#include "engine/vm/values.hpp"

namespace caspian::vm {

struct Native;

/// Elements, or units of `bytes_per_unit` bytes, that a built-in may work through for one step.
inline constexpr std::uint64_t work_per_step = 64;
inline constexpr std::uint64_t bytes_per_unit = 16;

inline constexpr Value defer = Value::unbound();

class Call {
public:
    Call(Runtime& its_runtime, const Native& native, Reference* slots, std::uint32_t count)
        : runtime(its_runtime), native_(native), slots_(slots), count_(count) {}

    Runtime& runtime;
    gc::Heap& heap() const { return runtime.heap; }

    /// Of the class whose table has the method; null for a command.
    Value receiver() const { return slots_[0].value; }
    /// Of a method without a named argument. One with it gets every argument, unbound if absent.
    std::size_t count() const { return count_; }
    bool has(std::size_t index) const { return !argument(index).is_unbound(); }
    /// Unbound if absent. The named argument comes after the last possible positional one.
    Value argument(std::size_t index) const {
        return index < count_ ? slots_[index + 1].value : Value::unbound();
    }

    // These raise an error that names the method, the argument and what was given instead.

    /// Takes a double that is whole, too.
    std::int64_t integer(std::size_t index) const;
    Value number(std::size_t index) const;
    String& string(std::size_t index) const;
    Array& array(std::size_t index) const;
    Table& hash(std::size_t index) const;
    /// `expected` reads like `a string or a pattern`.
    [[noreturn]] void reject(std::size_t index, std::string_view expected) const;

    std::string_view name() const;

    /// Counts work that grows with the input, before doing it. It throws at a limit.
    void charge(std::uint64_t units) {
        work_ += units;
        if (work_ < work_per_step) return;
        runtime.meter.charge(work_ / work_per_step);
        work_ %= work_per_step;
    }
    void charge_bytes(std::uint64_t bytes) { charge(bytes / bytes_per_unit); }

protected:
    Reference* slots() const { return slots_; }
    const Native& native() const { return native_; }

private:
    const Native& native_;
    Reference* slots_;
    std::uint32_t count_;
    std::uint64_t work_ = 0;
};

/// What a task wants next. Only `Task` makes one.
struct Step {
    enum class Kind : std::uint8_t { Finish, Yield, Send, Stop, Epoch, Pause };
    Kind kind;
    std::uint32_t count = 0;
    String* selector = nullptr;
};

class Task : public Call {
public:
    /// The most arguments that a task can pass on.
    static constexpr std::uint32_t most_passed = 3;

    Task(Runtime& its_runtime, const Native& native, Reference* slots, std::uint32_t count,
         std::uint32_t& its_stage, Record* block, Value result);

    /// Starts at 0, and stays below `TaskInfo::stages`.
    std::uint32_t& stage;

    /// Starts at 0. It is never negative, but a snapshot may have been edited: check it against
    /// whatever it indexes, as you must anyway for a collection that a block can change.
    std::uint64_t& position() const { return state_[0].value.bits; }
    /// Starts null.
    Value local(std::size_t index) const { return state_[index + 1].value; }
    /// Takes over a held value.
    void set_local(std::size_t index, Value value) const {
        heap().references.release(std::exchange(state_[index + 1].value, value));
    }

    /// What the last call gave.
    Value result() const { return result_; }
    bool has_block() const { return block_ != nullptr; }

    // A step function ends with one of these.

    /// Takes over a held value.
    Step finish(Value value) const {
        passed_[0].value = value;
        return {Step::Kind::Finish};
    }
    /// Calls the block, or raises if there is none.
    [[gnu::always_inline]] Step yield(std::initializer_list<Value> arguments) const {
        if (block_ == nullptr) lacks_block();
        return {Step::Kind::Yield, pass(Value::of(block_), arguments)};
    }
    Step send(Value target, std::string_view selector,
              std::initializer_list<Value> arguments = {}) const {
        String* name = heap().strings.intern(selector);
        return {Step::Kind::Send, pass(target, arguments), name};
    }
    /// Pauses the program after `Host::Input::Interrupted`. The task is entered again later.
    static Step pause() { return {Step::Kind::Pause}; }

private:
    [[gnu::always_inline]] std::uint32_t pass(Value target,
                                              std::initializer_list<Value> arguments) const {
        Reference* slot = passed_;
        slot->value = retain(target);
        for (const Value& value : arguments) (++slot)->value = retain({value.bits, value.meta});
        return static_cast<std::uint32_t>(arguments.size());
    }
    [[noreturn]] void lacks_block() const;

    Reference* state_;
    Reference* passed_;
    Record* block_;
    Value result_;
};

struct TaskInfo {
    Step (*step)(Task&) = nullptr;
    /// One letter for each local, for what it is whenever the task is suspended: `a` an array, `l`
    /// a scratch list (`Heap::make_scratch`), `h` a hash, `s` a string, `i` an integer, `.` any
    /// value but a scratch list. A snapshot is checked against this, and against `stages`.
    std::string_view locals{};
    std::uint32_t stages = 2;
    /// For a loop: how many passes it would make in all. A snapshot shows it beside the position.
    std::uint64_t (*extent)(const Task&) = nullptr;
};

struct Native {
    static constexpr std::uint8_t any_number = UINT8_MAX;

    enum class Block : std::uint8_t {
        None,      // giving one is an error
        Optional,  // with a block, the task always runs
        Required,
        Loop,  // required, and its result is not used
    };

    std::string_view name;
    /// Positional arguments.
    std::uint8_t least = 0;
    std::uint8_t most = 0;
    Value (*simple)(Call&) = nullptr;
    TaskInfo task{};
    Block block = Block::None;
    /// Its one named argument, if it has one.
    std::string_view named{};
};

using Natives = std::span<const Native>;

inline Task::Task(Runtime& its_runtime, const Native& native, Reference* slots, std::uint32_t count,
                  std::uint32_t& its_stage, Record* block, Value result)
    : Call(its_runtime, native, slots, count),
      stage(its_stage),
      state_(slots + 1 + count),
      passed_(state_ + 1 + native.task.locals.size()),
      block_(block),
      result_(result) {}

}  // namespace caspian::vm
