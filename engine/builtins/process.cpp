// What a program can ask about its own run: exceptions, `%state` and `%process`.
#include "engine/builtins/builtins.hpp"
#include "engine/vm/control.hpp"
#include "engine/vm/exceptions.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

using vm::Call;
using vm::Held;
using vm::Native;
using vm::Value;

// These take over a held value.

void put(Call& call, vm::Table& hash, std::string_view key, Value value) {
    const Held held(call.heap(), value);
    gc::store(call.heap(), hash, *call.heap().strings.intern(key), value);
}

void push(Call& call, vm::Array& array, Value value) {
    const Held held(call.heap(), value);
    gc::append(call.heap(), array, value);
}

Value field(const Call& call, std::string_view name) {
    const gc::Entry* entry = gc::find(call.heap(), *vm::as_instance(call.receiver()), name);
    return entry != nullptr ? entry->element.value : Value::null();
}

Value message(Call& call) {
    const Value given = field(call, "message");
    if (!given.is_null()) return vm::retain(given);
    return call.runtime.make_string(vm::message_of(call.runtime, call.receiver()));
}

Value details(Call& call) {
    return vm::retain(field(call, "details"));
}

Value exception_class(Call& call) {
    return call.runtime.make_string(call.runtime.class_name(call.receiver()));
}

Value stack(Call& call) {
    vm::Array& lines = call.heap().make_array();
    const vm::Trace* trace = vm::trace_of(call.runtime, call.receiver());
    if (trace == nullptr) return Value::of(&lines);
    for (const vm::Trace::Line& line : trace->lines) {
        if (!line.place) continue;
        const syntax::Source& source =
            vm::machine_of(call.runtime).modules[line.place->module]->source;
        vm::Table& entry = call.heap().make_hash(3);
        put(call, entry, "function", call.runtime.make_string(line.function));
        put(call, entry, "file", call.runtime.make_string(source.path()));
        put(call, entry, "line", Value::integer(source.line_of(line.place->at)));
        push(call, lines, Value::of(&entry));
    }
    return Value::of(&lines);
}

Value gc_errors(Call& call) {
    const vm::Machine& machine = vm::machine_of(call.runtime);
    for (const vm::LoggedError& error : machine.gc_errors) {
        call.charge(1 + error.message.size() / vm::bytes_per_unit);
    }
    vm::Array& errors = call.heap().make_array();
    for (const vm::LoggedError& error : machine.gc_errors) {
        vm::Table& entry = call.heap().make_hash(3);
        put(call, entry, "class", call.runtime.make_string(error.class_name));
        put(call, entry, "message", call.runtime.make_string(error.message));
        vm::Array& src = call.heap().make_array(2);
        push(call, src, call.runtime.make_string(machine.modules[error.module]->source.path()));
        push(call, src, Value::integer(error.line));
        put(call, entry, "src", Value::of(&src));
        push(call, errors, Value::of(&entry));
    }
    return Value::of(&errors);
}

Value exit_program(Call& call) {
    throw vm::exit_jump(call.runtime, call.argument(0));
}

/// The value that it is resumed with arrives as the result of a call would.
vm::Step stop(vm::Task& task) {
    if (task.stage != 0) return task.finish(vm::retain(task.result()));
    task.stage = 1;
    return {vm::Step::Kind::Stop};
}

/// Where a swap that waits for an epoch takes place.
vm::Step epoch(vm::Task& task) {
    const vm::Machine& machine = vm::machine_of(task.runtime);
    if (task.stage != 0 || !machine.pauses_at_epoch || machine.host_call != nullptr) {
        return task.finish(Value::null());
    }
    task.stage = 1;
    return {vm::Step::Kind::Epoch};
}

constexpr Native of_exceptions[] = {
    {"message", 0, 0, message},
    {"details", 0, 0, details},
    {"class_name", 0, 0, exception_class},
    {"stack", 0, 0, stack},
};
constexpr Native of_state[] = {{"gc_errors", 0, 0, gc_errors}};
constexpr Native of_process[] = {
    {"exit", 0, 1, exit_program},
    {"stop", 0, 1, nullptr, {stop}},
    {"epoch", 0, 0, nullptr, {epoch}},
};

}  // namespace

vm::Natives exception_methods() {
    return of_exceptions;
}

vm::Natives state_methods() {
    return of_state;
}

vm::Natives process_methods() {
    return of_process;
}

}  // namespace caspian::builtins
