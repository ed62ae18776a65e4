// `objects` and `references`: everything that the frames reach, through the collector's own edge
// visitor, in ID order.
#include <algorithm>

#include "engine/vm/classes.hpp"
#include "gc/platters.hpp"
#include "snapshot/capturer.hpp"

namespace caspian::snapshot {

namespace {

using vm::Value;

Id id_of(Value value) {
    if (value.is_unbound()) return no_id;
    return gc::number_of(value.is_object() ? value.as_object()->id : value.scalar_id());
}

void add_hold(std::vector<Id>& holds, Value value) {
    if (id_of(value) != no_id) holds.push_back(id_of(value));
}

bool is_function(vm::Object& object) {
    return vm::as_function(Value::of(&object)) != nullptr;
}

}  // namespace

Id Capturer::reach(Value& slot) {
    if (slot.is_object()) return reach(*slot.as_object());
    if (id_of(slot) != no_id) found_.push_back({slot.scalar_id(), &slot, 0, Found::Kind::Scalar});
    return id_of(slot);
}

Id Capturer::reach(vm::Object& object) {
    if (!object.is(gc::Seen)) {
        machine_.heap.references.number(Value::of(&object));
        object.marks |= gc::Seen;
        seen_.push_back(&object);
        found_.push_back({object.id, &object, 0, Found::Kind::Object});
    }
    return gc::number_of(object.id);
}

Id Capturer::reach_variable(vm::Reference& variable) {
    reach(variable.value);
    if (variable.is_captured()) return reach(*variable.cell());
    found_.push_back({variable.id, &variable, 0, Found::Kind::Variable});
    return gc::number_of(variable.id);
}

void Capturer::reach_everything() {
    for (std::size_t next = 0; next < seen_.size(); ++next) {
        vm::Object& object = *seen_[next];
        if (object.kind == gc::Kind::Cell) static_cast<gc::Cell&>(object).own.id = object.id;
        machine_.heap.for_each_slot(object, [&](Value& slot, vm::Reference* reference) {
            if (reference != nullptr && object.kind != gc::Kind::Cell) {
                const auto index =
                    object.kind == gc::Kind::Array
                        ? reference - static_cast<vm::Array&>(object).elements
                        : (reinterpret_cast<char*>(reference) -
                           reinterpret_cast<char*>(static_cast<vm::Table&>(object).entries)) /
                              static_cast<std::ptrdiff_t>(sizeof(gc::Entry));
                found_.push_back({reference->id, &object, static_cast<std::uint32_t>(index),
                                  Found::Kind::Element});
            }
            reach(slot);
            return true;
        });
        if (object.kind == gc::Kind::Instance) reach(static_cast<vm::Table&>(object).klass);
    }
    for (vm::Object* object : seen_) object->unmark(gc::Seen);
}

/// Platters draw their IDs here, so in order of object ID and then top down.
void Capturer::add_objects() {
    std::ranges::stable_sort(found_, {}, &Found::id);
    const auto is_same = [](const Found& one, const Found& other) { return one.id == other.id; };
    found_.erase(std::unique(found_.begin(), found_.end(), is_same), found_.end());
    image_.reserve(found_.size());

    std::vector<std::pair<gc::Id, gc::Id>> platter_ids;
    platter_ids.reserve(found_.size());
    auto known = machine_.platter_ids.cbegin();
    for (const Found& found : found_) {
        while (known != machine_.platter_ids.cend() && known->first < found.id) ++known;
        gc::Id platter =
            known != machine_.platter_ids.cend() && known->first == found.id ? known->second : 0;
        const Id id = gc::number_of(found.id);
        switch (found.kind) {
            case Found::Kind::Variable:
                image_.add_variable(id, id_of(static_cast<vm::Reference*>(found.place)->value));
                add_platter(platter, builtin_class::variable);
                break;
            case Found::Kind::Element:
                add_element(found);
                add_platter(platter, builtin_class::element);
                break;
            case Found::Kind::Scalar:
                add_scalar(id, *static_cast<Value*>(found.place));
                add_platter(platter, class_id(vm::type_of(*static_cast<Value*>(found.place))));
                break;
            case Found::Kind::Object:
                add_object(*static_cast<vm::Object*>(found.place), platter);
                break;
        }
        platter_ids.emplace_back(found.id, platter);
    }
    machine_.platter_ids = std::move(platter_ids);
}

void Capturer::add_scalar(Id id, Value value) {
    switch (value.tag()) {
        case vm::Tag::Integer: return image_.add_integer(id, value.as_integer());
        case vm::Tag::Float: return image_.add_double(id, value.as_float());
        case vm::Tag::String: return image_.add_string(id, value.as_string()->view());
        case vm::Tag::Null: return image_.add_null(id);
        default: return image_.add_boolean(id, value.is_truthy());
    }
}

void Capturer::add_element(const Found& found) {
    auto& holder = *static_cast<vm::Object*>(found.place);
    const Id id = gc::number_of(found.id);
    const Id parent = gc::number_of(holder.id);
    if (holder.kind == gc::Kind::Array) {
        return image_.add_array_element(id, parent, found.index,
                                        id_of(static_cast<vm::Array&>(holder).at(found.index)));
    }
    const gc::Entry& entry = static_cast<vm::Table&>(holder).entries[found.index];
    image_.add_element(id, parent, entry.key->view(), id_of(entry.element.value));
}

void Capturer::add_object(vm::Object& object, gc::Id& own_platter) {
    const Id id = gc::number_of(object.id);
    if (is_resumable_) add_details(object);
    switch (object.kind) {
        case gc::Kind::Cell:
            image_.add_variable(id, id_of(static_cast<gc::Cell&>(object).location->value));
            return add_platter(own_platter, builtin_class::variable);
        case gc::Kind::Array:
            image_.add_array(id);
            for (const vm::Reference& element : static_cast<vm::Array&>(object).slots()) {
                image_.add_array_entry(gc::number_of(element.id));
            }
            break;
        case gc::Kind::Hash:
        case gc::Kind::Instance:
            object.kind == gc::Kind::Hash ? image_.add_hash(id) : image_.add_other(id);
            for (const gc::Entry& entry : static_cast<vm::Table&>(object).slots()) {
                if (entry.key != nullptr)
                    image_.add_entry(entry.key->view(), gc::number_of(entry.element.id));
            }
            break;
        case gc::Kind::Record:
            image_.add_other(id);
            if (!is_function(object)) break;
            const auto& function = static_cast<vm::Record&>(object);
            const vm::Routine& routine = vm::routine_of(function);
            const Value* cell = function.holds() + routine.layout.captures;
            for (const syntax::Variable* captured : routine.function.captures) {
                image_.add_entry(captured->name, id_of(*cell++));
            }
    }
    add_platters(object, own_platter);
}

void Capturer::add_platters(vm::Object& object, gc::Id& own_platter) {
    std::vector<Id> holds;
    gc::PlatterStack* stack = machine_.heap.find_stack(object);
    if (stack == nullptr) return add_own_platter(object, own_platter, holds);
    for (const Value method : stack->shadow_methods) add_hold(holds, method);
    add_hold(holds, stack->shadow_bucket);
    if (!holds.empty()) image_.set_shadow_holds(holds);
    for (gc::Platter& platter : stack->platters) {
        holds.clear();
        add_hold(holds, platter.klass);
        add_hold(holds, platter.bucket);
        if (platter.klass.is_null()) {
            add_own_platter(object, own_platter, holds);
            continue;
        }
        add_platter(platter.id,
                    image_.intern_class(
                        vm::info_of(*vm::as_record(platter.klass, vm::Builtin::Class)).name));
        image_.set_holds(holds);
    }
}

void Capturer::add_own_platter(vm::Object& object, gc::Id& id, std::vector<Id>& holds) {
    const Value value = Value::of(&object);
    if (const vm::Table* instance = vm::as_instance(value)) {
        add_platter(id, image_.intern_class(vm::info_of(*instance->class_record()).name));
        holds.insert(holds.begin(), id_of(instance->klass));
    } else {
        add_platter(id, class_id(vm::type_of(value)));
    }
    if (object.kind == gc::Kind::Record) {
        const auto& record = static_cast<vm::Record&>(object);
        std::uint32_t count = record.count;
        if (is_function(object)) {
            const vm::Routine& routine = vm::routine_of(record);
            const std::string& name = routine.function.name;
            count = routine.layout.captures;
            image_.set_origin({name.empty() ? std::nullopt : std::optional<std::string_view>(name),
                               src_of(routine.module, routine.function.anchor)});
        } else if (vm::type_of(value) == vm::Builtin::Class) {
            const vm::ClassInfo& info = vm::info_of(record);
            image_.set_origin(
                {info.name, info.node != nullptr
                                ? std::optional(src_of(*info.module, info.node->anchor))
                                : std::nullopt});
        }
        for (const Value held : std::span(record.holds(), count)) add_hold(holds, held);
    }
    if (!holds.empty()) image_.set_holds(holds);
}

void Capturer::add_platter(gc::Id& id, ClassId class_id) {
    if (id == 0) id = machine_.heap.references.sequence().draw();
    image_.add_platter(gc::number_of(id), class_id);
}

ClassId Capturer::class_id(vm::Builtin type) {
    std::optional<ClassId>& id = class_ids_[static_cast<std::size_t>(type)];
    if (!id) id = image_.intern_class(name_of(type));
    return *id;
}

}  // namespace caspian::snapshot
