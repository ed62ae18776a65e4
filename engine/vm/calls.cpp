#include "engine/vm/calls.hpp"

#include <vector>

#include "engine/vm/call_errors.hpp"
#include "engine/vm/checked_calls.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/construction.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/operations.hpp"
#include "engine/vm/parameters.hpp"
#include "engine/vm/settings.hpp"
#include "engine/vm/tasks.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

void require_count(const String& selector, const Arguments& arguments, std::uint32_t count) {
    if (!arguments.names.empty()) throw unknown_argument(selector.view(), *arguments.names[0], {});
    if (arguments.count != count) throw wrong_count(selector.view(), count, count, arguments.count);
    if (arguments.block != nullptr) throw takes_no_block(selector.view());
}

void replace_receiver(Machine& machine, const Arguments& arguments, Value held) {
    machine.heap.references.release(std::exchange(arguments.slots->value, held));
}

const Instruction* call_definition(Machine& machine, const Reference& definition,
                                   const String& selector, Arguments arguments) {
    if (definition.value.is_unbound()) throw unbound_name(selector.view());
    if (Record* function = as_function(definition.value)) {
        if (static_cast<Module*>(as_record(arguments.receiver(), Builtin::Module)->data)
                ->interfaces) {
            if (const Instruction* next = call_checked(machine, *function, selector, arguments))
                return next;
        }
        replace_receiver(machine, arguments, retain(definition.value));
        return call_function(machine, *function, Use::Result, arguments);
    }
    require_count(selector, arguments, 0);
    return finish_call(machine, arguments.slots, 0, retain(definition.value));
}

Value list_classes(Machine& machine, const Record& helper) {
    Array& list = machine.heap.make_array();
    for (const Record* klass : classes_of(machine, helper.holds()[0])) {
        gc::append(machine.heap, list, Value::of(klass));
    }
    return Value::of(&list);
}

/// Moves the two scratch lists of a call with spread arguments into registers.
Arguments unpack(Machine& machine, Reference* slots, std::vector<String*>& names) {
    const Held positional(machine.heap, slots[1].value);
    const Held named(machine.heap, slots[2].value);
    const std::span<Reference> values = as_array(positional.get())->slots();
    const std::span<Reference> pairs = as_array(named.get())->slots();
    slots = machine.stack.reserve(slots, 1 + values.size() + pairs.size());
    std::uint32_t count = 0;
    for (const Reference& value : values) slots[++count].value = retain(value.value);
    for (std::size_t at = 0; at + 1 < pairs.size(); at += 2) {
        if (!pairs[at].value.is_string()) continue;
        names.push_back(&machine.name(pairs[at].value.as_string()->view()));
        slots[++count].value = retain(pairs[at + 1].value);
    }
    return {slots, count, names};
}

/// Remembers a method that the `Send` handler can run by itself.
void cache(Machine& machine, CallSite& site, Value receiver, Method method) {
    const std::uint64_t key = dispatch_key(receiver);
    if (key == 0 || !site.names.empty() || site.has_block || site.spreads) return;
    const EntryPoint* entry = nullptr;
    const auto takes_as_is = [&](const Record& function, Use use) {
        entry = &machine.entry(routine_of(function), use);
        return entry->arity == static_cast<std::int32_t>(site.count);
    };
    switch (method.kind) {
        case Method::Kind::Function:
            if (!takes_as_is(*method.function, Use::Result)) return;
            break;
        case Method::Kind::Getter:
            if (site.count != 0 || as_instance(receiver) == nullptr) return;
            break;
        case Method::Kind::Native:
            if (!is_plain_call(*method.native, site.count)) return;
            break;
        case Method::Kind::Construct: {
            const Record& klass = *as_record(receiver, Builtin::Class);
            method.function = plain_init(machine, klass);
            if (method.function == nullptr || !takes_as_is(*method.function, Use::Receiver)) return;
            break;
        }
        default: return;
    }
    if (site.caches[0].key != key) site.caches[1] = site.caches[0];
    site.caches[0] = {key, method, entry, 0};
}

Method find_or_raise(Machine& machine, Value receiver, const String& selector,
                     bool may_be_private) {
    const Method method = find_method(machine, receiver, selector);
    if (method.kind == Method::Kind::None) throw no_such_method(machine, receiver, selector);
    if (method.is_private && !may_be_private) throw private_method(machine, receiver, selector);
    return method;
}

}  // namespace

void check_depth(const Machine& machine) {
    if (!machine.stack.is_at_depth_limit()) return;
    throw Raise{Builtin::DepthError, "calls are nested more than " +
                                         std::to_string(machine.options.max_depth) +
                                         " deep; look for recursion that never ends, or raise " +
                                         spell_setting(machine.host, Setting::MaxDepth)};
}

void push_function(Machine& machine, Record& function, Use use, Arguments arguments) {
    Routine& routine = routine_of(function);
    const EntryPoint& entry = machine.entry(routine, use);
    Reference* base = arguments.slots =
        machine.stack.reserve(arguments.slots, entry.code->register_count);
    machine.operands_end = base + 1 + arguments.count;
    machine.binding = &routine;
    machine.binding_base = base;
    if (entry.arity == static_cast<std::int32_t>(arguments.count) && arguments.names.empty()) {
        for (Reference* slot = base + 1; slot <= base + arguments.count; ++slot) {
            machine.heap.references.define(*slot, slot->value);
        }
    } else {
        bind_parameters(machine, routine, arguments);
    }
    machine.binding = nullptr;
    machine.stack.push(*entry.code, base, &function);
}

const Instruction* enter(Machine& machine) {
    const Code& code = *machine.stack.top->code;
    const Site& site = code.sites.front();
    --machine.meter.fuel;
    // A built-in that has dropped something is collected for before its callee runs.
    if (machine.heap.needs_collection() && machine.heap.collect()) {
        return begin_pass(machine, {&site, site.live, {}});
    }
    return machine.meter.fuel < 0 ? machine.poll(site) : code.instructions.data();
}

const Instruction* call_function(Machine& machine, Record& function, Use use, Arguments arguments) {
    check_depth(machine);
    push_function(machine, function, use, arguments);
    return enter(machine);
}

const Instruction* finish_call(Machine& machine, Reference* slots, std::uint32_t count,
                               Value result) {
    for (std::uint32_t at = 0; at <= count; ++at) machine.heap.references.release(slots[at].value);
    slots->value = result;
    return after_operation(machine);
}

const Instruction* call_method(Machine& machine, Method method, const String& selector,
                               Arguments arguments) {
    const Value receiver = arguments.receiver();
    switch (method.kind) {
        case Method::Kind::Function:
            return call_function(machine, *method.function, Use::Result, arguments);
        case Method::Kind::CallItself:
            return call_function(machine, *as_function(receiver), Use::Result, arguments);
        case Method::Kind::Native: return call_native(machine, *method.native, arguments);
        case Method::Kind::Construct: return construct(machine, arguments);
        case Method::Kind::Fill:
            fill_fields(machine, fields_of(machine, receiver), arguments);
            return finish_call(machine, arguments.slots, arguments.count, Value::null());
        case Method::Kind::Getter: {
            require_count(selector, arguments, 0);
            const gc::Entry* entry =
                find(machine.heap, fields_of(machine, receiver), *method.field);
            return finish_call(machine, arguments.slots, 0,
                               entry != nullptr ? retain(entry->element.value) : Value::null());
        }
        case Method::Kind::Setter: {
            require_count(selector, arguments, 1);
            const Value stored = set_field(machine, receiver, *method.field, arguments.at(0));
            return finish_call(machine, arguments.slots, 1, retain(stored));
        }
        case Method::Kind::Definition:
            return call_definition(machine, *method.definition, selector, arguments);
        case Method::Kind::ListClasses:
            replace_receiver(machine, arguments,
                             list_classes(machine, *as_record(receiver, Builtin::Classes)));
            return send(machine, selector, arguments);
        case Method::Kind::None: break;
    }
    throw no_such_method(machine, receiver, selector);
}

const Instruction* send(Machine& machine, const String& selector, Arguments arguments,
                        bool may_be_private) {
    machine.operands_end = arguments.slots + 1 + arguments.count;
    const Method method = find_or_raise(machine, arguments.receiver(), selector, may_be_private);
    return call_method(machine, method, selector, arguments);
}

const Instruction* operations::call_operator(Machine& machine, const Instruction* pc) {
    const MethodCache& cached = pc->data<CallSite>().caches.front();
    Reference* slots = &reg(machine, pc->a);
    if (cached.key != dispatch_key(slots->value) || cached.method.kind != Method::Kind::Native) {
        return call(machine, pc);
    }
    return call_simple(machine, *cached.method.native, slots, 1);
}

const Instruction* operations::call(Machine& machine, const Instruction* pc) {
    auto& site = pc->data<CallSite>();
    Arguments arguments{&reg(machine, pc->a), site.count, site.names};
    // For `super`, the class and the block of the method that it is in follow the arguments,
    // unheld.
    const bool is_super = site.target == CallSite::Target::Super;
    const Record* owner = is_super ? as_record(arguments.at(site.count), Builtin::Class) : nullptr;
    Record* own_block = is_super ? as_function(arguments.at(site.count + 1)) : nullptr;
    std::vector<String*> names;
    if (site.spreads) arguments = unpack(machine, arguments.slots, names);
    if (site.has_block) arguments.block = as_function(arguments.slots[-1].value);
    machine.operands_end = arguments.slots + 1 + arguments.count;

    const Value receiver = arguments.receiver();
    Method method;
    switch (site.target) {
        case CallSite::Target::Callee:
            if (Record* function = as_function(receiver)) {
                return call_function(machine, *function, Use::Result, arguments);
            }
            method = find_method(machine, receiver, *site.selector);
            if (method.kind == Method::Kind::None) throw not_callable(machine, receiver);
            break;
        case CallSite::Target::Command:
            method = find_builtin(machine, Builtin::Commands, *site.selector);
            cache(machine, site, receiver, method);
            break;
        case CallSite::Target::Super:
            method = find_above(machine, receiver, owner, *site.selector);
            if (method.kind == Method::Kind::None) throw no_super_method(*site.selector);
            if (method.kind == Method::Kind::Function && !site.has_block)
                arguments.block = own_block;
            break;
        case CallSite::Target::Method:
            if (const std::uint64_t key = dispatch_key(receiver);
                key == 0 || key != site.last.key) {
                site.last.method = find_or_raise(machine, receiver, *site.selector, site.to_self);
                site.last.key = key;
                cache(machine, site, receiver, site.last.method);
            }
            method = site.last.method;
            break;
    }
    return call_method(machine, method, *site.selector, arguments);
}

}  // namespace caspian::vm
