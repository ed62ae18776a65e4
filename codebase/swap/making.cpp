// The part of `Replacements` that makes one function or class, as its statement would.
#include "codebase/swap/replacements.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "gc/platters.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Record;
using vm::Value;

namespace {

/// The variable `name` of the file's running top level, if code that is compiled for that would
/// notice it being shared.
gc::Cell* top_level_cell(vm::Machine& machine, const Plan& plan, const vm::Module& file,
                         const std::string& name) {
    for (const vm::Activation& activation : vm::activations(machine)) {
        if (activation.site == nullptr) continue;
        const vm::Routine& routine = *activation.frame->code->routine;
        if (routine.function.parent != nullptr || &plan.after(routine.module) != &file) continue;
        const vm::FrameLayout layout(*activation.frame->code, *activation.site);
        for (std::uint32_t at = 0; at < activation.live && layout.slot(at).scope == 0; ++at) {
            const vm::Scope::Entry* entry = layout.slot(at).variable;
            vm::Reference& slot = activation.frame->base[at];
            if (entry != nullptr && entry->variable->name == name && entry->variable->captured &&
                slot.id != 0) {
                return &machine.heap.capture(slot);
            }
        }
    }
    return nullptr;
}

gc::Cell* captured_by_class(const Record& klass, const std::string& name) {
    for (const Value part : std::span(klass.holds(), klass.count)) {
        const Record* function = vm::as_function(part);
        if (function == nullptr) continue;
        const vm::Routine& routine = vm::routine_of(*function);
        const Value* cell = function->holds() + routine.layout.captures;
        for (const syntax::Variable* variable : routine.function.captures) {
            if (variable->name == name) return static_cast<gc::Cell*>(cell->as_object());
            ++cell;
        }
    }
    return nullptr;
}

/// What the program has added to the object itself, such as `method $point.origin()`.
void copy_additions(gc::Heap& heap, const Record& old, Record& fresh) {
    fresh.traits |= old.traits & gc::Frozen;
    if (!old.has(gc::HasStack)) return;
    gc::PlatterStack& stack = heap.stack_of(fresh);
    const gc::PlatterStack& original = *heap.find_stack(old);
    stack.shadow_methods = original.shadow_methods;
    stack.platters = original.platters;
    heap.references.hold(fresh, stack.shadow_bucket, original.shadow_bucket);
    for (Value& method : stack.shadow_methods) heap.references.hold(fresh, method, method);
    for (gc::Platter& platter : stack.platters) {
        platter.id = 0;
        heap.references.hold(fresh, platter.klass, platter.klass);
        heap.references.hold(fresh, platter.bucket, platter.bucket);
    }
}

}  // namespace

Record& Replacements::make_record(vm::Builtin type, std::size_t count) {
    return *records.emplace_back(
        &machine_.heap.make_record(static_cast<std::uint8_t>(type), count, gc::Numbering::Later));
}

Record& Replacements::make_function(vm::Routine& routine) {
    Record& function = make_record(routine.type, routine.layout.count);
    function.data = &routine;
    return function;
}

void Replacements::fill(Record& record, const std::vector<Value>& holds) {
    Value* slot = record.holds();
    for (const Value held : holds) machine_.heap.references.hold(record, *slot++, held);
}

void Replacements::make(Definition definition) {
    if (!must_make(definition)) return;
    const syntax::Node& node = definition.node();
    vm::Reference& entry = definition.entry();
    if (node.kind == NodeKind::Import) {
        const auto found = imported_.find(&entry);
        if (found != imported_.end()) return bindings.push_back({definition, found->second});
        return imports.push_back(definition);
    }
    Record* made = node.kind == NodeKind::Class
                       ? make_class(definition)
                       : &make_function(definition.module->routine(node.as<syntax::Function>()));
    if (made == nullptr) return;
    made_[&entry] = Value::of(made);
    bindings.push_back({definition, Value::of(made)});
    // What was imported belongs to its own file, and stays as it is.
    const Match* match = plan_.match_of(entry);
    if (!entry.value.is_object() || match->old.node().kind != node.kind) return;
    successors_[entry.value.as_object()] = made;
    copy_additions(machine_.heap, *static_cast<Record*>(entry.value.as_object()), *made);
}

Record* Replacements::make_class(Definition definition) {
    const auto& node = definition.node().as<syntax::Class>();
    std::vector<Value> parts;
    for (const syntax::Node* written : node.parents) {
        const Record* parent = parent_for(definition, *written);
        if (parent == nullptr) return nullptr;
        parts.push_back(Value::of(parent));
    }
    const std::vector<const syntax::Function*> members = vm::member_functions(node);
    Record& klass = make_record(vm::Builtin::Class, parts.size() + members.size());
    for (const syntax::Function* member : members) {
        std::vector<Value> cells;
        for (const syntax::Variable* variable : member->captures) {
            const gc::Cell* cell = cell_for(definition, *variable);
            if (cell == nullptr) return nullptr;
            cells.push_back(Value::of(cell));
        }
        Record& function = make_function(definition.module->routine(*member));
        fill(function, cells);
        parts.push_back(Value::of(&function));
    }
    fill(klass, parts);
    vm::complete_class(machine_, klass, *definition.module, node);
    return &klass;
}

Record* Replacements::parent_for(Definition definition, const syntax::Node& node) {
    const auto text_of = [](const vm::Module& module, const syntax::Node& written) {
        return std::string_view(module.source.text())
            .substr(written.begin, written.end - written.begin);
    };
    const std::string_view text = text_of(*definition.module, node);
    Value value = evaluate(*definition.module, node);
    const bool is_named = definition_named(*definition.module, node).module != nullptr;
    // An expression that would have to be run gives what it gave before.
    const Record* old = vm::as_record(definition.entry().value, vm::Builtin::Class);
    if (value.is_unbound() && !is_named && imports.empty() && old != nullptr &&
        vm::info_of(*old).node != nullptr) {
        const vm::ClassInfo& info = vm::info_of(*old);
        for (std::size_t at = 0; at < info.node->parents.size(); ++at) {
            if (text_of(*info.module, *info.node->parents[at]) != text) continue;
            const Record* heir = successor(old->holds()[at].as_object());
            value = heir != nullptr ? Value::of(heir) : old->holds()[at];
        }
    }
    Record* parent = value.is_unbound() ? nullptr : vm::resolve_class(machine_, value);
    if (parent != nullptr && vm::has_instances(vm::info_of(*parent).base)) return parent;
    // The cause may be an import that is still to run, or a refusal that has been given.
    if (value.is_unbound() && (!imports.empty() || !refusals.empty())) return nullptr;
    std::string cause = "it is no class that can be inherited";
    if (node.kind == NodeKind::Variable && !node.as<syntax::VariableUse>().problem.empty()) {
        cause = node.as<syntax::VariableUse>().problem;
    } else if (value.is_unbound() && old == nullptr) {
        cause = "the top level has not reached the class, and only it can work that parent out";
    } else if (value.is_unbound()) {
        cause =
            "a new parent must be a class definition, one of an imported file, or a built-in's "
            "name";
    }
    refusals.push_back(place_in(*definition.module, node.begin) + "`" + definition.name() +
                       "` cannot inherit from " + std::string(text) + ": " + cause);
    return nullptr;
}

gc::Cell* Replacements::cell_for(Definition definition, const syntax::Variable& variable) {
    const Record* old = vm::as_record(definition.entry().value, vm::Builtin::Class);
    gc::Cell* cell = old != nullptr ? captured_by_class(*old, variable.name) : nullptr;
    if (cell == nullptr) cell = top_level_cell(machine_, plan_, *definition.module, variable.name);
    if (cell != nullptr) return cell;
    refusals.push_back(
        place_in(*definition.module, definition.node().begin) + "`" + definition.name() +
        "` uses the top-level variable $" + variable.name +
        ", which the running top level has not reached, or shares with no class or closure");
    return nullptr;
}

void Replacements::make_heir(Record& old) {
    const vm::ClassInfo& info = vm::info_of(old);
    Record& klass = make_record(vm::Builtin::Class, old.count);
    std::vector<Value> parts(old.holds(), old.holds() + old.count);
    for (Value& part : parts) {
        if (const Record* method = vm::as_function(part)) {
            // A method belongs to one class.
            Record& copy = make_function(vm::routine_of(*method));
            fill(copy, {method->holds(), method->holds() + method->count});
            part = Value::of(&copy);
        } else if (const Record* parent = successor(part.as_object())) {
            part = Value::of(parent);
        }
    }
    fill(klass, parts);
    vm::complete_class(machine_, klass, *info.module, *info.node);
    copy_additions(machine_.heap, old, klass);
    successors_[&old] = &klass;
    heirs.push_back(&old);
}

}  // namespace caspian::swap
