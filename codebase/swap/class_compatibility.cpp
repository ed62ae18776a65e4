// The part of `Checker` that compares two versions of a class.
#include <algorithm>
#include <map>

#include "codebase/swap/checker.hpp"
#include "codebase/swap/signatures.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/native.hpp"
#include "engine/vm/parameters.hpp"

namespace caspian::swap {

using vm::Method;
using vm::Record;

namespace {

/// For a method that takes the place of an accessor or a built-in.
std::string fault_with(const syntax::Function& method, std::size_t arguments) {
    const auto& parameters = method.parameters;
    const auto required =
        static_cast<std::size_t>(std::ranges::count_if(parameters, vm::is_required));
    if (required > arguments || parameters.size() < arguments) {
        return "it no longer takes " + std::to_string(arguments) +
               (arguments == 1 ? " argument" : " arguments");
    }
    if (arguments > 0 && parameters[0].required_class != nullptr) {
        return "the annotation of $" + parameters[0].variable->name + " is narrowed from any class";
    }
    return needs_block(method) ? "it now needs a block" : "";
}

/// Whether the arguments that are written out find parameters.
bool accepts(const syntax::Function& init, const syntax::Call& call) {
    using Kind = syntax::Parameter::Kind;
    const auto count = [&](Kind kind) {
        return std::ranges::count(init.parameters, kind, &syntax::Parameter::kind);
    };
    std::ptrdiff_t positional = 0;
    for (const syntax::Item& argument : call.arguments) {
        if (argument.kind == syntax::Item::Kind::Plain) ++positional;
        if (argument.kind == syntax::Item::Kind::Plain ||
            argument.kind == syntax::Item::Kind::Spread)
            continue;
        const auto is_named = [&](const syntax::Parameter& parameter) {
            return argument.key != nullptr &&
                   parameter.variable->name == argument.key->as<syntax::Text>().text;
        };
        if (count(Kind::NamedRest) == 0 && std::ranges::none_of(init.parameters, is_named))
            return false;
    }
    return count(Kind::Rest) > 0 || positional <= count(Kind::Plain);
}

}  // namespace

Checker::Member Checker::member_for(const Method& method) {
    const bool is_written = method.kind == Method::Kind::Function;
    return {is_written ? &vm::routine_of(*method.function) : nullptr,
            method.kind == Method::Kind::Setter ? 1U : 0U, method.is_private};
}

void Checker::compare_classes(const Subject& subject, const Record& old, const Record& fresh) {
    const vm::ClassInfo& before = vm::info_of(old);
    const vm::ClassInfo& after = vm::info_of(fresh);
    const Method init = vm::find_in_class(machine_, old, machine_.name("init"));
    compare_construction(subject, before.is_abstract, init.kind != Method::Kind::Function, fresh);
    if (!vm::descends_from(after.base, before.base)) {
        refuse(subject, "it no longer inherits from " + std::string(name_of(before.base)));
    }
    const std::unordered_set<const Record*> ancestors(after.lineage.begin(), after.lineage.end());
    std::map<std::string_view, std::pair<Method, const Record*>> methods;
    for (const Record* ancestor : before.lineage) {
        const Record* heir = replacements_.successor(ancestor);
        if (heir == nullptr) heir = ancestor;
        if (!ancestors.contains(heir) && replacements_.successor(&old) == &fresh &&
            vm::info_of(*ancestor).node != nullptr) {
            refuse(subject, "it no longer inherits from " + vm::info_of(*ancestor).name);
        }
        for (const auto& [name, method] : vm::info_of(*ancestor).own_methods) {
            methods.try_emplace(name->view(), method, heir);
        }
    }
    for (const auto& [name, found] : methods) {
        const auto& [method, owner] = found;
        // What it still inherits from the same ancestor is checked once, there.
        const Method now = vm::find_in_class(machine_, fresh, machine_.name(name));
        const bool is_as_inherited =
            now.kind != Method::Kind::Function || now.function->link == owner;
        if (owner != &fresh && ancestors.contains(owner) && is_as_inherited) continue;
        compare_member(subject, std::string(name), member_for(method), fresh);
    }
    check_overrides(subject, old, fresh);
}

void Checker::check_overrides(const Subject& subject, const Record& old, const Record& fresh) {
    for (const syntax::Class::Method& method : vm::info_of(fresh).node->methods) {
        const syntax::Function& function = *method.function;
        const Method was = vm::find_in_class(machine_, old, machine_.name(function.name));
        if (was.kind != Method::Kind::Native) continue;
        refuse({place_in(*vm::info_of(fresh).module, function.begin),
                subject.name + "." + function.name},
               fault_with(function, was.native->least));
    }
}

void Checker::compare_unmade_class(const Subject& subject, Definition old, const Record& fresh) {
    const auto& node = old.node().as<syntax::Class>();
    const auto is_init = [](const auto& method) { return method.function->name == "init"; };
    compare_construction(subject, node.is_abstract,
                         node.parents.empty() && std::ranges::none_of(node.methods, is_init),
                         fresh);
    for (const syntax::Node* written : node.parents) {
        const Record* parent =
            vm::resolve_class(machine_, replacements_.evaluate(*old.module, *written));
        if (parent == nullptr) continue;
        const vm::ClassInfo& info = vm::info_of(*parent);
        const bool is_kept = info.node != nullptr
                                 ? std::ranges::count(vm::info_of(fresh).lineage, parent) > 0
                                 : vm::descends_from(vm::info_of(fresh).base, info.base);
        if (!is_kept) refuse(subject, "it no longer inherits from " + info.name);
    }
    for (const syntax::Class::Method& method : node.methods) {
        compare_member(subject, method.function->name,
                       {&old.module->routine(*method.function), 0, method.is_private}, fresh);
    }
    for (const syntax::Class::Field& field : node.fields) {
        if (field.get) compare_member(subject, field.name, {}, fresh);
        if (field.set) compare_member(subject, field.name + "=", {nullptr, 1}, fresh);
    }
}

void Checker::compare_construction(const Subject& subject, bool was_abstract, bool had_no_init,
                                   const Record& fresh) {
    if (was_abstract) return;
    if (vm::info_of(fresh).is_abstract) refuse(subject, "it is now abstract");
    const Method found = vm::find_in_class(machine_, fresh, machine_.name("init"));
    if (!had_no_init || found.kind != Method::Kind::Function) return;
    const syntax::Function& init = vm::routine_of(*found.function).function;
    const Subject named{subject.place, subject.name + ".init"};
    const auto required = std::ranges::find_if(init.parameters, vm::is_required);
    if (required != init.parameters.end()) {
        return refuse(named, "it has a new required parameter $" + required->variable->name);
    }
    // Without an `init`, `new` took any named argument.
    const std::string use = live_.construction_of(
        fresh, [&](const syntax::Call& call) { return !accepts(init, call); });
    if (!use.empty()) refuse(named, "it does not take the arguments that `new` is given at " + use);
}

void Checker::compare_member(const Subject& owner, const std::string& name, const Member& old,
                             const Record& klass) {
    if (name == "on_close" || name == "on_migrate") return;
    const Method found = vm::find_in_class(machine_, klass, machine_.name(name));
    const Member fresh = member_for(found);
    const Subject subject{fresh.routine != nullptr
                              ? place_in(fresh.routine->module, fresh.routine->function.begin)
                              : owner.place,
                          owner.name + "." + name};
    // Every object has a `+`, but only for joining it to a string.
    const bool is_gone =
        found.kind == Method::Kind::None || (found.kind == Method::Kind::Native && name == "+");
    if (is_gone || (fresh.is_private && !old.is_private)) {
        const std::string use = live_.call_of(name, !is_gone);
        if (!use.empty()) {
            refuse(subject, std::string(is_gone ? "it is removed" : "it is now private") +
                                ", but a method of that name is still used at " + use);
        }
    }
    if (is_gone || found.kind == Method::Kind::Native) return;
    if (old.routine != nullptr && fresh.routine != nullptr) {
        compare_functions(subject, *old.routine, *found.function);
    } else if (fresh.routine != nullptr) {
        refuse(subject, fault_with(fresh.routine->function, old.arguments));
    } else if (old.routine != nullptr &&
               old.routine->function.parameters.size() > fresh.arguments) {
        refuse(subject, "its parameter $" + old.routine->function.parameters.back().variable->name +
                            " is removed");
    }
}

}  // namespace caspian::swap
