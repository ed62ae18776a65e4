#include "engine/vm/construction.hpp"

#include "engine/vm/closing.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/tasks.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

using syntax::NodeKind;

enum Stage : std::uint32_t { Starting, ComputingDefault, Initialising, StageCount };

constexpr Native construction{
    "new", 0, Native::any_number, nullptr, {nullptr, ".l", StageCount}, Native::Block::Optional};

Value make_constant(Machine& machine, const syntax::Node& node) {
    switch (node.kind) {
        case NodeKind::True: return Value::boolean(true);
        case NodeKind::False: return Value::boolean(false);
        case NodeKind::Integer: return Value::integer(node.as<syntax::Integer>().value);
        case NodeKind::Float: return Value::real(node.as<syntax::Float>().value);
        case NodeKind::String: return machine.make_string(node.as<syntax::Text>().text);
        case NodeKind::Array: return Value::of(&machine.heap.make_array());
        case NodeKind::Hash: return Value::of(&machine.heap.make_hash());
        default: return Value::null();
    }
}

void apply_constant(Machine& machine, Table& instance, const ClassInfo::Default& entry) {
    const Held value(machine.heap, make_constant(machine, *entry.constant));
    gc::store(machine.heap, instance, *entry.field, value.get());
}

Method init_of(Machine& machine, const Record& klass) {
    Method& init = info_of(klass).init;
    if (init.kind == Method::Kind::None) init = find_in_class(machine, klass, machine.name("init"));
    return init;
}

/// The instance is the receiver of `arguments`, and the result.
const Instruction* initialise(Machine& machine, const Arguments& arguments) {
    const Value instance = arguments.receiver();
    const Table* table = as_instance(instance);
    const Method init = table != nullptr && !table->has(gc::HasStack)
                            ? init_of(machine, *table->class_record())
                            : find_method(machine, instance, machine.name("init"));
    if (init.kind == Method::Kind::Function) {
        return call_function(machine, *init.function, Use::Receiver, arguments);
    }
    fill_fields(machine, fields_of(machine, instance), arguments);
    return finish_call(machine, arguments.slots, arguments.count, retain(instance));
}

const Instruction* start_construction(Machine& machine, Record& klass, const Arguments& arguments) {
    const Instruction* next = start_task(machine, construction, arguments);
    Reference* locals = machine.stack.top->base + 2 + arguments.count;
    Table& instance = machine.heap.make_instance(klass, info_of(klass).field_hint);
    if (info_of(klass).is_closable) machine.heap.set_closable(instance);
    locals[0].value = Value::of(&instance);
    Array& names = machine.heap.make_scratch();
    locals[1].value = Value::of(&names);
    for (const String* name : arguments.names) gc::append(machine.heap, names, Value::of(name));
    return next;
}

/// Passes the task's arguments on to `init`.
const Instruction* initialise_from_task(Machine& machine, Value instance, const Array& named) {
    const Frame& frame = *machine.stack.top;
    std::vector<String*> names;
    for (const Reference& name : named.slots()) {
        if (name.value.is_string() && names.size() < frame.count) {
            names.push_back(&machine.name(name.value.as_string()->view()));
        }
    }
    Reference* slots = machine.stack.reserve(frame.base + task_size(frame), 1 + frame.count);
    slots->value = retain(instance);
    for (std::uint32_t at = 1; at <= frame.count; ++at) {
        slots[at].value = std::exchange(frame.base[at].value, Value::null());
    }
    machine.operands_end = slots + 1 + frame.count;
    return initialise(machine, {slots, frame.count, names, frame.function});
}

}  // namespace

Table& fields_of(Machine& machine, Value receiver) {
    Table* table = as_instance(receiver);
    if (table == nullptr) table = as_hash(receiver);
    if (table != nullptr) return *table;
    throw Raise{Builtin::TypeError, "%self is " + machine.phrase(receiver) +
                                        ", which has no fields; only instances and hashes do"};
}

Value set_field(Machine& machine, Value receiver, String& name, Value value) {
    Table& table = fields_of(machine, receiver);
    value = gc::store(machine.heap, table, name, value);
    if (table.kind == gc::Kind::Instance) {
        std::uint32_t& hint = info_of(*table.class_record()).field_hint;
        hint = std::max(hint, table.size);
    }
    return value;
}

Record* plain_init(Machine& machine, const Record& klass) {
    if (info_of(klass).is_abstract || info_of(klass).computes_defaults) return nullptr;
    const Method init = init_of(machine, klass);
    return init.kind == Method::Kind::Function ? init.function : nullptr;
}

void apply_constant_defaults(Machine& machine, Table& instance, const ClassInfo& info) {
    for (const ClassInfo::Default& entry : info.defaults) apply_constant(machine, instance, entry);
}

void fill_fields(Machine& machine, Table& instance, const Arguments& arguments) {
    const Value self = Value::of(&instance);
    const std::uint32_t positional = arguments.positional();
    if (positional > (is_exception(self) ? 1 : 0)) {
        throw Raise{
            Builtin::ArgumentError,
            machine.class_name(self) +
                " has no `init`, so `new` takes only named arguments, which fill the fields" +
                (machine.overrides(self, "initialize") ? "; rename `initialize` to `init`" : "")};
    }
    if (positional == 1) set_field(machine, self, machine.name("message"), arguments.at(0));
    for (std::size_t at = 0; at < arguments.names.size(); ++at) {
        set_field(machine, self, *arguments.names[at], arguments.at(positional + at));
    }
}

const Instruction* construct(Machine& machine, Arguments arguments) {
    Record& klass = *as_record(arguments.receiver(), Builtin::Class);
    const ClassInfo& info = info_of(klass);
    if (info.is_abstract) {
        throw Raise{Builtin::TypeError,
                    info.name + (info.node != nullptr
                                     ? " is abstract: make an instance of a class that inherits it"
                                     : " has no `new`")};
    }
    if (info.computes_defaults) return start_construction(machine, klass, arguments);
    arguments.slots->value = Value::of(&make_instance(machine, klass));
    machine.heap.references.release(Value::of(&klass));
    return initialise(machine, arguments);
}

const Native& construction_task() {
    return construction;
}

bool is_applying_defaults(const Frame& frame) {
    return frame.is(Code::Kind::Task) && frame.native == &construction &&
           frame.stage != Initialising;
}

const Instruction* resume_construction(Machine& machine) {
    Frame& frame = *machine.stack.top;
    const std::uint32_t size = task_size(frame);
    Reference* slots = frame.base + size;
    if (frame.stage == Initialising) {
        --machine.stack.top;
        return finish_call(machine, frame.base, size - 1, slots->value);
    }
    Held result(machine.heap, slots->value);
    std::uint64_t& position = slots[-3].value.bits;
    const Value instance = slots[-2].value;
    const auto& defaults = info_of(*as_record(frame.base->value, Builtin::Class)).defaults;
    if (frame.stage == ComputingDefault && position < defaults.size()) {
        set_field(machine, instance, *defaults[position++].field, result.get());
    }
    for (; position < defaults.size() && defaults[position].function == nullptr; ++position) {
        apply_constant(machine, fields_of(machine, instance), defaults[position]);
    }
    // The result is dropped before the next call, whose entry collects.
    machine.heap.references.release(result.take());
    if (position >= defaults.size()) {
        frame.stage = Initialising;
        return initialise_from_task(machine, instance, *as_array(slots[-1].value));
    }
    frame.stage = ComputingDefault;
    slots->value = retain(instance);
    machine.operands_end = slots + 1;
    return call_function(machine, *defaults[position].function, Use::Result, {slots, 0});
}

}  // namespace caspian::vm
