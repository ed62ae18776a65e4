#include "cli/dap/debugger/members.hpp"

#include "cli/dap/debugger/frames.hpp"
#include "cli/text.hpp"
#include "engine/builtins/builtins.hpp"
#include "engine/vm/classes.hpp"
#include "gc/platters.hpp"
#include "snapshot/notation.hpp"

namespace caspian::cli::dap {

namespace {

using vm::Value;

constexpr std::size_t longest_preview = 100;

std::string brief(vm::Machine& machine, Value value) {
    if (value.is_string()) return snapshot::string_literal(value.as_string()->view());
    return snapshot::printable(builtins::brief_text(machine, value, longest_preview),
                               2 * longest_preview);
}

std::string short_class_name(std::string name) {
    constexpr std::string_view prefix = "puck.uno/";
    if (name.starts_with(prefix)) name.erase(0, prefix.size());
    return name;
}

std::string added_class_name(const gc::Platter& platter) {
    return vm::info_of(*vm::as_record(platter.klass, vm::Builtin::Class)).name;
}

}  // namespace

Member variable_member(const std::string& name, vm::Reference& variable) {
    return {"$" + name, variable.value, gc::number_of(gc::References::id_of(variable)), "$" + name};
}

std::string preview_of(vm::Machine& machine, Value value, std::size_t longest_string) {
    if (value.is_string()) {
        return snapshot::string_literal(value.as_string()->view(), longest_string);
    }
    const vm::Table* instance = vm::as_instance(value);
    if (instance == nullptr) return brief(machine, value);
    std::string fields;
    for (const gc::Entry& entry : instance->slots()) {
        if (entry.key == nullptr) continue;
        if (fields.size() > longest_preview) {
            fields += ", ...";
            break;
        }
        fields += concat(fields.empty() ? " @" : ", @", snapshot::printable(entry.key->view()),
                         ": ", brief(machine, entry.element.value));
    }
    return concat("<", type_name(machine, value), fields, ">");
}

std::string type_name(vm::Machine& machine, Value value) {
    std::string own = short_class_name(machine.class_name(value));
    if (!value.is_object() || !value.as_object()->has(gc::HasStack)) return own;
    std::string names;
    for (const gc::Platter& platter : machine.heap.find_stack(*value.as_object())->platters) {
        if (!names.empty()) names += '+';
        names += platter.klass.is_null() ? own : added_class_name(platter);
    }
    return names;
}

std::size_t element_count(Value value) {
    if (const vm::Array* array = vm::as_array(value)) return array->size;
    const vm::Table* hash = vm::as_hash(value);
    return hash != nullptr ? hash->size : 0;
}

std::vector<Member> elements_of(Value value, std::size_t first, std::size_t count) {
    std::vector<Member> members;
    if (const vm::Array* array = vm::as_array(value)) {
        for (std::size_t at = first; at < array->size && members.size() < count; ++at) {
            const std::string name = concat("[", std::to_string(at), "]");
            members.push_back({name, array->at(at), gc::number_of(array->elements[at].id), name});
        }
    } else if (const vm::Table* hash = vm::as_hash(value)) {
        std::size_t passed = 0;
        for (const gc::Entry& entry : hash->slots()) {
            if (members.size() == count) break;
            if (entry.key == nullptr || passed++ < first) continue;
            // In full, as a client names a member when it asks to watch it.
            const std::string literal =
                snapshot::string_literal(entry.key->view(), entry.key->size);
            const std::string word = snapshot::key_literal(entry.key->view());
            members.push_back({word == entry.key->view() ? word : literal, entry.element.value,
                               gc::number_of(entry.element.id), concat("[", literal, "]")});
        }
    }
    return members;
}

std::vector<Member> parts_of(vm::Machine& machine, Value value) {
    std::vector<Member> members;
    if (!value.is_object()) return members;
    const auto add_variable = [&](const std::string& name, vm::Reference& variable) {
        members.push_back(variable_member(name, variable));
        members.back().step.clear();
    };
    if (const vm::Table* instance = vm::as_instance(value)) {
        for (const gc::Entry& entry : instance->slots()) {
            if (entry.key == nullptr) continue;
            members.push_back({concat("@", entry.key->view()), entry.element.value,
                               gc::number_of(entry.element.id)});
        }
    } else if (const vm::Record* function = vm::as_function(value)) {
        for_each_capture(*function, add_variable);
    } else if (const vm::Record* module = vm::as_record(value, vm::Builtin::Module)) {
        for_each_definition(*static_cast<vm::Module*>(module->data), add_variable);
    }
    const gc::PlatterStack* stack = machine.heap.find_stack(*value.as_object());
    if (stack == nullptr) return members;
    if (!stack->shadow_bucket.is_null()) {
        members.push_back({"%platter of the shadow", stack->shadow_bucket});
    }
    for (const gc::Platter& platter : stack->platters) {
        if (platter.bucket.is_null()) continue;
        const std::string owner =
            platter.klass.is_null() ? machine.class_name(value) : added_class_name(platter);
        members.push_back({"%platter of " + owner, platter.bucket});
    }
    return members;
}

}  // namespace caspian::cli::dap
