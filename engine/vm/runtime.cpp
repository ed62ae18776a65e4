#include "engine/vm/runtime.hpp"

#include "engine/vm/classes.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/lookup.hpp"
#include "engine/vm/machine.hpp"

namespace caspian::vm {

bool is_same_target(Value left, Value right) {
    if (left.is_object() && right.is_object()) return left.as_object() == right.as_object();
    return !left.is_object() && !right.is_object() && left.scalar_id() != 0 &&
           left.scalar_id() == right.scalar_id();
}

bool is_same_object(Value left, Value right) {
    if (is_same_target(left, right)) return true;
    const Builtin type = type_of(left);
    const Record* one = as_record(left, type);
    const Record* other = as_record(right, type);
    if (one == nullptr || other == nullptr) return false;
    switch (type) {
        case Builtin::Module:
            return &static_cast<Module*>(one->data)->latest() ==
                   &static_cast<Module*>(other->data)->latest();
        case Builtin::Pattern:
            return one->holds()[0].as_string()->equals(*other->holds()[0].as_string()) &&
                   one->holds()[1].as_string()->equals(*other->holds()[1].as_string());
        case Builtin::Identity:
        case Builtin::Bucket:
        case Builtin::VariableHandle: return is_same_target(one->holds()[0], other->holds()[0]);
        default: return is_global(type);
    }
}

Runtime::Runtime(Host& its_host, Options its_options)
    : host(its_host), options(std::move(its_options)) {
    world.arguments = options.arguments;
    world.random_state = options.seed;
    heap.pool.set_limit(options.max_memory);
}

Value Runtime::make_helper(Builtin type, std::initializer_list<Value> holds) {
    Record& helper =
        heap.make_record(static_cast<std::uint8_t>(type), holds.size(), gc::Numbering::Later);
    helper.has_subject =
        holds.size() != 0 && type != Builtin::VariableHandle && type != Builtin::LoopHandle;
    Value* slot = helper.holds();
    for (const Value value : holds) heap.references.hold(helper, *slot++, value);
    return Value::of(&helper);
}

Table& Runtime::make_instance(Builtin type) {
    return heap.make_instance(builtin_class(type), 2);
}

Record& Runtime::builtin_class(Builtin type) {
    Record*& klass = builtin_classes_[static_cast<std::size_t>(type)];
    if (klass != nullptr) return *klass;
    klass = &heap.make_record(static_cast<std::uint8_t>(Builtin::Class), 0, gc::Numbering::Later);
    klass->traits = gc::Leaf | gc::Frozen;
    auto info = std::make_unique<ClassInfo>();
    info->name = name_of(type);
    info->base = type;
    info->is_abstract = !has_instances(type) || type == Builtin::Match;
    info->lineage = {klass};
    if (type != Builtin::Object) {
        const std::vector<Record*>& rest = info_of(builtin_class(parent_of(type))).lineage;
        info->lineage.insert(info->lineage.end(), rest.begin(), rest.end());
    }
    heap.attach(*klass, std::move(info));
    return *klass;
}

bool Runtime::overrides(Value value, std::string_view selector) {
    if (!value.is_object()) return false;
    const bool has_own = value.as_object()->has(gc::HasStack) || as_instance(value) != nullptr ||
                         type_of(value) == Builtin::Classes;
    if (!has_own) return false;
    const Method::Kind kind =
        find_method(machine_of(*this), value, *heap.strings.intern(selector)).kind;
    return kind != Method::Kind::None && kind != Method::Kind::Native;
}

std::string Runtime::class_name(Value value) const {
    const Table* instance = as_instance(value);
    if (instance == nullptr) return std::string(name_of(type_of(value)));
    return info_of(*instance->class_record()).name;
}

std::string Runtime::phrase(Value value) const {
    if (const Record* klass = as_record(value, Builtin::Class)) {
        return "the class " + info_of(*klass).name;
    }
    if (as_instance(value) == nullptr) return std::string(phrase_of(type_of(value)));
    return "an instance of " + class_name(value);
}

std::string Runtime::label(Value value) {
    if (is_exception(value)) return message_of(*this, value);
    if (as_instance(value) != nullptr) return "<" + class_name(value) + ">";
    const Builtin type = type_of(value);
    const std::string kind(name_of(type).substr(name_of(type).find('/') + 1));
    const Record* record = as_record(value, type);
    if (record == nullptr) return "<" + kind + ">";
    switch (type) {
        case Builtin::Class: return "<class " + info_of(*record).name + ">";
        case Builtin::Module:
            return "<module " + static_cast<Module*>(record->data)->source.path() + ">";
        case Builtin::Pattern:
            return "rx(/" + std::string(record->holds()[0].as_string()->view()) + "/" +
                   std::string(record->holds()[1].as_string()->view()) + ")";
        case Builtin::Function:
        case Builtin::Closure: {
            const std::string& name = routine_of(*record).function.name;
            return "<" + kind + (name.empty() ? "" : " " + name) + ">";
        }
        default: return "<" + kind + ">";
    }
}

}  // namespace caspian::vm
