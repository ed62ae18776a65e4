#include "codebase/swap/compatibility.hpp"

#include <algorithm>

#include "codebase/swap/checker.hpp"
#include "codebase/swap/signatures.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/parameters.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Record;
using vm::Value;

std::vector<std::string> incompatibilities(vm::Machine& machine, const Plan& plan,
                                           const Replacements& replacements,
                                           const std::vector<vm::Object*>& objects) {
    return Checker(machine, plan, replacements, objects).run();
}

Checker::Checker(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
                 const std::vector<vm::Object*>& objects)
    : machine_(machine),
      plan_(plan),
      replacements_(replacements),
      objects_(objects),
      live_(machine, plan, replacements, objects) {}

std::vector<std::string> Checker::run() {
    const Definition check = plan_.health_check();
    for (const auto& [definition, value] : replacements_.bindings) {
        const Match* match = plan_.match_of(definition.entry());
        if (match == nullptr) continue;
        check_names(*match);
        const Subject subject{place_in(*definition.module, definition.node().begin),
                              definition.name()};
        if (check && &check.entry() == &definition.entry()) {
            const auto& parameters = check.node().as<syntax::Function>().parameters;
            if (parameters.size() > 1 &&
                std::any_of(parameters.begin() + 1, parameters.end(), vm::is_required)) {
                refuse(subject, "it can take only one parameter, the top level's variables");
            }
            if (!live_.is_named_by_old_code(check.entry())) continue;
        }
        if (!match->old) continue;
        if (definition.entry().value.is_unbound()) {
            compare_unmade(subject, match->old, definition, value);
        } else {
            compare(subject, definition.entry().value, value);
        }
    }
    for (const Record* old : replacements_.heirs) {
        const vm::ClassInfo& info = vm::info_of(*old);
        compare_classes({place_in(*info.module, info.node->begin), info.name}, *old,
                        *replacements_.successor(old));
    }
    check_removals();
    return std::move(faults_);
}

void Checker::refuse(const Subject& subject, const std::string& fault) {
    if (!fault.empty()) faults_.push_back(subject.place + "`" + subject.name + "`: " + fault);
}

void Checker::compare(const Subject& subject, Value old, Value fresh, bool is_member) {
    if (vm::type_of(old) != vm::type_of(fresh)) {
        refuse(subject, "it was " + machine_.phrase(old) + " and is now " + machine_.phrase(fresh));
    } else if (const Record* function = vm::as_function(old)) {
        compare_functions(subject, vm::routine_of(*function), *vm::as_function(fresh));
    } else if (const Record* klass = vm::as_record(old, vm::Builtin::Class)) {
        compare_classes(subject, *klass, *vm::as_record(fresh, vm::Builtin::Class));
    } else if (vm::type_of(old) == vm::Builtin::Module && !is_member) {
        compare_files(subject, vm::as_record(old, vm::Builtin::Module),
                      *vm::as_record(fresh, vm::Builtin::Module));
    }
}

void Checker::compare_functions(const Subject& subject, const vm::Routine& old,
                                const Record& fresh) {
    refuse(subject, signature_fault(machine_, replacements_, old, vm::routine_of(fresh)));
}

/// The top level has yet to make it, but will go on to use it as it was written.
void Checker::compare_unmade(const Subject& subject, Definition old, Definition fresh,
                             Value value) {
    const NodeKind kind = old.node().kind;
    if (kind == NodeKind::Function && vm::as_function(value) != nullptr) {
        compare_functions(subject, old.module->routine(old.node().as<syntax::Function>()),
                          *vm::as_function(value));
    } else if (kind == NodeKind::Class && vm::type_of(value) == vm::Builtin::Class) {
        compare_unmade_class(subject, old, *vm::as_record(value, vm::Builtin::Class));
    } else if (kind != NodeKind::Import || fresh.node().kind != NodeKind::Import) {
        const char* was = kind == NodeKind::Import  ? "an import"
                          : kind == NodeKind::Class ? "a class"
                                                    : "a function";
        refuse(subject, std::string("it was ") + was + " and is now " + machine_.phrase(value));
    } else if (const Record* file = vm::as_record(value, vm::Builtin::Module)) {
        compare_files(subject, nullptr, *file);
    }
}

/// An import now gives another file. `old` is null if it had not run.
void Checker::compare_files(const Subject& subject, const Record* old, const Record& fresh) {
    vm::Module& after = static_cast<vm::Module*>(fresh.data)->latest();
    const vm::Module* before =
        old != nullptr ? &static_cast<vm::Module*>(old->data)->latest() : nullptr;
    for (const auto& [name, use] : live_.members_used(after)) {
        const Subject named{subject.place, subject.name + "." + name};
        const std::optional<std::size_t> now = after.find_definition(name);
        const std::optional<std::size_t> was =
            before != nullptr ? before->find_definition(name) : std::nullopt;
        if (now && was) {
            const Value one = before->definitions[*was]->value;
            const Value other = after.definitions[*now]->value;
            if (!one.is_unbound() && !other.is_unbound()) compare(named, one, other, true);
        } else if (!now &&
                   vm::find_builtin(machine_, vm::Builtin::Module, machine_.name(name)).kind ==
                       vm::Method::Kind::None) {
            refuse(named, "it is removed, but is still used at " + use);
        }
    }
}

/// Code in other files asks for a definition by name, and any code can name a class in a string.
void Checker::check_names(const Match& match) {
    const Subject subject{place_in(*match.fresh.module, match.fresh.node().begin),
                          match.fresh.name()};
    if (match.old && match.old.name() == match.fresh.name()) return;
    if (match.old && match.old.node().kind == NodeKind::Class) {
        const std::string use = live_.class_name_in_old_code(match.old.name());
        if (!use.empty())
            refuse(subject,
                   "it is renamed, but '" + match.old.name() + "' is still used at " + use);
    }
    const std::string use = live_.use_of_member(*match.fresh.module, match.fresh.name(), true);
    for (const vm::Module* version = &plan_.before(*match.fresh.module);
         !use.empty() && version != nullptr; version = version->predecessor) {
        const std::optional<std::size_t> index = version->find_definition(match.fresh.name());
        const vm::Reference* entry = index ? version->definitions[*index].get() : nullptr;
        if (entry == nullptr || entry->id == 0 || entry == &match.fresh.entry()) continue;
        return refuse(subject,
                      "another definition had this name, and is still used by it at " + use);
    }
}

void Checker::check_removals() {
    std::unordered_set<const vm::Object*> classes_in_use;
    for (const vm::Object* object : objects_) {
        if (object->kind != gc::Kind::Instance && !object->has(gc::HasStack)) continue;
        for (const Record* own : vm::classes_of(machine_, Value::of(object))) {
            classes_in_use.insert(own);
        }
    }
    for (const Match& match : plan_.matches) {
        if (match.fresh) continue;
        const Subject subject{place_in(*match.old.module, match.old.node().begin),
                              match.old.name()};
        const Value value = match.old.entry().value;
        const bool is_own = value.is_object() && match.old.node().kind != NodeKind::Import;
        if (const std::string use = live_.use_of(match); !use.empty()) {
            refuse(subject, "it is removed, but is still used at " + use);
        } else if (is_own && classes_in_use.contains(value.as_object())) {
            refuse(subject, "it is removed, but is still used by live instances");
        } else if (is_own && is_stored(*value.as_object(), match.old.entry())) {
            refuse(subject, "it is removed, but is still used: the program's data refers to it");
        }
    }
}

bool Checker::is_stored(const vm::Object& object, const vm::Reference& entry) {
    const bool is_in_data = !gc::InverseIndex::for_each_holder(
        object, [](const vm::Object& holder) { return holder.kind == gc::Kind::Record; });
    if (!roots_) roots_ = vm::roots_of(machine_);
    return is_in_data || std::ranges::any_of(roots_->variables, [&](const vm::Reference* variable) {
               return variable != &entry && variable->value.is_object() &&
                      variable->value.as_object() == &object;
           });
}

}  // namespace caspian::swap
