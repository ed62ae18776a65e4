#include "codebase/swap/attempt.hpp"

#include <algorithm>
#include <optional>
#include <unordered_set>

#include "codebase/swap/compatibility.hpp"
#include "codebase/swap/old_code.hpp"
#include "codebase/swap/redirect.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/host_calls.hpp"
#include "engine/vm/inlining.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/recompile.hpp"
#include "gc/tables.hpp"
#include "snapshot/checkpoint.hpp"

namespace caspian::swap {

using vm::Held;
using vm::Record;
using vm::Value;

namespace {

/// The program is to be put back as it was.
struct Failure {
    Report::Result result;
    std::vector<std::string> reasons;
    bool is_interrupted = false;
};

std::vector<vm::Object*> live_objects(vm::Machine& machine) {
    vm::expand_inlined_loops(machine);
    std::vector<vm::Object*> objects = gc::reachable(machine.heap, vm::roots_of(machine));
    std::ranges::stable_sort(objects, {}, &vm::Object::id);
    return objects;
}

/// What is known of a plan before anything changes.
struct Trial {
    std::vector<std::string> objections;
    std::vector<Definition> imports;
    bool migrates = false;
};

std::vector<std::string> faults_of(vm::Machine& machine, const Plan& plan,
                                   const Replacements& replacements,
                                   const std::vector<vm::Object*>& objects) {
    if (!replacements.refusals.empty()) return replacements.refusals;
    return incompatibilities(machine, plan, replacements, objects);
}

/// The `on_migrate` of each new class that has one and whose own text has changed.
std::unordered_map<const Record*, Record*> migrations(vm::Machine& machine, const Plan& plan,
                                                      const Replacements& replacements) {
    std::unordered_map<const Record*, Record*> found;
    for (const auto& [definition, value] : replacements.bindings) {
        const Match* match = plan.match_of(definition.entry());
        const Record* klass = vm::as_record(value, vm::Builtin::Class);
        if (klass == nullptr || match == nullptr || !match->is_changed) continue;
        const vm::Method method = vm::find_in_class(machine, *klass, machine.name("on_migrate"));
        if (method.kind == vm::Method::Kind::Function) found[klass] = method.function;
    }
    return found;
}

Trial try_out(vm::Machine& machine, const Plan& plan) {
    if (!plan.refusals.empty()) return {plan.refusals, {}};
    Trial trial;
    {
        const std::vector<vm::Object*> objects = live_objects(machine);
        const Replacements::Imported none;
        const Replacements replacements(machine, plan, objects, none);
        trial = {faults_of(machine, plan, replacements, objects), replacements.imports,
                 !migrations(machine, plan, replacements).empty()};
    }
    machine.heap.collect();
    return trial;
}

Definition health_check_of(vm::Module& main) {
    const std::optional<std::size_t> index = main.find_definition("health_check");
    const Definition check = index ? Definition{&main, *index} : Definition{};
    return check && check.node().kind == syntax::NodeKind::Function ? check : Definition{};
}

class Attempt {
public:
    Attempt(vm::Machine& machine, Plan& plan) : machine_(machine), plan_(plan) {}

    /// Gives the number of instances that were migrated. Throws `Failure`.
    std::size_t run(std::vector<Definition> imports) {
        plan_.commit();
        do {
            for (const Definition& definition : imports) import(definition);
            imports = replace();
        } while (!imports.empty());
        vm::recompile(machine_);
        while (!modules_.empty()) {
            drop(std::move(modules_.back()));
            modules_.pop_back();
        }
        drop(Held(machine_.heap, Value::null()));
        for (auto& [instance, method] : migrating_) {
            drop(require(vm::call_from_host(machine_, {instance.get(), {}, method}), "on_migrate"));
            drop(std::move(instance));
        }
        if (!plan_.changes.empty()) check_health();
        return migrating_.size();
    }

private:
    static Held require(vm::CallResult result, const std::string& what) {
        if (result.kind == vm::CallResult::Kind::Returned) return std::move(result.value);
        result.report.erase(result.report.find_last_not_of('\n') + 1);
        throw Failure{Report::Result::RolledBack,
                      {what + " failed: " + result.report},
                      result.kind == vm::CallResult::Kind::Interrupted};
    }

    /// Also closes whatever else has been dropped.
    void drop(Held value) {
        require(vm::release_from_host(machine_, std::move(value)), "on_close");
    }

    void import(const Definition& definition) {
        const syntax::Node& node = definition.node();
        if (node.as<syntax::Unary>().operand->kind != syntax::NodeKind::String) {
            throw Failure{Report::Result::Refused,
                          {place_in(*definition.module, node.begin) + "`" + definition.name() +
                           "`: a new import needs its path written out"}};
        }
        modules_.push_back(require(
            vm::import_from_host(machine_, *definition.module, node.as<syntax::Unary>()),
            place_in(*definition.module, node.begin) + "the import `" + definition.name() + "`"));
        imported_[&definition.entry()] = modules_.back().get();
    }

    /// Does nothing but give the imports that must run first, if there are any.
    std::vector<Definition> replace() {
        machine_.heap.collect();
        const std::vector<vm::Object*> objects = live_objects(machine_);
        const Replacements replacements(machine_, plan_, objects, imported_);
        if (!replacements.imports.empty()) return replacements.imports;
        std::vector<std::string> faults = faults_of(machine_, plan_, replacements, objects);
        if (!faults.empty()) throw Failure{Report::Result::Refused, std::move(faults)};
        redirect(machine_, plan_, replacements, objects);
        choose_migrations(migrations(machine_, plan_, replacements), objects);
        return {};
    }

    /// Each instance gets that of the first changed class that a lookup would come to.
    void choose_migrations(const std::unordered_map<const Record*, Record*>& methods,
                           const std::vector<vm::Object*>& objects) {
        const auto method_for = [&](Value value) -> Record* {
            for (const Record* own : vm::classes_of(machine_, value)) {
                for (const Record* klass : vm::info_of(*own).lineage) {
                    if (const auto found = methods.find(klass); found != methods.end()) {
                        return found->second;
                    }
                }
            }
            return nullptr;
        };
        for (const vm::Object* object : objects) {
            if (methods.empty() || object->kind == gc::Kind::Record) continue;
            if (object->kind != gc::Kind::Instance && !object->has(gc::HasStack)) continue;
            if (Record* method = method_for(Value::of(object))) {
                migrating_.emplace_back(Held(machine_.heap, vm::retain(Value::of(object))), method);
            }
        }
    }

    void check_health() {
        const Definition check = health_check_of(machine_.modules.front()->latest());
        if (!check || check.entry().value.is_unbound()) return;
        const bool takes_state = !check.node().as<syntax::Function>().parameters.empty();
        Held state(machine_.heap, takes_state ? top_level_variables() : Value::null());
        vm::HostCall call{check.entry().value};
        if (takes_state) call.arguments = {state.get()};
        Held verdict = require(vm::call_from_host(machine_, call), "the health check");
        if (!verdict.get().is_truthy()) {
            throw Failure{Report::Result::RolledBack,
                          {place_in(*check.module, check.node().begin) + "the health check gave " +
                           (verdict.get().is_null() ? "null" : "false")}};
        }
        drop(std::move(verdict));
        drop(std::move(state));
    }

    /// A held hash.
    Value top_level_variables() {
        vm::Table& hash = machine_.heap.make_hash();
        const std::vector<vm::Activation> calls = vm::activations(machine_);
        if (calls.size() < 2 || calls[1].site == nullptr) return Value::of(&hash);
        const vm::FrameLayout layout(*calls[1].frame->code, *calls[1].site);
        for (std::uint32_t at = 0; at < calls[1].live && layout.slot(at).scope == 0; ++at) {
            const vm::Scope::Entry* entry = layout.slot(at).variable;
            const Value value = calls[1].frame->base[at].value;
            if (entry == nullptr || value.is_unbound()) continue;
            gc::store(machine_.heap, hash, machine_.name(entry->variable->name), value);
        }
        return Value::of(&hash);
    }

    vm::Machine& machine_;
    Plan& plan_;
    std::vector<Held> modules_;
    Replacements::Imported imported_;
    std::vector<std::pair<Held, Record*>> migrating_;
};

}  // namespace

std::vector<std::string> objections(vm::Machine& machine, const Plan& plan) {
    return try_out(machine, plan).objections;
}

Report attempt(vm::Engine& engine, Plan& plan) {
    vm::Machine& machine = engine.machine();
    Report report{plan.changes.empty() ? Report::Result::Unchanged : Report::Result::Swapped,
                  plan.changes};
    if (plan.versions.empty() && plan.refusals.empty()) return report;
    Trial trial = try_out(machine, plan);
    if (!trial.objections.empty()) {
        return {Report::Result::Refused, plan.changes, {}, 0, std::move(trial.objections)};
    }
    report.old_frames = old_frames(machine, plan, true);

    // A checkpoint costs several times the heap, and only the program's own code can fail.
    const bool removes =
        std::ranges::any_of(plan.matches, [](const Match& one) { return !one.fresh; });
    std::optional<snapshot::Checkpoint> checkpoint;
    if (trial.migrates || !trial.imports.empty() || (removes && machine.heap.has_closables()) ||
        health_check_of(plan.after(*machine.modules.front()))) {
        checkpoint.emplace(engine);
    }
    try {
        report.migrated = Attempt(machine, plan).run(std::move(trial.imports));
    } catch (Failure& failure) {
        if (checkpoint) {
            checkpoint->roll_back(engine);
            report = {failure.result, plan.changes, {}, 0, std::move(failure.reasons)};
        }
        if (failure.is_interrupted) engine.interrupt();
    }
    if (machine.paused) free_old_code(machine);
    return report;
}

}  // namespace caspian::swap
