// The operations that make objects.
#include <algorithm>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/native.hpp"
#include "engine/vm/operations.hpp"
#include "gc/arrays.hpp"
#include "gc/platters.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

using Source = FunctionPlan::Source;
using FunctionForm = syntax::Function::Form;

Value value_from(Machine& machine, Source source, const Frame& frame) {
    switch (source.kind) {
        case Source::Kind::Zero: return Value::integer(0);
        case Source::Kind::Register: return frame.base[source.index].value;
        case Source::Kind::Hold: return frame.function->holds()[source.index];
        case Source::Kind::Capture:
            return Value::of(&machine.heap.capture(frame.base[source.index]));
        case Source::Kind::Null: break;
    }
    return Value::null();
}

/// A closure's or block's `number` names the call that `return` leaves. Failing that, a block
/// leaves the closure or file that it is written in, which its `link` names.
void note_home(Machine& machine, Record& function, Frame& frame) {
    const FunctionForm around = frame.code->routine->function.form;
    Token fallback = 0;
    if (around == FunctionForm::Block) {
        function.number = frame.function->number;
        fallback = reinterpret_cast<Token>(frame.function->link);
    } else if (around == FunctionForm::Closure || around == FunctionForm::File) {
        function.number = around == FunctionForm::Closure ? frame.function->number : 0;
        fallback = machine.stack.token_of(frame);
    } else {
        function.number = machine.stack.token_of(frame);
    }
    if (routine_of(function).function.is_block()) function.link = reinterpret_cast<void*>(fallback);
}

void add_entry(Machine& machine, Value container, String& key, Value value) {
    if (Array* list = as_array(container)) {
        gc::append(machine.heap, *list, Value::of(&key));
        gc::append(machine.heap, *list, value);
    } else {
        gc::store(machine.heap, *as_hash(container), key, value);
    }
}

Record& parent_class(Machine& machine, Value value) {
    Record* parent = resolve_class(machine, value);
    if (parent == nullptr) {
        throw Raise{Builtin::TypeError,
                    value.is_string() ? "there is no built-in class named " +
                                            builtins::in_quotes(value.as_string()->view())
                                      : "`inherits` needs a class or a built-in's name, not " +
                                            machine.phrase(value)};
    }
    if (info_of(*parent).node == nullptr && info_of(*parent).is_abstract) {
        throw Raise{Builtin::TypeError,
                    "of the built-in classes, only puck.uno/object and the "
                    "exceptions can be inherited, not " +
                        info_of(*parent).name};
    }
    return *parent;
}

}  // namespace

Record& make_function(Machine& machine, const FunctionPlan& plan, Frame& frame) {
    Routine& routine = *plan.routine;
    Record& function = machine.heap.make_record(
        static_cast<std::uint8_t>(routine.type), plan.sources.size(),
        routine.type == Builtin::Block ? gc::Numbering::Later : gc::Numbering::Now);
    function.data = &routine;
    function.has_subject = routine.layout.subject != no_index;
    Value* slot = function.holds();
    for (const Source source : plan.sources) {
        machine.heap.references.hold(function, *slot++, value_from(machine, source, frame));
    }
    if (routine.is_nested()) note_home(machine, function, frame);
    return function;
}

namespace operations {

const Instruction* make_hash(Machine& machine, const Instruction* pc) {
    reg(machine, pc->a).value = Value::of(&machine.heap.make_hash(static_cast<std::size_t>(pc->b)));
    return pc + 1;
}

const Instruction* make_scratch(Machine& machine, const Instruction* pc) {
    reg(machine, pc->a).value = Value::of(&machine.heap.make_scratch());
    return pc + 1;
}

const Instruction* append_spread(Machine& machine, const Instruction* pc) {
    const Reference* slots = &reg(machine, pc->a);
    const Array* source = as_array(slots[1].value);
    if (source == nullptr) {
        throw Raise{Builtin::TypeError,
                    "`*` spreads an array, not " + machine.phrase(slots[1].value)};
    }
    machine.meter.charge(source->size / work_per_step);
    for (std::size_t at = 0, size = source->size; at < size; ++at) {
        gc::append(machine.heap, *as_array(slots[0].value), source->at(at));
    }
    machine.heap.references.release(slots[1].value);
    return after_operation(machine);
}

const Instruction* put_entry(Machine& machine, const Instruction* pc) {
    const Reference* slots = &reg(machine, pc->a);
    const Value key = pc->k != 0 ? Value::of(&pc->data<String>()) : slots[1].value;
    const Value value = slots[pc->k != 0 ? 1 : 2].value;
    if (!key.is_string()) {
        throw Raise{Builtin::TypeError, "a hash key must be a string, not " + machine.phrase(key) +
                                            "; convert it with to_string"};
    }
    add_entry(machine, slots[0].value, *key.as_string(), value);
    if (pc->k == 0) machine.heap.references.release(key);
    machine.heap.references.release(value);
    return after_operation(machine);
}

const Instruction* put_spread(Machine& machine, const Instruction* pc) {
    const Reference* slots = &reg(machine, pc->a);
    const Table* source = as_hash(slots[1].value);
    if (source == nullptr) {
        throw Raise{Builtin::TypeError,
                    "`**` spreads a hash, not " + machine.phrase(slots[1].value)};
    }
    machine.meter.charge(source->size / work_per_step);
    for (const gc::Entry& entry : source->slots()) {
        if (entry.key != nullptr)
            add_entry(machine, slots[0].value, *entry.key, entry.element.value);
    }
    machine.heap.references.release(slots[1].value);
    return after_operation(machine);
}

const Instruction* join_text(Machine& machine, const Instruction* pc) {
    const std::span parts(&reg(machine, pc->a), static_cast<std::size_t>(pc->b));
    std::size_t bytes = 0;
    for (const Reference& part : parts) {
        if (part.value.is_string()) bytes += part.value.as_string()->size;
        if (!part.value.is_object()) continue;
        throw Raise{Builtin::TypeError,
                    "to_string must give a string, not " + machine.phrase(part.value)};
    }
    if (bytes >= work_per_step * bytes_per_unit) {
        machine.heap.pool.require(bytes);
        machine.meter.charge(bytes / (work_per_step * bytes_per_unit));
    }
    std::string& text = machine.text_buffer;
    text.clear();
    for (const Reference& part : parts) builtins::append_scalar(text, part.value);
    const Value joined = machine.make_string(text);
    for (const Reference& part : parts) machine.heap.references.release(part.value);
    reg(machine, pc->a).value = joined;
    return pc + 1;
}

const Instruction* make_pattern(Machine& machine, const Instruction* pc) {
    Reference* slots = &reg(machine, pc->a);
    slots[0].value = builtins::make_pattern(machine, slots[0].value, slots[1].value);
    return pc + 1;
}

const Instruction* make_function(Machine& machine, const Instruction* pc) {
    reg(machine, pc->a).value =
        Value::of(&vm::make_function(machine, pc->data<FunctionPlan>(), *machine.stack.top));
    return pc + 1;
}

const Instruction* make_block(Machine& machine, const Instruction* pc) {
    const Value next = reg(machine, pc->a).value;
    make_function(machine, pc);
    machine.heap.references.release(next);
    if (machine.heap.needs_collection()) machine.heap.collect();
    return pc + 1;
}

const Instruction* make_class(Machine& machine, const Instruction* pc) {
    gc::References& references = machine.heap.references;
    const auto& plan = pc->data<ClassPlan>();
    const std::span operands(&reg(machine, pc->a), plan.node->parents.size());
    std::vector<const Record*> parents;
    for (const Reference& operand : operands) {
        parents.push_back(&parent_class(machine, operand.value));
        machine.meter.charge(info_of(*parents.back()).lineage.size() / work_per_step);
    }
    Record& klass =
        machine.heap.make_record(static_cast<std::uint8_t>(Builtin::Class),
                                 parents.size() + plan.functions.size(), gc::Numbering::Now);
    Value* slot = klass.holds();
    for (const Record* parent : parents) references.hold(klass, *slot++, Value::of(parent));
    for (const FunctionPlan& member : plan.functions) {
        const Held function(machine.heap,
                            Value::of(&vm::make_function(machine, member, *machine.stack.top)));
        references.hold(klass, *slot++, function.get());
    }
    complete_class(machine, klass, machine.stack.top->code->routine->module, *plan.node);
    for (const Reference& operand : operands) references.release(operand.value);
    reg(machine, pc->a).value = Value::of(&klass);
    return after_operation(machine);
}

const Instruction* make_handle(Machine& machine, const Instruction* pc) {
    const auto type = static_cast<Builtin>(pc->b);
    reg(machine, pc->a).value =
        type == Builtin::BranchHandle
            ? machine.make_helper(type)
            : machine.make_helper(type,
                                  {pc->d != 0 ? reg(machine, pc->c).value : Value::integer(0)});
    return pc + 1;
}

const Instruction* make_call(Machine& machine, const Instruction* pc) {
    const Value call =
        machine.make_helper(Builtin::Call, {reg(machine, pc->b).value, reg(machine, pc->c).value});
    as_record(call, Builtin::Call)->number = machine.stack.token_of(*machine.stack.top);
    reg(machine, pc->a).value = call;
    return pc + 1;
}

const Instruction* define_shadow_method(Machine& machine, const Instruction* pc) {
    gc::References& references = machine.heap.references;
    Reference* slots = &reg(machine, pc->a);
    const Value target = slots[0].value;
    const std::string& name = routine_of(*as_function(slots[1].value)).function.name;
    if (!target.is_object()) {
        throw Raise{Builtin::FrozenError,
                    "cannot define a method on " + machine.phrase(target) + ": scalars are frozen"};
    }
    if (name == "object" || name == "obj") {
        throw Raise{Builtin::MethodError, "`" + name + "` cannot be overridden"};
    }
    if (name == "on_close" && type_of(target) == Builtin::Class) {
        throw Raise{Builtin::TypeError,
                    "a class itself cannot have an on_close; its instances can"};
    }
    Object& object = *target.as_object();
    if (object.has(gc::Frozen)) throw gc::FrozenWrite(object);
    // An older method of that name stays held, behind this one, in case it is running.
    auto& methods = machine.heap.stack_of(object).shadow_methods;
    const auto same_code = std::ranges::find_if(methods, [&](Value held) {
        return as_function(held)->data == as_function(slots[1].value)->data;
    });
    if (same_code != methods.end()) {
        std::rotate(methods.begin(), same_code, same_code + 1);
    } else {
        references.hold(object, *methods.insert(methods.begin(), Value::null()), slots[1].value);
    }
    if (name == "on_close" && !object.is(gc::Dying)) machine.heap.set_closable(object);
    references.release(slots[1].value);
    references.release(std::exchange(slots[0].value, Value::null()));
    return after_operation(machine);
}

}  // namespace operations
}  // namespace caspian::vm
