#include "engine/vm/activations.hpp"

#include <algorithm>
#include <unordered_set>

#include "engine/vm/unwinding.hpp"
#include "gc/audit.hpp"
#include "gc/reversed.hpp"

namespace caspian::vm {

std::vector<Activation> activations(Machine& machine) {
    std::vector<Activation> all;
    for (Frame& frame : machine.stack.frames()) {
        if (&frame == machine.stack.top) {
            const Interruption where = machine.paused.value_or(Interruption{});
            all.push_back({&frame, where.site, where.live, false, where.jump});
        } else {
            const bool is_calling = !(&frame)[1].is(Code::Kind::Pass);
            all.push_back({&frame, site_below(machine, frame), live_below(machine, frame),
                           is_calling, is_calling ? Jump{} : machine.interrupted.jump});
        }
    }
    return all;
}

FrameLayout::FrameLayout(const Code& code, const Site& site) : slots(site.live) {
    std::vector<const Context*> chain;
    for (const Context* context = code.context(site.context); context != nullptr;
         context = code.context(context->parent)) {
        chain.push_back(context);
    }
    for (const Context* context : gc::Reversed(chain)) {
        if (context->kind != Context::Kind::Scope) {
            // Of a context's registers, only the last is ever special.
            Slot& last = slots[context->end() - 1];
            if (context->expect != Expect::Anything)
                last = {nullptr, 0, context->expect, context->node};
            continue;
        }
        if (context->scope->kind != ScopeKind::Body)
            scopes.push_back({context->scope, context->first});
        for (std::uint32_t at = 0; at < context->size; ++at) {
            slots[context->first + at].variable = &context->scope->variables[at];
        }
    }
    std::uint32_t scope = 0;
    for (std::uint32_t index = 0; index < slots.size(); ++index) {
        while (scope + 1 < scopes.size() && scopes[scope + 1].first <= index) ++scope;
        slots[index].scope = scope;
    }
}

std::size_t FrameLayout::scope_count(std::uint32_t live) const {
    return static_cast<std::size_t>(
        std::ranges::count_if(scopes, [&](const OpenScope& open) { return open.first <= live; }));
}

std::optional<std::uint32_t> scope_floor(const Code& code, const Site& site) {
    if (site.instruction == no_index) return std::nullopt;
    const Instruction& instruction = code.instructions[site.instruction];
    const Op op = code.shapes[site.instruction].op;
    if ((op != Op::Leave && op != Op::Unwind) ||
        static_cast<Jump::Kind>(instruction.c) != Jump::Kind::Scope) {
        return std::nullopt;
    }
    return static_cast<std::uint32_t>(instruction.a / register_bytes);
}

std::vector<Reference*> function_table(const Machine& machine) {
    std::vector<Reference*> entries;
    std::unordered_set<const Reference*> shared;
    for (const auto& module : machine.modules) {
        for (const auto& entry : module->definitions) {
            if (entry->id != 0 && (entry.use_count() == 1 || shared.insert(entry.get()).second)) {
                entries.push_back(entry.get());
            }
        }
    }
    return entries;
}

gc::Roots roots_of(Machine& machine) {
    gc::Roots roots;
    for (const Activation& activation : activations(machine)) {
        std::optional<FrameLayout> layout;
        if (activation.site != nullptr) layout.emplace(*activation.frame->code, *activation.site);
        for (std::uint32_t index = 0; index < activation.live; ++index) {
            const Reference& slot = activation.frame->base[index];
            if (layout && layout->slot(index).variable != nullptr) {
                if (slot.id != 0) roots.variables.push_back(&slot);
            } else if (!slot.value.is_unbound()) {
                roots.working.push_back(slot.value);
            }
        }
        roots.working.push_back(activation.jump.value);
    }
    for (const Reference* entry : function_table(machine)) roots.variables.push_back(entry);
    for (const Record* method : machine.retired_methods) roots.working.push_back(Value::of(method));
    for (const auto& [key, value] : machine.host_holds) roots.working.push_back(value);
    if (machine.session) {
        for (const auto& [name, cell] : machine.session->in_order()) {
            roots.working.push_back(Value::of(cell));
        }
    }
    for (std::size_t type = 0; type < builtin_count; ++type) {
        const Record* klass = machine.find_builtin_class(static_cast<Builtin>(type));
        if (klass != nullptr) roots.working.push_back(Value::of(klass));
    }
    return roots;
}

std::optional<std::string> audit(Machine& machine) {
    return gc::audit(machine.heap, roots_of(machine));
}

}  // namespace caspian::vm
