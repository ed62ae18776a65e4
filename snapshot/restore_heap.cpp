// Scalars, containers and variables. Binding them rebuilds the inverse index, as any write does.
#include "engine/vm/classes.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/restorer.hpp"

namespace caspian::snapshot {

using vm::Value;

void Restorer::adopt(Row row, vm::Object& object) {
    object.id = gc::id_from(image_.objects()[row].id);
    made_[row] = Value::of(&object);
    objects_.push_back(&object);
}

/// Classes come before their instances, and after their methods and parents.
void Restorer::make_objects() {
    for (const auto& [row, details] : details_) {
        if (details.find("type")) make_record(row, details);
    }
    for (const auto& [row, details] : details_) {
        if (vm::Record* klass = vm::as_record(made_[row], vm::Builtin::Class))
            complete_class(*klass, details);
    }
    for (Row row = 0; row < made_.size(); ++row) {
        const Object& object = image_.objects()[row];
        if (object.is_scalar()) make_scalar(row);
        if (object.has_entries() && made_[row].is_unbound()) make_container(row);
    }
}

void Restorer::make_scalar(Row row) {
    const Object& object = image_.objects()[row];
    Value& value = made_[row];
    switch (object.kind) {
        case Kind::Integer: value = Value::integer(object.integer()); break;
        case Kind::Double: value = Value::real(object.real()); break;
        case Kind::String: value = machine_.make_string(image_.text(object.string())); break;
        case Kind::Null: value = Value::null(); break;
        default: value = Value::boolean(object.kind == Kind::True);
    }
    value.meta |= gc::id_from(object.id);
}

const Platter& Restorer::own_platter(Row row) const {
    const std::span<const Platter> platters = image_.platters(image_.objects()[row]);
    if (platters.size() == 1) return platters.front();
    const auto details = details_.find(row);
    if (details != details_.end() && details->second.find("platters")) {
        const Field listed = details->second["platters"];
        for (std::size_t at = 0; at < platters.size(); ++at) {
            if (!listed.item(at).find("added")) return platters[at];
        }
    }
    throw Invalid(object_path(image_.objects()[row].id) + ".stack",
                  "resume.objects does not say which of these platters were added");
}

void Restorer::make_container(Row row) {
    gc::Heap& heap = machine_.heap;
    const Object& object = image_.objects()[row];
    const std::size_t size = image_.entries(object).size();
    if (object.kind == Kind::Array) return adopt(row, heap.make_array(size, gc::Numbering::Later));
    if (object.kind == Kind::Hash) return adopt(row, heap.make_hash(size, gc::Numbering::Later));

    const Platter& platter = own_platter(row);
    const std::span<const Id> holds = image_.holds(platter);
    vm::Record* klass =
        holds.empty() ? nullptr : vm::as_record(made_[image_.row_of(holds[0])], vm::Builtin::Class);
    if (klass == nullptr || !vm::has_instances(vm::info_of(*klass).base) ||
        vm::info_of(*klass).name != image_.class_name(platter.class_id)) {
        throw Invalid(object_path(object.id) + ".stack" + id_step(platter.id),
                      "expected an instance whose platter holds its class first, or an object that "
                      "resume.objects describes");
    }
    vm::Table& instance = heap.make_instance(*klass, size, gc::Numbering::Later);
    if (vm::info_of(*klass).is_closable) heap.set_closable(instance);
    adopt(row, instance);
}

void Restorer::fill_objects() {
    for (Row row = 0; row < made_.size(); ++row) {
        const Object& record = image_.objects()[row];
        if (record.has_entries() && made_[row].as_object()->kind != gc::Kind::Record) {
            fill_container(record, *made_[row].as_object());
        }
    }
    for (const auto& [row, details] : details_) apply_details(row, details);
}

void Restorer::fill_container(const Object& record, vm::Object& object) {
    gc::Heap& heap = machine_.heap;
    const std::span<const Entry> entries = image_.entries(record);
    vm::Array* array = vm::as_array(Value::of(&object));
    if (array != nullptr) gc::reserve(heap, *array, entries.size());
    Id previous = no_id;
    for (const Entry& entry : entries) {
        const Object& element = image_.at(entry.id);
        if (element.kind != Kind::Element) {
            throw Invalid(object_path(record.id) + ".bucket",
                          "it lists " + std::to_string(entry.id) + ", which is no element");
        }
        // A loop over a hash finds its place by ID.
        if (array == nullptr && std::exchange(previous, entry.id) > entry.id) {
            throw Invalid(object_path(record.id) + ".bucket" + member_step(image_.text(entry.key)),
                          "keys must be in the order of their elements' IDs");
        }
        vm::Reference* slot = nullptr;
        if (array != nullptr) {
            slot = &array->elements[array->size++];
        } else {
            const std::string_view name = image_.text(entry.key);
            const vm::Held key(heap, object.kind == gc::Kind::Instance
                                         ? vm::retain(Value::of(&machine_.name(name)))
                                         : machine_.make_string(name));
            slot = &gc::add_entry(heap, static_cast<vm::Table&>(object), *key.get().as_string())
                        .element;
        }
        references_.restore(object, *slot, gc::id_from(entry.id), target_of(element));
    }
}

Row Restorer::row_of(const Field& id) const {
    const Row row = image_.row_of(std::min(id.digits(), id_limit));
    id.require(row != no_row, "objects has no such ID");
    return row;
}

vm::Object& Restorer::object_at(const Field& id) {
    const Row row = row_of(id);
    if (image_.objects()[row].kind == Kind::Variable) return cell(row);
    id.require(made_[row].is_object(), "expected an object that is no scalar or element");
    return *made_[row].as_object();
}

std::optional<Value> Restorer::program_value(Row row) const {
    const Value value = made_[row];
    const vm::Record* function = vm::as_function(value);
    const bool is_method = function != nullptr && vm::routine_of(*function).function.has_receiver();
    if (image_.objects()[row].is_reference() || value.is_unbound() || is_method)
        return std::nullopt;
    return value;
}

Value Restorer::target_of(const Object& reference) const {
    if (reference.target() == no_id) return Value::unbound();
    const std::optional<Value> target = program_value(image_.row_of(reference.target()));
    if (!target)
        throw Invalid(reference_path(reference.id), "a reference cannot point at a method");
    return *target;
}

Value Restorer::value(const Field& written) {
    if (written.json().is(JsonType::String)) {
        const std::optional<Value> found = program_value(row_of(written));
        if (!found) written.fail("expected a value, not a reference or a method");
        return *found;
    }
    const Field scalar = written["value"];
    const JsonValue& json = scalar.json();
    if (json.is(JsonType::Null)) return Value::null();
    if (json.is(JsonType::Boolean)) return Value::boolean(json.boolean());
    if (json.is(JsonType::Number)) {
        if (const auto* whole = std::get_if<std::int64_t>(&json.number()))
            return Value::integer(*whole);
        return Value::real(
            std::visit([](auto number) { return static_cast<double>(number); }, json.number()));
    }
    scalar.require(json.is(JsonType::String), "expected a scalar");
    return texts_.emplace_back(machine_.make_string(scalar.text()));
}

/// A variable starts outside any frame, and moves into one if that claims it.
gc::Cell& Restorer::cell(Row row) {
    if (made_[row].is_unbound()) {
        const Object& variable = image_.objects()[row];
        gc::Cell& made = machine_.heap.make_cell();
        adopt(row, made);
        references_.restore(made, made.own, made.id, target_of(variable));
    }
    return *static_cast<gc::Cell*>(made_[row].as_object());
}

const char* Restorer::claim_variable(vm::Reference& slot, const syntax::Variable& variable, Id id) {
    const Row row = image_.row_of(std::min(id, id_limit));
    if (row == no_row || image_.objects()[row].kind != Kind::Variable || claimed_[row]) {
        return "expected a variable that is in no other scope";
    }
    claimed_[row] = true;
    gc::References::restore(slot, gc::id_from(id), target_of(image_.objects()[row]));
    if (made_[row].is_unbound()) return nullptr;
    // Compiled code does not look for a cell where the source can make none.
    if (!variable.has_handle && (!variable.captured || cell(row).has(gc::Frozen))) {
        return "nothing in the source could have captured or frozen this variable";
    }
    gc::Cell& captured = cell(row);
    references_.unhold(captured, captured.own.value);
    gc::References::capture(slot, captured);
    vm::retain(made_[row]);
    return nullptr;
}

}  // namespace caspian::snapshot
