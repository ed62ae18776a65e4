#include "codebase/swap/attempt.hpp"

#include <algorithm>
#include <optional>

#include "codebase/swap/compatibility.hpp"
#include "codebase/swap/migrations.hpp"
#include "codebase/swap/old_code.hpp"
#include "codebase/swap/redirect.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/host_calls.hpp"
#include "engine/vm/inlining.hpp"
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

class Attempt {
public:
    Attempt(vm::Machine& machine, Plan& plan) : machine_(machine), plan_(plan) {}

    /// Gives the number of instances that were migrated. Throws `Failure`.
    std::size_t run(std::vector<Definition> imports) {
        plan_.commit();
        hold_closables();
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
        for (const auto& [instance, methods] : migrating_) {
            for (Record* method : methods) {
                drop(require(vm::call_from_host(machine_, {instance.get(), {}, method}),
                             "on_migrate"));
            }
        }
        if (!plan_.changes.empty()) check_health();
        const std::size_t migrated = migrating_.size();
        migrating_.clear();
        close_dropped();
        return migrated;
    }

private:
    static Held require(vm::CallResult result, const std::string& what) {
        if (result.kind == vm::CallResult::Kind::Returned) return std::move(result.value);
        result.report.erase(result.report.find_last_not_of('\n') + 1);
        throw Failure{Report::Result::RolledBack,
                      {what + " failed: " + result.report},
                      result.kind == vm::CallResult::Kind::Interrupted};
    }

    /// An `on_close` cannot be undone, so what the swap drops is closed only once it has succeeded.
    void hold_closables() {
        if (!machine_.heap.has_closables()) return;
        for (const vm::Object* object : live_objects(machine_)) {
            if (object->kind == gc::Kind::Record || !object->has(gc::Closable)) continue;
            closables_.emplace_back(machine_.heap, vm::retain(Value::of(object)));
        }
    }

    /// The swap has succeeded, so only a heap that is lost undoes it.
    void close_dropped() {
        closables_.clear();
        vm::CallResult result = vm::release_from_host(machine_, Held(machine_.heap, Value::null()));
        if (result.kind == vm::CallResult::Kind::Interrupted) machine_.interrupt_requested = true;
        if (result.kind == vm::CallResult::Kind::MemoryLimit)
            require(std::move(result), "on_close");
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
        const std::size_t loaded = machine_.modules.size();
        vm::CallResult result =
            vm::import_from_host(machine_, *definition.module, node.as<syntax::Unary>());
        // If none of the file has run, the report would point at where the program is paused.
        if (machine_.modules.size() == loaded) result.report = result.message;
        modules_.push_back(require(
            std::move(result),
            place_in(*definition.module, node.begin) + "the import `" + definition.name() + "`"));
        if (const Record* file = vm::as_record(modules_.back().get(), vm::Builtin::Module)) {
            const vm::Reference* given =
                machine_.stored_files.given_by(machine_, *static_cast<vm::Module*>(file->data));
            if (given != nullptr && given->id != 0)
                modules_.emplace_back(machine_.heap, vm::retain(given->value));
        }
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
        hold_closables();
        choose_migrations(migrations(machine_, plan_, replacements), objects);
        return {};
    }

    void choose_migrations(const Migrations& methods, const std::vector<vm::Object*>& objects) {
        for (const vm::Object* object : objects) {
            if (methods.empty() || object->kind == gc::Kind::Record) continue;
            if (object->kind != gc::Kind::Instance && !object->has(gc::HasStack)) continue;
            std::vector<Record*> due = migrations_of(machine_, methods, Value::of(object));
            if (due.empty()) continue;
            migrating_.emplace_back(Held(machine_.heap, vm::retain(Value::of(object))),
                                    std::move(due));
        }
    }

    void check_health() {
        const Definition check = plan_.health_check();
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
    std::vector<Held> closables_;
    std::vector<std::pair<Held, std::vector<Record*>>> migrating_;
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
    std::optional<snapshot::Checkpoint> checkpoint;
    if (trial.migrates || !trial.imports.empty() || plan.health_check()) {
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
