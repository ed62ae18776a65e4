// `.object` and `.object.classes`, and what a class itself answers.
#include <algorithm>

#include "engine/builtins/builtins.hpp"
#include "engine/vm/classes.hpp"
#include "gc/platters.hpp"

namespace caspian::builtins {

namespace {

using vm::Builtin;
using vm::Call;
using vm::Native;
using vm::Value;

Value subject_of(const Call& call) {
    return static_cast<vm::Record*>(call.receiver().as_object())->holds()[0];
}

template <Builtin type>
Value helper_for_subject(Call& call) {
    return call.runtime.make_helper(type, {subject_of(call)});
}

Value make_identity(Call& call) {
    return call.runtime.make_helper(Builtin::Identity, {call.receiver()});
}

/// The other side may be a helper too, or the object itself.
template <bool expected>
Value is_identical(Call& call) {
    const vm::Record* helper = vm::as_record(call.argument(0), Builtin::Identity);
    const Value other = helper != nullptr ? helper->holds()[0] : call.argument(0);
    const Value subject = subject_of(call);
    const bool is_same = subject.is_object() ? vm::is_same_object(subject, other)
                                             : vm::is_same_target(subject, other);
    return Value::boolean(is_same == expected);
}

Value is_a(Call& call) {
    vm::require_class(call.runtime, call.argument(0));
    return Value::boolean(vm::is_a(call.runtime, subject_of(call), call.argument(0)));
}

template <bool expected>
Value is_null(Call& call) {
    return Value::boolean(subject_of(call).is_null() == expected);
}

Value is_truthy(Call& call) {
    return Value::boolean(subject_of(call).is_truthy());
}

/// For a `%bucket`, its instance.
vm::Object* freezable(Value value) {
    if (vm::Table* table = vm::as_hash(value)) return table;
    return value.is_object() ? value.as_object() : nullptr;
}

Value freeze_subject(Call& call) {
    if (vm::Object* object = freezable(subject_of(call))) object->traits |= gc::Frozen;
    return vm::retain(subject_of(call));
}

Value is_frozen(Call& call) {
    const vm::Object* object = freezable(subject_of(call));
    return Value::boolean(object == nullptr || object->has(gc::Frozen));
}

vm::Step tap(vm::Task& task) {
    if (task.stage != 0) return task.finish(vm::retain(subject_of(task)));
    task.stage = 1;
    return task.yield({subject_of(task)});
}

enum class Position : std::uint8_t { Bottom, TopUnlessPresent };

template <Position place>
Value add_platter(Call& call) {
    const Value subject = subject_of(call);
    vm::Record* klass = vm::as_record(call.argument(0), Builtin::Class);
    if (klass == nullptr || vm::info_of(*klass).node == nullptr)
        call.reject(0, "a class of the program's");
    if (!subject.is_object()) {
        throw vm::Raise{
            Builtin::FrozenError,
            "cannot add a class to " + call.runtime.phrase(subject) + ": scalars are frozen"};
    }
    // A class must not come to hold an instance: see `gc::Leaf`.
    if (vm::type_of(subject) == Builtin::Class) {
        throw vm::Raise{Builtin::TypeError, "cannot add a platter to a class; use `inherits`"};
    }
    const std::vector<vm::Record*> present = vm::classes_of(call.runtime, subject);
    call.charge(present.size());
    if (place == Position::Bottom || std::ranges::count(present, klass) == 0) {
        vm::Object& object = *subject.as_object();
        call.heap().references.check_store(object, call.argument(0));
        gc::PlatterStack& stack = call.heap().stack_of(object);
        stack.charge.add(call.heap().pool, sizeof(gc::Platter));
        auto& platters = stack.platters;
        gc::Platter& added =
            *platters.emplace(place == Position::Bottom ? platters.end() : platters.begin());
        call.heap().references.hold(object, added.klass, call.argument(0));
        if (vm::info_of(*klass).is_closable && !object.is(gc::Dying))
            call.heap().set_closable(object);
    }
    return vm::retain(subject);
}

Value class_name(Call& call) {
    return call.runtime.make_string(
        vm::info_of(*vm::as_record(call.receiver(), Builtin::Class)).name);
}

constexpr Native of_objects[] = {{"object", 0, 0, make_identity}, {"obj", 0, 0, make_identity}};

constexpr Native of_identities[] = {
    {"==", 1, 1, is_identical<true>},
    {"!=", 1, 1, is_identical<false>},
    {"isa?", 1, 1, is_a},
    {"null?", 0, 0, is_null<true>},
    {"defined?", 0, 0, is_null<false>},
    {"truthy?", 0, 0, is_truthy},
    {"classes", 0, 0, helper_for_subject<Builtin::Classes>},
    {"freeze", 0, 0, freeze_subject},
    {"frozen?", 0, 0, is_frozen},
    {"tap", 0, 0, nullptr, {tap}, Native::Block::Required},
};

constexpr Native of_class_lists[] = {
    {"add", 1, 1, add_platter<Position::Bottom>},
    {"ensure", 1, 1, add_platter<Position::TopUnlessPresent>},
};

constexpr Native of_classes[] = {{"name", 0, 0, class_name}};

}  // namespace

vm::Natives object_helper_methods() {
    return of_objects;
}

vm::Natives identity_methods() {
    return of_identities;
}

vm::Natives classes_methods() {
    return of_class_lists;
}

vm::Natives class_methods() {
    return of_classes;
}

}  // namespace caspian::builtins
