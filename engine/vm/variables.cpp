// The operations on variables, fields and globals.
#include <algorithm>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/call_errors.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/operations.hpp"
#include "gc/platters.hpp"
#include "gc/tables.hpp"

namespace caspian::vm::operations {

namespace {

Reference& variable_of(Machine& machine, const Instruction* pc) {
    return static_cast<Storage>(pc->c) == Storage::Definition ? pc->data<Reference>()
                                                              : reg(machine, pc->b);
}

/// Null if nothing has captured the variable.
gc::Cell* cell_of(Machine& machine, const Instruction* pc) {
    if (static_cast<Storage>(pc->c) == Storage::Capture) {
        return static_cast<gc::Cell*>(machine.stack.top->function->holds()[pc->b].as_object());
    }
    const Reference& variable = variable_of(machine, pc);
    return variable.is_captured() ? variable.cell() : nullptr;
}

const syntax::Node& node_of(const Machine& machine, const Instruction* pc) {
    return *machine.stack.top->code->site_of(pc).node;
}

/// Leaves the stored value as the working value a, or drops it.
const Instruction* finish_store(Machine& machine, const Instruction* pc, Value numbered) {
    if (pc->d != 0) {
        reg(machine, pc->a).value = numbered;
    } else {
        machine.heap.references.release(numbered);
    }
    return after_operation(machine);
}

Value& platter_bucket(Machine& machine, Value receiver, const Record* owner) {
    gc::PlatterStack& stack = machine.heap.stack_of(*receiver.as_object());
    const std::vector<Record*> classes = classes_of(machine, receiver);
    const auto exact = std::ranges::find(classes, owner);
    const auto found =
        exact != classes.end() ? exact : std::ranges::find_if(classes, [&](const Record* klass) {
            return std::ranges::count(info_of(*klass).lineage, owner) > 0;
        });
    if (found == classes.end()) return stack.shadow_bucket;
    return stack.platters[static_cast<std::size_t>(found - classes.begin())].bucket;
}

}  // namespace

const Instruction* read_unbound(Machine& machine, const Instruction* pc) {
    throw unbound_name(node_of(machine, pc).as<syntax::VariableUse>().name);
}

const Instruction* load_from_session(Machine& machine, const Instruction* pc) {
    const gc::Cell* cell = machine.session->find(pc->data<String>());
    if (cell != nullptr && SessionVariables::is_definition(*cell)) {
        reg(machine, pc->a).value = retain(cell->own.value);
        return pc + 1;
    }
    const auto& use = node_of(machine, pc).as<syntax::VariableUse>();
    if (cell == nullptr) throw Raise{Builtin::NameError, use.problem};
    if (cell->own.value.is_unbound()) throw unbound_name(use.name);
    throw Raise{Builtin::NameError,
                "$" + use.name + " cannot be seen here, because it is " +
                    machine.phrase(cell->own.value) +
                    " and sealed code sees only the session's functions, classes and imports: "
                    "pass it as a parameter, or use `closure`"};
}

const Instruction* declare_once(Machine& machine, const Instruction* pc) {
    if (static_cast<Storage>(pc->c) == Storage::Capture) {
        gc::Cell& cell = *cell_of(machine, pc);
        if (cell.id == 0) cell.own.id = cell.id = machine.heap.references.sequence().draw();
        reg(machine, pc->a).value = cell.own.value;
        return pc + 1;
    }
    gc::Id& id = gc::References::id_of(variable_of(machine, pc));
    if (id == 0) id = machine.heap.references.sequence().draw();
    return pc + 1;
}

const Instruction* store_guarded(Machine& machine, const Instruction* pc) {
    gc::References& references = machine.heap.references;
    const Value value = reg(machine, pc->a).value;
    if (static_cast<Storage>(pc->c) == Storage::Definition &&
        !variable_of(machine, pc).value.is_unbound()) {
        // A swap has made this definition already, from newer code.
        references.release(value);
        return finish_store(machine, pc, retain(variable_of(machine, pc).value));
    }
    gc::Cell* cell = cell_of(machine, pc);
    if (cell == nullptr) {
        declare_once(machine, pc);
        Reference& variable = variable_of(machine, pc);
        references.bind(variable, retain(value));
        return finish_store(machine, pc, variable.value);
    }
    if (cell->has(gc::Frozen)) {
        const syntax::Node& target = *node_of(machine, pc).as<syntax::Assign>().target;
        throw Raise{Builtin::FrozenError, "$" + target.as<syntax::VariableUse>().name +
                                              " is frozen, so it cannot be assigned to"};
    }
    return finish_store(machine, pc, references.set_captured(*cell, value));
}

const Instruction* make_variable_handle(Machine& machine, const Instruction* pc) {
    const gc::Cell* cell = cell_of(machine, pc);
    if (cell == nullptr) cell = &machine.heap.capture(variable_of(machine, pc));
    reg(machine, pc->a).value = machine.make_helper(Builtin::VariableHandle, {Value::of(cell)});
    machine.heap.references.number(reg(machine, pc->a).value);
    return pc + 1;
}

const Instruction* load_field(Machine& machine, const Instruction* pc) {
    const Table& fields = fields_of(machine, reg(machine, pc->b).value);
    const gc::Entry* entry = gc::find(machine.heap, fields, pc->data<String>());
    reg(machine, pc->a).value = entry != nullptr ? retain(entry->element.value) : Value::null();
    return pc + 1;
}

const Instruction* store_field(Machine& machine, const Instruction* pc) {
    return finish_store(machine, pc,
                        set_field(machine, reg(machine, pc->b).value, pc->data<String>(),
                                  reg(machine, pc->a).value));
}

const Instruction* keep_assigned(Machine& machine, const Instruction* pc) {
    Value& assigned = reg(machine, pc->a).value;
    const Value result = reg(machine, pc->b).value;
    if (!assigned.is_object() && assigned.scalar_id() == 0 && assigned.tag() == result.tag() &&
        assigned.bits == result.bits) {
        assigned = result;
    }
    return pc + 1;
}

const Instruction* check_class(Machine& machine, const Instruction* pc) {
    const Value klass = reg(machine, pc->a).value;
    const Value value = reg(machine, pc->b).value;
    require_class(machine, klass);
    if ((pc->c == 0 || !value.is_null()) && !is_a(machine, value, klass)) {
        const Routine& routine = *machine.stack.top->code->routine;
        const auto& parameter =
            routine.function.parameters[static_cast<std::size_t>(pc->b / register_bytes - 1)];
        const std::string name = klass.is_string() ? std::string(klass.as_string()->view())
                                                   : info_of(*resolve_class(machine, klass)).name;
        throw Raise{Builtin::TypeError, "`" + routine.name() + "` needs $" +
                                            parameter.variable->name + " to be of class " + name +
                                            ", not " + machine.phrase(value)};
    }
    machine.heap.references.release(klass);
    return after_operation(machine);
}

const Instruction* check_filter(Machine& machine, const Instruction* pc) {
    require_class(machine, reg(machine, pc->a).value);
    return pc + 1;
}

const Instruction* load_bucket(Machine& machine, const Instruction* pc) {
    const Value fields = Value::of(&fields_of(machine, reg(machine, pc->b).value));
    reg(machine, pc->a).value = as_instance(fields) != nullptr
                                    ? machine.make_helper(Builtin::Bucket, {fields})
                                    : retain(fields);
    return pc + 1;
}

const Instruction* load_platter(Machine& machine, const Instruction* pc) {
    const Value receiver = reg(machine, pc->b).value;
    // A class must not come to hold an instance: see `gc::Leaf`.
    if (!receiver.is_object() || type_of(receiver) == Builtin::Class ||
        as_function(receiver) != nullptr) {
        throw Raise{Builtin::TypeError, machine.phrase(receiver) + " has no %platter"};
    }
    Value& bucket =
        platter_bucket(machine, receiver, as_record(reg(machine, pc->c).value, Builtin::Class));
    if (bucket.is_null()) {
        const Value made = Value::of(&machine.heap.make_hash());
        machine.heap.references.hold(*receiver.as_object(), bucket, made);
        reg(machine, pc->a).value = made;
    } else {
        reg(machine, pc->a).value = retain(bucket);
    }
    return pc + 1;
}

const Instruction* load_owner(Machine& machine, const Instruction* pc) {
    const Record* method = machine.stack.top->function;
    const auto* owner = method != nullptr ? static_cast<const Record*>(method->link) : nullptr;
    reg(machine, pc->a).value = owner != nullptr ? retain(Value::of(owner)) : Value::null();
    return pc + 1;
}

const Instruction* load_global(Machine& machine, const Instruction* pc) {
    const auto type = static_cast<Builtin>(pc->b);
    if (is_global(type)) {
        reg(machine, pc->a).value = machine.make_helper(type);
        return pc + 1;
    }
    reg(machine, pc->a).value =
        pc->c == 0 ? builtins::make_arguments(machine) : builtins::make_now(machine);
    return after_operation(machine);
}

}  // namespace caspian::vm::operations
