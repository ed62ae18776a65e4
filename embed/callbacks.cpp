// The machine's calls to the host. No exception of the host's may pass into the machine as it is.
#include <array>
#include <chrono>

#include "embed/conversion.hpp"
#include "embed/core.hpp"
#include "embed/text.hpp"
#include "engine/vm/native.hpp"
#include "engine/vm/recompile.hpp"

namespace caspian::embed {

namespace {

template <class Callback>
auto as_io(Callback callback) {
    try {
        return callback();
    } catch (...) {
        throw vm::HostFailure{current_message()};
    }
}

class CallArguments final : public Arguments {
public:
    CallArguments(Core& core, const vm::Call& call) : core_(core), call_(call) {}

    std::size_t size() const override { return call_.count(); }
    Value operator[](std::size_t index) const override {
        return core_.with(Core::Need::Heap, [&] { return copy_out(core_, at(index)); });
    }
    Handle hold(std::size_t index) const override {
        return core_.with(Core::Need::Heap, [&] { return core_.hold(at(index)); });
    }

private:
    vm::Value at(std::size_t index) const {
        if (index < size()) return call_.argument(index);
        throw Error(Error::Kind::BadValue, "`%host." + std::string(call_.name()) +
                                               "` lacks argument " + std::to_string(index + 1));
    }

    Core& core_;
    const vm::Call& call_;
};

Id holder_id(const gc::Object* holder) {
    return holder != nullptr ? gc::number_of(holder->id) : 0;
}

}  // namespace

void Core::write(vm::Stream stream, std::string_view text) {
    heed_interrupt();
    const auto& sink = stream == vm::Stream::Output ? options.output : options.error_output;
    if (sink) as_io([&] { sink(text); });
}

vm::Host::Input Core::read_input(std::string& buffer) {
    if (!options.input) return Input::Ended;
    if (machine().interrupt_requested) return Input::Interrupted;
    const std::string more = as_io([&] { return options.input(); });
    buffer += more;
    return more.empty() ? Input::Ended : Input::More;
}

double Core::now() {
    heed_interrupt();
    if (options.clock) return as_io([&] { return options.clock(); });
    const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::duration<double>(since_1970).count();
}

std::optional<std::string> Core::environment(const std::string& name) {
    const auto found = options.environment.find(name);
    return found != options.environment.end() ? std::optional(found->second) : std::nullopt;
}

void Core::warn(std::string_view message) {
    write(vm::Stream::Error, std::string(message) + "\n");
}

vm::Value Core::call(vm::Call& call) {
    const auto function = functions.find(call.name());
    if (function == functions.end()) return vm::Host::call(call);
    std::optional<std::string> failure;
    vm::Value result = vm::Value::unbound();
    activity_ = Activity::HostFunction;
    try {
        const Reply reply = function->second(CallArguments(*this, call));
        if (const Value* value = std::get_if<Value>(&reply)) {
            enter(Need::Heap, [&] { result = copy_in(*this, *value).take(); });
        }
    } catch (...) {
        failure = current_message();
    }
    // A program that suspends must stay in this call, with no `on_close` begun above it.
    if (!is_out_of_memory_ && (failure || !result.is_unbound())) release_dropped();
    activity_ = Activity::Operation;
    // From here the machine ends the program itself, unless a swap rolls it back.
    if (std::exchange(is_out_of_memory_, false)) throw gc::MemoryLimit();
    heed_interrupt();
    if (failure) throw vm::Raise{vm::Builtin::HostError, *failure};
    return result;
}

std::string Core::spell(vm::Setting setting, std::string_view folder) const {
    constexpr std::array fields{"Options::max_steps",        "Options::max_memory",
                                "Options::max_depth",        "Options::readable_folders",
                                "Options::writable_folders", "SwapOptions::allow_new_capabilities"};
    const std::string field = fields.at(static_cast<std::size_t>(setting));
    return folder.empty() ? field : field + " = {\"" + std::string(folder) + "\"}";
}

void Core::add_hook(Hook hook, bool is_for_set) {
    if (!hook) throw Error(Error::Kind::Usage, "the hook is empty");
    const bool is_first = set_hooks_.empty() && delete_hooks_.empty();
    (is_for_set ? set_hooks_ : delete_hooks_).push_back(std::move(hook));
    if (!is_first) return;
    machine().heap.references.add_observer(*this);
    if (machine().paused) vm::recompile(machine());
}

void Core::after_set(gc::Id reference, const gc::Object* holder, gc::Value target) {
    tell(set_hooks_, {gc::number_of(reference), holder_id(holder), id_of(target)});
}

void Core::after_delete(gc::Id reference, const gc::Object* holder) {
    tell(delete_hooks_, {gc::number_of(reference), holder_id(holder), 0});
}

void Core::tell(const std::vector<Hook>& hooks, const Mutation& mutation) {
    // The slots of a built-in's scratch lists are no references.
    if (mutation.reference == 0) return;
    const Activity outer = std::exchange(activity_, Activity::Operation);
    for (const Hook& hook : hooks) {
        try {
            hook(mutation);
        } catch (...) {
            if (!hook_failure_) hook_failure_ = std::current_exception();
            engine.interrupt();
        }
    }
    heed_interrupt();
    activity_ = outer;
}

}  // namespace caspian::embed
