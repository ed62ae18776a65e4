// The frames of built-ins that wait for Caspian code or for input.
#include "engine/vm/checked_calls.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/tasks.hpp"
#include "snapshot/restorer.hpp"

namespace caspian::snapshot {

namespace {

using vm::Builtin;
using vm::Value;

/// By a letter of `TaskInfo::locals`.
bool fits_local(char letter, Value value) {
    switch (letter) {
        case 'a': return is_plain(value) && vm::as_array(value) != nullptr;
        case 'l': return is_scratch(value);
        case 'h': return vm::is_kind(value, gc::Kind::Hash);
        case 's': return value.is_string();
        case 'i': return value.is_integer();
        default: return is_plain(value);
    }
}

/// Null unless `caller` runs code and calls a method, function or command.
const vm::CallSite* call_in_progress(const vm::Frame& caller, const vm::Site* site) {
    if (site == nullptr || caller.code->shapes[site->instruction].op == vm::Op::Import)
        return nullptr;
    return &caller.pc->data<vm::CallSite>();
}

const vm::Native* find_task(vm::Machine& machine, Builtin type, const std::string& name) {
    if (type == Builtin::Module && name == vm::result_check_task().name) {
        return &vm::result_check_task();
    }
    const vm::Method method = vm::find_builtin(machine, type, machine.name(name));
    if (method.kind == vm::Method::Kind::Construct) return &vm::construction_task();
    const bool is_task =
        method.kind == vm::Method::Kind::Native && method.native->task.step != nullptr;
    return is_task ? method.native : nullptr;
}

}  // namespace

std::uint32_t Restorer::builtin_frame(const Field& record, vm::Reference* base, bool is_calling) {
    take_frame(record);
    const Field working = record["working"];
    const vm::CallSite* call = call_in_progress(*machine_.stack.top, sites_.back());
    const bool is_command = call != nullptr && call->target == vm::CallSite::Target::Command;
    const Builtin type = vm::type_of(value(working.item(0)));
    const vm::Native* native =
        find_task(machine_, is_command ? Builtin::Commands : type, record["method"].text());
    if (native == nullptr)
        record["method"].fail("the receiver has no such built-in that can be suspended");
    const std::uint64_t count = record["arguments"].natural(INT32_MAX / vm::register_bytes);
    const bool is_leaving = record.find("jump").has_value();
    const bool is_padded = !native->named.empty();
    record["arguments"].require(
        is_padded ? count == native->most + 1U
                  : count >= native->least &&
                        (count <= native->most || native->most == vm::Native::any_number),
        "this built-in takes another number of arguments");

    vm::Record* block =
        call != nullptr && call->has_block ? vm::as_function(base[-1].value) : nullptr;
    base = machine_.stack.reserve(base, working.size());
    // A frame that is being left may have lost its arguments, and needs no room for them.
    const auto present = static_cast<std::uint32_t>(std::min(count, working.size()));
    vm::Frame& frame = vm::push_task(machine_, *native, {base, present, {}, block});
    frame.count = static_cast<std::uint32_t>(count);
    frame.stage = static_cast<std::uint32_t>(record["stage"].natural(native->task.stages - 1));
    record.require(block != nullptr || native->block < vm::Native::Block::Required,
                   "this built-in was given no block");
    const std::size_t size = vm::task_size(frame);
    working.require(is_leaving || working.size() == size + (is_calling ? 0 : 1),
                    "it has the wrong number of values for this built-in");
    for (std::size_t at = 0; at < working.size(); ++at) {
        const Value held = frame.base[at].value = working_value(working.item(at));
        bool is_sound = is_plain(held) || (is_padded && at <= count && held.is_unbound());
        if (at == count + 1)
            is_sound = held.is_integer() && held.scalar_id() == 0 && held.bits <= highest_count;
        if (at > count + 1 && at < size)
            is_sound = fits_local(native->task.locals[at - count - 2], held);
        working.item(at).require(is_sound || (is_leaving && at > count + 1),
                                 "this built-in cannot have such a value here");
    }
    return static_cast<std::uint32_t>(working.size());
}

}  // namespace caspian::snapshot
