#include "codebase/swap/compatibility.hpp"

#include <algorithm>
#include <map>

#include "codebase/swap/live_code.hpp"
#include "codebase/swap/signatures.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/parameters.hpp"

namespace caspian::swap {

using syntax::NodeKind;
using vm::Method;
using vm::Record;
using vm::Value;

namespace {

/// How a fault is introduced: the place of the new code, and its name.
struct Subject {
    std::string place;
    std::string name;
};

class Checker {
public:
    Checker(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
            const std::vector<vm::Object*>& objects)
        : machine_(machine),
          plan_(plan),
          replacements_(replacements),
          objects_(objects),
          live_(machine, plan, replacements, objects) {}

    std::vector<std::string> run() {
        for (const auto& [definition, value] : replacements_.bindings) {
            const Match* match = plan_.match_of(definition.entry());
            if (match == nullptr || !match->old) continue;
            const Subject subject{place_in(*definition.module, definition.node().begin),
                                  definition.name()};
            if (!definition.entry().value.is_unbound()) {
                compare(subject, definition.entry().value, value);
            } else if (match->old.node().kind == NodeKind::Function) {
                compare_unmade(subject, match->old, value);
            } else if (match->old.node().kind == NodeKind::Class) {
                compare_unmade_class(subject, match->old, value);
            }
        }
        check_removals();
        return std::move(faults_);
    }

private:
    void refuse(const Subject& subject, const std::string& fault) {
        if (!fault.empty()) faults_.push_back(subject.place + "`" + subject.name + "`: " + fault);
    }

    void compare(const Subject& subject, Value old, Value fresh, bool is_member = false) {
        if (vm::type_of(old) != vm::type_of(fresh)) {
            refuse(subject,
                   "it was " + machine_.phrase(old) + " and is now " + machine_.phrase(fresh));
        } else if (const Record* function = vm::as_function(old)) {
            compare_functions(subject, vm::routine_of(*function), *vm::as_function(fresh));
        } else if (const Record* klass = vm::as_record(old, vm::Builtin::Class)) {
            compare_classes(subject, *klass, *vm::as_record(fresh, vm::Builtin::Class));
        } else if (const Record* file = vm::as_record(old, vm::Builtin::Module);
                   file && !is_member) {
            compare_files(subject, *file, *vm::as_record(fresh, vm::Builtin::Module));
        }
    }

    void compare_functions(const Subject& subject, const vm::Routine& old, const Record& fresh) {
        refuse(subject, signature_fault(machine_, replacements_, old, vm::routine_of(fresh)));
    }

    // The top level has yet to make these two, but will go on to call them as they were written.

    void compare_unmade(const Subject& subject, Definition old, Value fresh) {
        const Record* function = vm::as_function(fresh);
        if (function == nullptr) {
            return refuse(subject, "it was a function and is now " + machine_.phrase(fresh));
        }
        compare_functions(subject, old.module->routine(old.node().as<syntax::Function>()),
                          *function);
    }

    void compare_unmade_class(const Subject& subject, Definition old, Value fresh) {
        const Record* klass = vm::as_record(fresh, vm::Builtin::Class);
        if (klass == nullptr) {
            return refuse(subject, "it was a class and is now " + machine_.phrase(fresh));
        }
        const auto& node = old.node().as<syntax::Class>();
        compare_construction(
            subject, node.is_abstract,
            node.parents.empty() && std::ranges::none_of(node.methods,
                                                         [](const auto& method) {
                                                             return method.function->name == "init";
                                                         }),
            *klass);
        for (const syntax::Class::Method& method : node.methods) {
            compare_member(subject, method.function->name,
                           {&old.module->routine(*method.function), 0, method.is_private}, *klass);
        }
        for (const syntax::Class::Field& field : node.fields) {
            if (field.get) compare_member(subject, field.name, {}, *klass);
            if (field.set) compare_member(subject, field.name + "=", {nullptr, 1}, *klass);
        }
    }

    /// An import now gives another file.
    void compare_files(const Subject& subject, const Record& old, const Record& fresh) {
        vm::Module& before = static_cast<vm::Module*>(old.data)->latest();
        vm::Module& after = static_cast<vm::Module*>(fresh.data)->latest();
        for (std::size_t at = 0; at < before.definitions.size(); ++at) {
            const Definition member{&before, at};
            const std::string use = live_.use_of_member(after, member.name());
            if (use.empty() || member.entry().value.is_unbound()) continue;
            const Subject named{subject.place, subject.name + "." + member.name()};
            const std::optional<std::size_t> index = after.find_definition(member.name());
            if (index && !after.definitions[*index]->value.is_unbound()) {
                compare(named, member.entry().value, after.definitions[*index]->value, true);
            } else {
                refuse(named, "it is removed, but is still used at " + use);
            }
        }
    }

    void compare_construction(const Subject& subject, bool was_abstract, bool had_no_init,
                              const Record& fresh) {
        if (was_abstract) return;
        if (vm::info_of(fresh).is_abstract) refuse(subject, "it is now abstract");
        const Method init = vm::find_in_class(machine_, fresh, machine_.name("init"));
        if (!had_no_init || init.kind != Method::Kind::Function) return;
        const auto& parameters = vm::routine_of(*init.function).function.parameters;
        const auto required = std::ranges::find_if(parameters, vm::is_required);
        if (required == parameters.end()) return;
        refuse({subject.place, subject.name + ".init"},
               "it has a new required parameter $" + required->variable->name);
    }

    /// A method as callers see it: a routine, or else an accessor with so many arguments.
    struct Member {
        const vm::Routine* routine = nullptr;
        std::size_t arguments = 0;
        bool is_private = false;
    };

    static Member member_for(const Method& method) {
        const bool is_written = method.kind == Method::Kind::Function;
        return {is_written ? &vm::routine_of(*method.function) : nullptr,
                method.kind == Method::Kind::Setter ? 1U : 0U, method.is_private};
    }

    void compare_classes(const Subject& subject, const Record& old, const Record& fresh) {
        const vm::ClassInfo& before = vm::info_of(old);
        const Method init = vm::find_in_class(machine_, old, machine_.name("init"));
        compare_construction(subject, before.is_abstract, init.kind != Method::Kind::Function,
                             fresh);
        if (!vm::descends_from(vm::info_of(fresh).base, before.base)) {
            refuse(subject, "it no longer inherits from " + std::string(name_of(before.base)));
        }
        const std::unordered_set<const Record*> ancestors(vm::info_of(fresh).lineage.begin(),
                                                          vm::info_of(fresh).lineage.end());
        std::map<std::string_view, Method> methods;
        for (const Record* ancestor : before.lineage) {
            const Record* heir = replacements_.successor(ancestor);
            const bool is_kept = ancestors.contains(heir != nullptr ? heir : ancestor);
            if (!is_kept && ancestor != &old && replacements_.successor(&old) == &fresh &&
                vm::info_of(*ancestor).node != nullptr) {
                refuse(subject, "it no longer inherits from " + vm::info_of(*ancestor).name);
            }
            for (const auto& [name, method] : vm::info_of(*ancestor).own_methods) {
                // What it still inherits is checked once, in the class that has it.
                const bool is_inherited =
                    ancestor != &old && is_kept && !vm::info_of(fresh).own_methods.contains(name);
                if (!is_inherited) methods.try_emplace(name->view(), method);
            }
        }
        for (const auto& [name, method] : methods) {
            compare_member(subject, std::string(name), member_for(method), fresh);
        }
    }

    void compare_member(const Subject& owner, const std::string& name, const Member& old,
                        const Record& klass) {
        if (name == "on_close" || name == "on_migrate") return;
        const Method found = vm::find_in_class(machine_, klass, machine_.name(name));
        const Member fresh = member_for(found);
        const Subject subject{fresh.routine != nullptr
                                  ? place_in(fresh.routine->module, fresh.routine->function.begin)
                                  : owner.place,
                              owner.name + "." + name};
        const bool is_gone = found.kind == Method::Kind::None;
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
        } else if (old.routine != nullptr) {
            const auto& parameters = old.routine->function.parameters;
            if (parameters.size() <= fresh.arguments) return;
            refuse(subject, "its parameter $" + parameters.back().variable->name + " is removed");
        } else if (fresh.routine != nullptr) {
            const auto& parameters = fresh.routine->function.parameters;
            const auto required = std::ranges::count_if(parameters, vm::is_required);
            if (static_cast<std::size_t>(required) <= old.arguments &&
                parameters.size() >= old.arguments) {
                return;
            }
            refuse(subject, "it no longer takes " + std::to_string(old.arguments) + " argument" +
                                (old.arguments == 1 ? "" : "s"));
        }
    }

    void check_removals() {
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
                refuse(subject,
                       "it is removed, but is still used: the program's data refers to it");
            }
        }
    }

    bool is_stored(const vm::Object& object, const vm::Reference& entry) {
        const bool is_in_data = !gc::InverseIndex::for_each_holder(
            object, [](const vm::Object& holder) { return holder.kind == gc::Kind::Record; });
        if (!roots_) roots_ = vm::roots_of(machine_);
        return is_in_data ||
               std::ranges::any_of(roots_->variables, [&](const vm::Reference* variable) {
                   return variable != &entry && variable->value.is_object() &&
                          variable->value.as_object() == &object;
               });
    }

    vm::Machine& machine_;
    const Plan& plan_;
    const Replacements& replacements_;
    const std::vector<vm::Object*>& objects_;
    const LiveCode live_;
    std::optional<gc::Roots> roots_;
    std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> incompatibilities(vm::Machine& machine, const Plan& plan,
                                           const Replacements& replacements,
                                           const std::vector<vm::Object*>& objects) {
    return Checker(machine, plan, replacements, objects).run();
}

}  // namespace caspian::swap
