// The roots that a host keeps.
#include "embed/conversion.hpp"
#include "embed/core.hpp"
#include "engine/vm/host_calls.hpp"

namespace caspian {

namespace embed {

namespace {

std::shared_ptr<Core> core_of(const std::shared_ptr<Hold>& hold) {
    return hold != nullptr ? hold->core.lock() : nullptr;
}

[[noreturn]] void refuse_handle() {
    throw Error(Error::Kind::Usage, "the handle is not valid, or is another engine's");
}

}  // namespace

Hold::~Hold() {
    if (const std::shared_ptr<Core> owner = core.lock()) owner->drop(key);
}

Handle Core::hold(vm::Value value) {
    if (value.is_object() &&
        (value.as_object()->is(gc::Dying) || value.as_object()->is(gc::Queued))) {
        throw Error(Error::Kind::BadValue, "an object that is closing cannot be held");
    }
    Handle handle;
    handle.hold_ = std::make_shared<Hold>(weak_from_this(), next_key_++);
    vm::Value& root = machine().host_holds[handle.hold_->key];
    root = vm::retain(machine().heap.references.number(value));
    return handle;
}

std::map<Id, Handle> Core::adopt_holds() {
    std::map<Id, Handle> handles;
    for (const auto& [key, value] : machine().host_holds) {
        Handle handle;
        handle.hold_ = std::make_shared<Hold>(weak_from_this(), key);
        handles.try_emplace(id_of(value), std::move(handle));
        next_key_ = key + 1;
    }
    return handles;
}

const vm::Value* Core::find(const Handle& handle) {
    if (core_of(handle.hold_).get() != this || is_over()) return nullptr;
    const auto found = machine().host_holds.find(handle.hold_->key);
    return found != machine().host_holds.end() ? &found->second : nullptr;
}

vm::Value Core::held(const Handle& handle) {
    const vm::Value* value = find(handle);
    if (value == nullptr) refuse_handle();
    return *value;
}

void Core::drop(std::uint64_t key) noexcept {
    try {
        dropped_.push_back(key);
    } catch (const std::bad_alloc&) {
        // It is then held until the program ends.
        return;
    }
    if (activity_ != Activity::None) return;
    activity_ = Activity::Operation;
    settle();
    activity_ = Activity::None;
}

void Core::release_dropped() {
    if (is_swapping) return;
    for (const std::uint64_t key : std::exchange(dropped_, {})) {
        const auto entry = machine().host_holds.extract(key);
        if (!entry.empty()) machine().heap.references.release(entry.mapped());
    }
}

void Core::settle() {
    if (engine.is_lost()) return;
    vm::Machine& state = machine();
    try {
        // An `on_close` may drop more handles.
        while (state.paused && (!dropped_.empty() || state.heap.needs_collection())) {
            release_dropped();
            if (!state.heap.needs_collection()) continue;
            state.start_meter(state.meter.steps());
            const vm::CallResult result =
                vm::release_from_host(state, vm::Held(state.heap, vm::Value::null()));
            if (result.kind == vm::CallResult::Kind::Interrupted) engine.interrupt();
        }
    } catch (const std::exception&) {
        lose_program();
    }
    dropped_.clear();
}

}  // namespace embed

bool Handle::valid() const noexcept {
    const auto core = embed::core_of(hold_);
    return core != nullptr && core->find(*this) != nullptr;
}

Id Handle::id() const {
    const auto core = embed::core_of(hold_);
    if (core == nullptr) embed::refuse_handle();
    return embed::id_of(core->held(*this));
}

Value Handle::value() const {
    const auto core = embed::core_of(hold_);
    if (core == nullptr) embed::refuse_handle();
    return core->with(embed::Core::Need::Heap,
                      [&] { return embed::copy_out(*core, core->held(*this)); });
}

bool Handle::holds_same(const Handle& other) const {
    return hold_ == other.hold_ ||
           (valid() && other.valid() && embed::core_of(hold_) == embed::core_of(other.hold_) &&
            id() == other.id());
}

}  // namespace caspian
