#include "codebase/swap/redirect.hpp"

#include <algorithm>

#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"

namespace caspian::swap {

using vm::Record;
using vm::Value;

namespace {

class Redirection {
public:
    Redirection(vm::Machine& machine, const Replacements& replacements)
        : machine_(machine), references_(machine.heap.references), replacements_(replacements) {}

    void in_table(const Plan& plan) {
        for (const auto& [definition, value] : replacements_.bindings) {
            declare(definition.entry());
            references_.bind(definition.entry(), vm::retain(value));
        }
        for (const Match& match : plan.matches) {
            if (match.fresh) {
                // A snapshot shows that two versions share an entry by its ID.
                declare(match.fresh.entry());
            } else {
                references_.undeclare(match.old.entry());
                match.old.entry() = {Value::unbound(), 0};
            }
        }
        for (vm::Reference* entry : vm::function_table(machine_)) in_variable(*entry);
    }

    void in_frame(const vm::Activation& activation) {
        vm::Frame& frame = *activation.frame;
        std::optional<vm::FrameLayout> layout;
        if (activation.site != nullptr) layout.emplace(*frame.code, *activation.site);
        const bool is_method = layout && frame.code->routine->function.has_receiver();
        if (is_method) keep_method(*frame.function);
        for (std::uint32_t at = layout && !is_method ? 1 : 0; at < activation.live; ++at) {
            vm::Reference& slot = frame.base[at];
            if (layout && layout->slot(at).variable != nullptr) {
                in_variable(slot);
            } else if (const Record* fresh = successor(slot.value)) {
                references_.release(std::exchange(slot.value, vm::retain(Value::of(fresh))));
            }
        }
    }

    void in_host_holds() {
        for (auto& [key, held] : machine_.host_holds) {
            if (const Record* fresh = successor(held)) {
                references_.release(std::exchange(held, vm::retain(Value::of(fresh))));
            }
        }
    }

    void in_object(vm::Object& object) {
        if (const Record* fresh = replacements_.successor(&object)) {
            // The old one has not died as far as the program can tell.
            if (object.has(gc::Closable)) machine_.heap.set_closable(*const_cast<Record*>(fresh));
            return machine_.heap.clear_closable(object);
        }
        auto* instance = vm::as_instance(Value::of(&object));
        bool has_new_class = instance != nullptr && reclassify(*instance);
        machine_.heap.for_each_slot(object, [&](Value& slot, vm::Reference* reference) {
            const Record* fresh = successor(slot);
            if (fresh == nullptr) return true;
            if (reference != nullptr && object.kind == gc::Kind::Cell) {
                references_.set_captured(static_cast<gc::Cell&>(object), Value::of(fresh));
            } else if (reference != nullptr && !object.has(gc::Scratch)) {
                references_.set(object, *reference, Value::of(fresh));
            } else {
                references_.unhold(object, slot);
                references_.hold(object, slot, Value::of(fresh));
                has_new_class |= object.has(gc::HasStack);
            }
            return true;
        });
        if (!has_new_class) return;
        const vm::Method handler = vm::find_method(machine_, Value::of(&object), machine_.on_close);
        if (handler.kind == vm::Method::Kind::Function) {
            machine_.heap.set_closable(object);
        } else {
            machine_.heap.clear_closable(object);
        }
    }

private:
    const Record* successor(Value value) const {
        return vm::is_kind(value, gc::Kind::Record) ? replacements_.successor(value.as_object())
                                                    : nullptr;
    }

    void declare(vm::Reference& entry) {
        if (entry.id == 0) references_.declare(entry);
    }

    void in_variable(vm::Reference& variable) {
        if (const Record* fresh = successor(variable.value)) {
            references_.bind(variable, vm::retain(Value::of(fresh)));
        }
    }

    /// Its class no longer holds it. Its `super` and `%platter` are those of the new class.
    void keep_method(Record& method) {
        Record* owner = replacements_.successor(static_cast<const Record*>(method.link));
        if (owner == nullptr) return;
        method.link = owner;
        if (std::ranges::count(machine_.retired_methods, &method) > 0) return;
        machine_.retired_methods.push_back(&method);
        vm::retain(Value::of(&method));
    }

    bool reclassify(vm::Table& instance) {
        const Record* fresh = successor(instance.klass);
        if (fresh == nullptr) return false;
        if (instance.class_record()->has(gc::Leaf)) {
            references_.release(instance.klass);
        } else {
            references_.unhold(instance, instance.klass);
        }
        machine_.heap.hold_class(instance, *fresh);
        return true;
    }

    vm::Machine& machine_;
    gc::References& references_;
    const Replacements& replacements_;
};

}  // namespace

void redirect(vm::Machine& machine, const Plan& plan, const Replacements& replacements,
              const std::vector<vm::Object*>& objects) {
    for (const Record* record : replacements.records)
        machine.heap.references.number(Value::of(record));
    Redirection redirection(machine, replacements);
    redirection.in_table(plan);
    redirection.in_host_holds();
    for (const vm::Activation& activation : vm::activations(machine))
        redirection.in_frame(activation);
    for (vm::Object* object : objects) redirection.in_object(*object);
    // The platters that were copied to them may be of classes that are replaced too.
    for (Record* record : replacements.records) redirection.in_object(*record);
}

}  // namespace caspian::swap
