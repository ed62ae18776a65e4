#include "engine/vm/lookup.hpp"

#include <algorithm>
#include <span>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/classes.hpp"
#include "gc/platters.hpp"

namespace caspian::vm {

namespace {

Method of_kind(Method::Kind kind) {
    return {kind, false, {nullptr}};
}

bool is_found(const Method& method) {
    return method.kind != Method::Kind::None;
}

bool cannot_be_overridden(const String& selector) {
    return selector.view() == "object" || selector.view() == "obj";
}

Method find_written(std::span<Record* const> lineage, const String& selector) {
    if (cannot_be_overridden(selector)) return {};
    for (const Record* klass : lineage) {
        const auto& methods = info_of(*klass).own_methods;
        if (const auto found = methods.find(&selector); found != methods.end()) {
            return found->second;
        }
    }
    return {};
}

Method find_native(Builtin type, std::string_view selector) {
    for (const Natives table : builtins::methods_of(type)) {
        const auto found = std::ranges::find(table, selector, &Native::name);
        if (found == table.end()) continue;
        Method method = of_kind(Method::Kind::Native);
        method.native = &*found;
        return method;
    }
    return {};
}

Method search_builtins(Builtin type, const String& selector) {
    for (;; type = parent_of(type)) {
        if (type == Builtin::Class && selector.view() == "new") {
            return of_kind(Method::Kind::Construct);
        }
        if (type == Builtin::Function && selector.view() == "call") {
            return of_kind(Method::Kind::CallItself);
        }
        const Method method = find_native(type, selector.view());
        if (is_found(method) || type == Builtin::Object || type == Builtin::Commands) return method;
        if (type == Builtin::Classes && !cannot_be_overridden(selector)) {
            return of_kind(Method::Kind::ListClasses);
        }
    }
}

Method find_in_base(Machine& machine, const ClassInfo& info, const String& selector) {
    if (selector.view() == "init") return of_kind(Method::Kind::Fill);
    return find_builtin(machine, info.base, selector);
}

/// Code that is older than a swap may ask for a definition by the name that it had.
Method find_definition(const Module& module, const String& selector) {
    if (cannot_be_overridden(selector)) return {};
    const Module& latest = module.latest();
    for (const Module* version = &latest; version != nullptr; version = version->predecessor) {
        const std::optional<std::size_t> place = version->find_definition(selector.view());
        if (!place || (version != &latest && version->definitions[*place]->id == 0)) continue;
        Method method = of_kind(Method::Kind::Definition);
        method.definition = version->definitions[*place].get();
        return method;
    }
    return {};
}

Method find_below_shadow(Machine& machine, Value receiver, const String& selector) {
    if (receiver.is_object() && receiver.as_object()->has(gc::HasStack)) {
        for (const Record* klass : classes_of(machine, receiver)) {
            const Method method = find_written(info_of(*klass).lineage, selector);
            if (is_found(method)) return method;
        }
    }
    if (const Table* instance = as_instance(receiver)) {
        return find_in_class(machine, *instance->class_record(), selector);
    }
    if (const Record* module = as_record(receiver, Builtin::Module)) {
        const Method method = find_definition(*static_cast<Module*>(module->data), selector);
        if (is_found(method)) return method;
    }
    return find_builtin(machine, type_of(receiver), selector);
}

std::span<const Value> shadow_methods(const Machine& machine, Value receiver) {
    const gc::PlatterStack* stack =
        receiver.is_object() ? machine.heap.find_stack(*receiver.as_object()) : nullptr;
    if (stack == nullptr) return {};
    return {stack->shadow_methods.data(), stack->shadow_methods.size()};
}

}  // namespace

Method find_builtin(Machine& machine, Builtin type, const String& selector) {
    if (type == Builtin::Host) {
        const auto found = machine.host_functions.find(selector.view());
        if (found != machine.host_functions.end()) {
            Method method = of_kind(Method::Kind::Native);
            method.native = found->second.get();
            return method;
        }
    }
    const auto [place, is_new] = machine.builtin_methods.try_emplace({type, &selector});
    if (is_new) place->second = search_builtins(type, selector);
    return place->second;
}

Method find_in_class(Machine& machine, const Record& klass, const String& selector) {
    ClassInfo& info = info_of(klass);
    const auto [place, is_new] = info.found_methods.try_emplace(&selector);
    if (is_new) {
        place->second = find_written(info.lineage, selector);
        if (!is_found(place->second)) place->second = find_in_base(machine, info, selector);
        info.charge.add(machine.heap.pool, ClassInfo::bytes_per_method);
    }
    return place->second;
}

Method find_method(Machine& machine, Value receiver, const String& selector) {
    for (const Value held : shadow_methods(machine, receiver)) {
        Record* function = as_function(held);
        if (routine_of(*function).function.name == selector.view() &&
            !cannot_be_overridden(selector)) {
            return {Method::Kind::Function, false, {function}};
        }
    }
    return find_below_shadow(machine, receiver, selector);
}

Method find_above(Machine& machine, Value receiver, const Record* owner, const String& selector) {
    if (owner == nullptr) return find_below_shadow(machine, receiver, selector);
    const ClassInfo& info = info_of(*owner);
    const Method method = find_written(std::span(info.lineage).subspan(1), selector);
    if (is_found(method)) return method;
    const Table* instance = as_instance(receiver);
    if (instance == nullptr) return find_builtin(machine, type_of(receiver), selector);
    return find_in_base(machine, info_of(*instance->class_record()), selector);
}

std::vector<std::string_view> selectors_of(Machine& machine, Value receiver) {
    std::vector<std::string_view> selectors;
    for (const Value held : shadow_methods(machine, receiver)) {
        selectors.emplace_back(routine_of(*as_function(held)).function.name);
    }
    if (const Record* module = as_record(receiver, Builtin::Module)) {
        for (const auto* variable : static_cast<Module*>(module->data)->latest().tree.definitions) {
            selectors.emplace_back(variable->name);
        }
    }
    if (type_of(receiver) == Builtin::Host) {
        for (const auto& [name, native] : machine.host_functions) selectors.emplace_back(name);
    }
    if (type_of(receiver) == Builtin::Class) selectors.emplace_back("new");
    if (as_function(receiver) != nullptr) selectors.emplace_back("call");
    for (const Record* own : classes_of(machine, receiver)) {
        for (const Record* klass : info_of(*own).lineage) {
            for (const auto& [name, method] : info_of(*klass).own_methods) {
                selectors.push_back(name->view());
            }
        }
        for (Builtin type = info_of(*own).base;; type = parent_of(type)) {
            for (const Natives table : builtins::methods_of(type)) {
                for (const Native& native : table) selectors.push_back(native.name);
            }
            if (type == Builtin::Object) break;
        }
    }
    // The maps above are ordered by address, which a suggestion must not depend on.
    std::ranges::sort(selectors);
    return selectors;
}

}  // namespace caspian::vm
