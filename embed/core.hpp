// What stands behind an `Engine`: the machine, the host's callbacks, and the rule of who may enter.
#pragma once

#include <exception>
#include <type_traits>

#include "caspian/caspian.hpp"
#include "codebase/swap/swapper.hpp"
#include "engine/vm/machine.hpp"
#include "engine/vm/native.hpp"
#include "engine/vm/settings.hpp"

namespace caspian::embed {

/// One entry of `vm::Machine::host_holds`. It has a key and no pointer, since a rollback rebuilds
/// the heap.
struct Hold {
    Hold(std::weak_ptr<Core> its_core, std::uint64_t its_key)
        : core(std::move(its_core)), key(its_key) {}
    Hold(const Hold&) = delete;
    Hold& operator=(const Hold&) = delete;
    ~Hold();

    std::weak_ptr<Core> core;
    std::uint64_t key;
};

class Core final : public vm::Host,
                   public vm::OwnSettings,
                   public gc::Observer,
                   public std::enable_shared_from_this<Core> {
public:
    /// What an operation needs of the engine.
    enum class Need : std::uint8_t {
        Nothing,
        NoProgram,
        Program,
        Paused,
        Heap,  // paused, or inside a host function
    };

    explicit Core(Options its_options);

    const Options options;
    vm::Engine engine;
    swap::Swapper swapper{engine};
    std::map<std::string, HostFunction, std::less<>> functions;
    bool has_program = false;
    bool is_closing = false;
    /// A rollback would bring back any hold that was released meanwhile.
    bool is_swapping = false;

    vm::Machine& machine() { return engine.machine(); }
    bool is_over();

    /// Every operation goes through here. It checks `need`, turns the exceptions of the layers
    /// below into `Error`, and afterwards releases the handles that were dropped meanwhile.
    void enter(Need need, const std::function<void()>& operation);
    template <class Operation>
    auto with(Need need, Operation operation) {
        std::optional<std::invoke_result_t<Operation>> result;
        enter(need, [&] { result = operation(); });
        return *std::move(result);  // NOLINT(bugprone-unchecked-optional-access)
    }
    /// Gives the engine its program, or leaves it new if `start` throws.
    void begin(const std::function<void()>& start);
    /// Gives what is about to run its own `max_steps`.
    void start_meter();
    bool take_interrupt() { return machine().interrupt_requested.exchange(false); }

    // handles.cpp

    /// Adds a hold of its own to the borrowed `value`.
    Handle hold(vm::Value value);
    /// For each hold of a machine that has just been restored.
    std::map<Id, Handle> adopt_holds();
    /// Null if it is not valid, or is another engine's.
    const vm::Value* find(const Handle& handle);
    /// Borrowed. Throws where `find` gives null.
    vm::Value held(const Handle& handle);
    void drop(std::uint64_t key) noexcept;

    // callbacks.cpp

    void add_hook(Hook hook, bool is_for_set);

private:
    enum class Activity : std::uint8_t { None, Operation, HostFunction };

    void check(Need need);
    [[noreturn]] void translate_exception();
    void lose_program() noexcept;
    /// The machine looks by itself only after many steps, which slow callbacks could drag out.
    void heed_interrupt();
    void throw_hook_failure();
    void release_dropped();
    /// Closes what an operation has let go of, so that a snapshot can be taken.
    void settle();

    void write(vm::Stream stream, std::string_view text) override;
    Input read_input(std::string& buffer) override;
    double now() override;
    std::optional<std::string> environment(const std::string& name) override;
    void warn(std::string_view message) override;
    vm::Value call(vm::Call& call) override;
    std::string spell(vm::Setting setting, std::string_view folder) const override;

    void after_set(gc::Id reference, const gc::Object* holder, gc::Value target) override;
    void after_delete(gc::Id reference, const gc::Object* holder) override;
    void before_free(const gc::Object& /*object*/) override {}
    void tell(const std::vector<Hook>& hooks, const Mutation& mutation);

    Activity activity_ = Activity::None;
    /// The heap is fit only to be destroyed.
    bool is_out_of_memory_ = false;
    std::uint64_t next_key_ = 1;
    std::vector<std::uint64_t> dropped_;
    std::vector<Hook> set_hooks_;
    std::vector<Hook> delete_hooks_;
    std::exception_ptr hook_failure_;
};

/// 0 if it has drawn none.
inline Id id_of(vm::Value value) {
    return gc::number_of(value.is_object() ? value.as_object()->id : value.scalar_id());
}

}  // namespace caspian::embed
