// `resume.objects`: what a restart needs to know of an object and a debugger does not.
#include "engine/vm/classes.hpp"
#include "engine/vm/exceptions.hpp"
#include "gc/platters.hpp"
#include "snapshot/capturer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

using vm::Value;

JsonValue plain_value(Value scalar) {
    switch (scalar.tag()) {
        case vm::Tag::Integer: return scalar.as_integer();
        case vm::Tag::Float: return scalar.as_float();
        case vm::Tag::String: return scalar.as_string()->view();
        case vm::Tag::Null: return nullptr;
        default: return scalar.is_truthy();
    }
}

}  // namespace

/// It has been reached already.
JsonValue Capturer::value(Value held) const {
    if (held.is_unbound()) return {{"absent", true}};
    if (held.is_object() && held.as_object()->has(gc::Scratch)) {
        JsonValue list = {{"list", JsonValue::array()}};
        for (const vm::Reference& item : vm::as_array(held)->slots())
            list["list"].push_back(value(item.value));
        return list;
    }
    const gc::Id id = held.is_object() ? held.as_object()->id : held.scalar_id();
    return id != 0 ? id_text(gc::number_of(id)) : JsonValue{{"value", plain_value(held)}};
}

void Capturer::add_details(vm::Object& object) {
    const vm::Record* klass = vm::as_record(Value::of(&object), vm::Builtin::Class);
    const bool is_builtin = klass != nullptr && vm::info_of(*klass).node == nullptr;
    const bool is_ordinary = object.kind != gc::Kind::Record && !object.is(gc::Closed) &&
                             !object.has(gc::Frozen) && !object.has(gc::HasStack);
    if (is_builtin || is_ordinary) return;
    JsonValue details = {{"id", id_text(gc::number_of(object.id))}};
    if (object.kind == gc::Kind::Record) describe_record(static_cast<vm::Record&>(object), details);
    if (object.has(gc::HasStack)) describe_stack(object, details);
    if (object.has(gc::Frozen)) details["frozen"] = true;
    if (object.is(gc::Closed)) details["closed"] = true;
    details_.push_back(std::move(details));
}

void Capturer::describe_frame(const char* key, vm::Token token, JsonValue& details) {
    if (const vm::Frame* frame = machine_.stack.find(token)) {
        details[key] = static_cast<std::size_t>(frame - activations_.front().frame) - first_listed_;
    }
}

void Capturer::describe_record(vm::Record& record, JsonValue& details) {
    const auto type = static_cast<vm::Builtin>(record.variant);
    details["type"] = name_of(type);
    if (vm::as_function(Value::of(&record)) != nullptr) {
        const vm::Routine& routine = vm::routine_of(record);
        details["form"] = terms::word(terms::forms, routine.function.form);
        details["at"] = place(routine.module, routine.function.anchor);
        for (const auto& [key, member] : terms::function_holds) {
            const std::uint32_t at = routine.layout.*member;
            if (at != vm::no_index) details[key] = value(record.holds()[at]);
        }
        if (routine.is_nested()) describe_frame("home", record.number, details);
        if (routine.function.form == syntax::Function::Form::Block) {
            describe_frame("enclosing", reinterpret_cast<vm::Token>(record.link), details);
        }
        return;
    }
    if (type == vm::Builtin::Class) {
        details["at"] = place(*vm::info_of(record).module, vm::info_of(record).node->anchor);
    } else if (type == vm::Builtin::Module) {
        details["file"] =
            src_key(static_cast<std::uint32_t>(static_cast<vm::Module*>(record.data)->index));
    } else if (type == vm::Builtin::Call) {
        describe_frame("home", record.number, details);
    }
    JsonValue& parts = details["parts"] = JsonValue::array();
    for (const Value held : std::span(record.holds(), record.count)) parts.push_back(value(held));
}

void Capturer::describe_stack(vm::Object& object, JsonValue& details) const {
    const gc::PlatterStack& stack = *machine_.heap.find_stack(object);
    const auto add = [&](JsonValue& to, const char* key, Value held) {
        if (!held.is_null()) to[key] = value(held);
    };
    JsonValue shadow = {{"methods", JsonValue::array()}};
    for (const Value method : stack.shadow_methods) shadow["methods"].push_back(value(method));
    add(shadow, "bucket", stack.shadow_bucket);
    details["shadow"] = std::move(shadow);
    JsonValue& platters = details["platters"] = JsonValue::array();
    for (const gc::Platter& platter : stack.platters) {
        JsonValue& shown = platters.push_back(JsonValue::object());
        add(shown, "added", platter.klass);
        add(shown, "bucket", platter.bucket);
    }
    const auto* trace = static_cast<const vm::Trace*>(stack.note.get());
    if (trace == nullptr) return;
    details["omitted"] = trace->omitted;
    JsonValue& lines = details["trace"] = JsonValue::array();
    for (const vm::Trace::Line& line : trace->lines) {
        JsonValue& shown = lines.push_back({{"function", line.function}});
        if (line.place) shown["at"] = place(*machine_.modules[line.place->module], line.place->at);
    }
}

}  // namespace caspian::snapshot
