#include "codebase/swap/live_code.hpp"

#include <algorithm>

#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Record;
using vm::Value;

Definition definition_around(const vm::Routine& routine) {
    if (routine.function.parent == nullptr) return {};
    const auto& definitions = routine.module.tree.definitions;
    const auto found = std::ranges::upper_bound(
        definitions, routine.function.anchor, {},
        [](const syntax::Variable* definition) { return definition->value->end; });
    if (found == definitions.end() || (*found)->value->begin > routine.function.anchor) return {};
    return {&routine.module, static_cast<std::size_t>(found - definitions.begin())};
}

LiveCode::LiveCode(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
                   const std::vector<vm::Object*>& objects)
    : plan_(plan), replacements_(replacements) {
    add_frames(machine);
    for (vm::Object* object : objects) {
        const Record* function = vm::as_function(Value::of(object));
        if (function == nullptr) continue;
        const vm::Routine& routine = vm::routine_of(*function);
        const Definition around = definition_around(routine);
        const Match* match = around ? plan.match_of(around.entry()) : nullptr;
        // A definition and its methods go with the swap, but not the closures that they have made.
        const bool goes = match != nullptr && routine.function.parent->parent == nullptr;
        if (!goes) add_range(routine.module, routine.function);
    }
    // The new top level does not run now, but it must not be left broken.
    for (const Version& version : plan.versions) index(*version.fresh, {{0, UINT32_MAX}});
    for (const auto& module : machine.modules) {
        if (const auto found = ranges_.find(module.get()); found != ranges_.end()) {
            index(*module, std::move(found->second));
        }
    }
}

void LiveCode::add_range(vm::Module& module, const syntax::Node& node) {
    ranges_[&module].push_back({node.begin, node.end});
}

void LiveCode::add_frames(vm::Machine& machine) {
    for (const vm::Activation& activation : vm::activations(machine)) {
        if (activation.site == nullptr) continue;
        const vm::Routine& routine = *activation.frame->code->routine;
        if (routine.function.parent != nullptr) {
            add_range(routine.module, routine.function);
            continue;
        }
        for (const syntax::Statement& statement : routine.function.body->statements) {
            const syntax::Node& node = *statement.expression;
            if (node.end < activation.site->at) continue;
            const syntax::Variable* made =
                statement.declares.empty() ? nullptr : statement.declares.front();
            const bool is_superseded =
                made != nullptr && made->definition >= 0 &&
                plan_.match_of(*routine.module.definitions[made->definition]) != nullptr;
            if (!is_superseded) add_range(routine.module, node);
        }
    }
}

void LiveCode::index(vm::Module& module, std::vector<Range> ranges) {
    std::ranges::sort(ranges, {}, &Range::begin);
    for (std::size_t at = 1; at < ranges.size(); ++at) {
        ranges[at].end = std::max(ranges[at].end, ranges[at - 1].end);
    }
    for (const auto& node : module.tree.nodes) {
        const auto after = std::ranges::upper_bound(ranges, node->anchor, {}, &Range::begin);
        if (after != ranges.begin() && node->anchor < after[-1].end) index_node(module, *node);
    }
}

void LiveCode::index_node(vm::Module& module, const syntax::Node& node) {
    if (node.kind == NodeKind::Send) {
        selectors_[node.as<syntax::Call>().name].push_back({&module, &node});
    } else if (node.kind == NodeKind::Assign) {
        const auto& assign = node.as<syntax::Assign>();
        if (assign.mode == syntax::Assign::Mode::Operator) {
            selectors_[assign.op].push_back({&module, &node});
        }
        if (assign.target->kind == NodeKind::Send) {
            selectors_[assign.target->as<syntax::Call>().name + "="].push_back(
                {&module, assign.target});
        }
    } else if (node.kind == NodeKind::Variable || node.kind == NodeKind::VariableHandle) {
        const auto& use = node.as<syntax::VariableUse>();
        if (use.binding == syntax::VariableUse::Binding::Unknown) {
            unknown_names_[use.name].push_back({&module, &node});
        } else if (use.variable != nullptr && use.variable->definition >= 0) {
            entries_.try_emplace(module.definitions[use.variable->definition].get(),
                                 Use{&module, &node});
        }
    }
}

std::string LiveCode::place_of(const Use& use) {
    const syntax::Source& source = use.module->source;
    return source.path() + ":" + std::to_string(source.line_of(use.node->anchor));
}

std::string LiveCode::use_of(const Match& removed) const {
    const vm::Module& file = plan_.after(*removed.old.module);
    if (const auto found = unknown_names_.find(removed.old.name()); found != unknown_names_.end()) {
        for (const Use& use : found->second) {
            if (use.module == &file) return place_of(use);
        }
    }
    if (const auto found = entries_.find(&removed.old.entry()); found != entries_.end()) {
        return place_of(found->second) + " in code that is still running";
    }
    return use_of_member(file, removed.old.name());
}

std::string LiveCode::use_of_member(const vm::Module& file, const std::string& name) const {
    const auto found = selectors_.find(name);
    if (found == selectors_.end()) return {};
    for (const Use& use : found->second) {
        if (use.node->kind == NodeKind::Send &&
            replacements_.module_of(*use.module, *use.node->as<syntax::Call>().receiver) == &file) {
            return place_of(use);
        }
    }
    return {};
}

std::string LiveCode::call_of(const std::string& selector, bool but_to_self) const {
    const auto found = selectors_.find(selector);
    if (found == selectors_.end()) return {};
    for (const Use& use : found->second) {
        const bool is_to_self = use.node->kind == NodeKind::Send &&
                                use.node->as<syntax::Call>().receiver->kind == NodeKind::Self;
        if (!is_to_self || !but_to_self) return place_of(use);
    }
    return {};
}

}  // namespace caspian::swap
