// Reaching into a paused program: its variables, its functions and its references.
#include "embed/conversion.hpp"
#include "embed/core.hpp"
#include "embed/text.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/host_calls.hpp"
#include "engine/vm/inlining.hpp"
#include "gc/queries.hpp"

namespace caspian {

namespace {

using embed::Core;

/// Borrowed.
vm::Value top_level_value(vm::Machine& machine, std::string_view name) {
    const vm::Module& main = machine.modules.front()->latest();
    if (const std::optional<std::size_t> place = main.find_definition(name)) {
        const vm::Value value = main.definitions[*place]->value;
        if (!value.is_unbound()) return value;
    }
    std::vector<std::string_view> known;
    for (const auto* definition : main.tree.definitions) known.emplace_back(definition->name);
    vm::expand_inlined_loops(machine);
    const std::vector<vm::Activation> calls = vm::activations(machine);
    if (calls.size() > 1 && calls[1].site != nullptr) {
        const vm::FrameLayout layout(*calls[1].frame->code, *calls[1].site);
        for (std::uint32_t at = 0; at < calls[1].live && layout.slot(at).scope == 0; ++at) {
            const vm::Scope::Entry* entry = layout.slot(at).variable;
            const vm::Value value = calls[1].frame->base[at].value;
            if (entry == nullptr || value.is_unbound()) continue;
            if (entry->variable->name == name) return value;
            known.emplace_back(entry->variable->name);
        }
    }
    const std::optional<std::string> nearest = syntax::nearest_name(name, known);
    throw Error(Error::Kind::BadValue, "the top level has not set `" + embed::repaired(name) + "`" +
                                           (nearest ? "; did you mean `" + *nearest + "`?" : ""));
}

Error::Kind kind_of_failure(vm::CallResult::Kind kind) {
    switch (kind) {
        case vm::CallResult::Kind::StepLimit: return Error::Kind::StepLimit;
        case vm::CallResult::Kind::Interrupted: return Error::Kind::Interrupted;
        case vm::CallResult::Kind::MemoryLimit: return Error::Kind::MemoryLimit;
        default: return Error::Kind::Raised;
    }
}

Handle invoke(Core& core, vm::Value target, std::string_view selector,
              const std::vector<Value>& arguments) {
    if (core.take_interrupt()) throw Error(Error::Kind::Interrupted, "the call was interrupted");
    const std::vector<vm::Held> copies = embed::copy_in(core, arguments);
    vm::HostCall call{target, selector};
    for (const vm::Held& copy : copies) call.arguments.push_back(copy.get());
    core.start_meter();
    const vm::CallResult result = vm::call_from_host(core.machine(), call);
    if (result.kind == vm::CallResult::Kind::Returned) return core.hold(result.value.get());
    throw Error(kind_of_failure(result.kind), result.message, result.report);
}

}  // namespace

Handle Engine::variable(std::string_view name) {
    return core_->with(Core::Need::Paused,
                       [&] { return core_->hold(top_level_value(core_->machine(), name)); });
}

Handle Engine::call(std::string_view function, const std::vector<Value>& arguments) {
    return core_->with(Core::Need::Paused, [&] {
        return invoke(*core_, top_level_value(core_->machine(), function), {}, arguments);
    });
}

Handle Engine::call(const Handle& function, const std::vector<Value>& arguments) {
    return core_->with(Core::Need::Paused,
                       [&] { return invoke(*core_, core_->held(function), {}, arguments); });
}

Handle Engine::send(const Handle& receiver, std::string_view method,
                    const std::vector<Value>& arguments) {
    return core_->with(Core::Need::Paused, [&] {
        embed::require_utf8(method, "a method's name");
        if (method.empty()) throw Error(Error::Kind::BadValue, "a method's name is empty");
        return invoke(*core_, core_->held(receiver), method, arguments);
    });
}

Handle Engine::hold(const Value& value) {
    return core_->with(Core::Need::Heap,
                       [&] { return core_->hold(embed::copy_in(*core_, value).get()); });
}

std::vector<Id> Engine::referrers(const Handle& handle) {
    return core_->with(Core::Need::Paused, [&] {
        vm::Machine& machine = core_->machine();
        const vm::Value value = core_->held(handle);
        vm::expand_inlined_loops(machine);
        const gc::Roots roots = vm::roots_of(machine);
        std::vector<Id> found = value.is_object()
                                    ? gc::referrers(machine.heap, roots, *value.as_object())
                                    : gc::referrers(machine.heap, roots, value.scalar_id());
        for (Id& id : found) id = gc::number_of(id);
        return found;
    });
}

}  // namespace caspian
