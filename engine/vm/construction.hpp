// `new`, and the fields of instances.
#pragma once

#include "engine/vm/calls.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/native.hpp"

namespace caspian::vm {

/// Where the `@fields` of `receiver` are. Raises if it can have none.
Table& fields_of(Machine& machine, Value receiver);
/// Gives `value` numbered.
Value set_field(Machine& machine, Value receiver, String& name, Value value);

/// The `init` of a class whose instances need nothing but `make_instance` before it; else null.
Record* plain_init(Machine& machine, const Record& klass);

void apply_constant_defaults(Machine& machine, Table& instance, const ClassInfo& info);

/// For a class that computes no default. Held.
inline Table& make_instance(Machine& machine, Record& klass) {
    const ClassInfo& info = info_of(klass);
    Table& instance = machine.heap.make_instance(klass, info.field_hint);
    if (info.is_closable) machine.heap.set_closable(instance);
    if (!info.defaults.empty()) apply_constant_defaults(machine, instance, info);
    return instance;
}

/// What `init` does in a class that has none.
void fill_fields(Machine& machine, Table& instance, const Arguments& arguments);

const Instruction* construct(Machine& machine, Arguments arguments);

/// `new` as a task, for a class with defaults to compute. Its locals are the instance and the
/// names of the named arguments, and its position is the default being computed.
const Native& construction_task();
bool is_applying_defaults(const Frame& frame);
const Instruction* resume_construction(Machine& machine);

}  // namespace caspian::vm
