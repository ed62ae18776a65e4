// The handles of loops, branches, calls and variables. A jump is thrown for the machine to make.
#include "engine/builtins/builtins.hpp"
#include "engine/vm/call_errors.hpp"
#include "engine/vm/control.hpp"
#include "engine/vm/jumps.hpp"
#include "gc/arrays.hpp"

namespace caspian::builtins {

namespace {

using vm::Builtin;
using vm::Call;
using vm::Jump;
using vm::Native;
using vm::Record;
using vm::Value;

Record& handle_of(const Call& call) {
    return *static_cast<Record*>(call.receiver().as_object());
}

[[noreturn]] void has_ended(const Call& call, std::string_view what) {
    std::string message =
        "`" + std::string(call.name()) + "` cannot jump: its " + std::string(what) + " has ended";
    const bool is_in_handler = call.runtime.meter.handler_limit != vm::Meter::never;
    if (is_in_handler) message += ", or lies outside this on_close";
    throw vm::Raise{Builtin::JumpError, std::move(message)};
}

Value given_or_null(const Call& call) {
    return call.has(0) ? vm::retain(call.argument(0)) : Value::null();
}

vm::Construct construct_of(const Call& call) {
    return vm::construct_of_handle(vm::machine_of(call.runtime), handle_of(call));
}

template <int first>
Value passes(Call& call) {
    return Value::integer(vm::passes_of(handle_of(call)).as_integer() - 1 + first);
}

Value is_active(Call& call) {
    return Value::boolean(static_cast<bool>(construct_of(call)));
}

Value leave_construct(Call& call) {
    const vm::Construct construct = construct_of(call);
    if (!construct) has_ended(call, handle_of(call).count > 0 ? "loop" : "branch");
    throw Jump{Jump::Kind::Break, construct.target(vm::machine_of(call.runtime)),
               given_or_null(call)};
}

Value next_pass(Call& call) {
    vm::Machine& machine = vm::machine_of(call.runtime);
    if (const Record* block = vm::as_function(handle_of(call).holds()[0])) {
        const vm::Frame* frame = vm::frame_running(machine, *block);
        if (frame == nullptr) has_ended(call, "loop");
        throw Jump{Jump::Kind::Return, machine.stack.index_of(frame->base), {}};
    }
    const vm::Construct loop = construct_of(call);
    if (!loop) has_ended(call, "loop");
    throw Jump{Jump::Kind::Next, loop.target(machine), {}};
}

Value leave_call(Call& call) {
    vm::Machine& machine = vm::machine_of(call.runtime);
    const vm::Frame* frame = vm::frame_to_leave(machine, handle_of(call).number);
    if (frame == nullptr) has_ended(call, "call");
    throw Jump{Jump::Kind::Return, machine.stack.index_of(frame->base), given_or_null(call)};
}

Value receiver_of_call(Call& call) {
    return vm::retain(handle_of(call).holds()[0]);
}

Value blocks_of_call(Call& call) {
    vm::Array& blocks = call.heap().make_array();
    for (const Record* block = vm::as_function(handle_of(call).holds()[1]); block != nullptr;
         block = vm::next_block(*block)) {
        gc::append(call.heap(), blocks, Value::of(block));
    }
    return Value::of(&blocks);
}

gc::Cell& cell_of(const Call& call) {
    return *static_cast<gc::Cell*>(handle_of(call).holds()[0].as_object());
}

Value read_variable(Call& call) {
    const Value value = cell_of(call).location->value;
    if (!value.is_unbound()) return vm::retain(value);
    throw vm::Raise{Builtin::NameError,
                    "this variable has no value: its assignment has not run yet"};
}

Value write_variable(Call& call) {
    return vm::retain(call.heap().references.set_captured(cell_of(call), call.argument(0)));
}

Value freeze_variable(Call& call) {
    cell_of(call).traits |= gc::Frozen;
    return vm::retain(call.receiver());
}

Value is_variable_frozen(Call& call) {
    return Value::boolean(cell_of(call).has(gc::Frozen));
}

constexpr Native of_loops[] = {
    {"index", 0, 0, passes<0>}, {"count", 0, 0, passes<1>},       {"active?", 0, 0, is_active},
    {"next", 0, 0, next_pass},  {"break", 0, 1, leave_construct}, {"return", 0, 1, leave_construct},
};

constexpr Native of_branches[] = {{"return", 0, 1, leave_construct}, {"active?", 0, 0, is_active}};

constexpr Native of_calls[] = {
    {"return", 0, 1, leave_call},
    {"receiver", 0, 0, receiver_of_call},
    {"blocks", 0, 0, blocks_of_call},
};

constexpr Native of_variables[] = {
    {"value", 0, 0, read_variable},
    {"value=", 1, 1, write_variable},
    {"freeze", 0, 0, freeze_variable},
    {"frozen?", 0, 0, is_variable_frozen},
};

}  // namespace

vm::Natives loop_handle_methods() {
    return of_loops;
}

vm::Natives branch_handle_methods() {
    return of_branches;
}

vm::Natives call_methods() {
    return of_calls;
}

vm::Natives variable_handle_methods() {
    return of_variables;
}

}  // namespace caspian::builtins
