#include "engine/vm/classes.hpp"

#include <algorithm>
#include <ranges>
#include <unordered_set>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "gc/platters.hpp"

namespace caspian::vm {

namespace {

using syntax::NodeKind;

/// Null unless the default is so plain that running it could not be observed.
const syntax::Node* constant_of(const syntax::Function& field_default) {
    if (field_default.body->statements.size() != 1) return nullptr;
    const syntax::Node* node = field_default.body->statements.front().expression;
    if (node->kind == NodeKind::Array || node->kind == NodeKind::Hash) {
        return node->as<syntax::Collection>().items.empty() ? node : nullptr;
    }
    return node->kind <= NodeKind::String ? node : nullptr;
}

Record& record_at(const Record& klass, std::size_t place) {
    return *static_cast<Record*>(klass.holds()[place].as_object());
}

/// Of several defaults for one field, the last takes the place of the first.
void merge_defaults(std::vector<ClassInfo::Default>& defaults) {
    std::unordered_map<const String*, std::size_t> places;
    for (const ClassInfo::Default& added : defaults) {
        defaults[places.try_emplace(added.field, places.size()).first->second] = added;
    }
    defaults.resize(places.size());
}

std::size_t bytes_of(const ClassInfo& info) {
    return info.name.size() + info.lineage.capacity() * sizeof(void*) +
           info.own_methods.size() * ClassInfo::bytes_per_method +
           info.defaults.capacity() * sizeof(ClassInfo::Default);
}

void inherit(Runtime& runtime, ClassInfo& info, Record& klass, std::size_t parents) {
    std::unordered_set<const Record*> seen;
    for (std::size_t place = 0; place < parents; ++place) {
        const ClassInfo& parent = info_of(record_at(klass, place));
        runtime.heap.pool.require(parent.lineage.size() * sizeof(void*));
        for (Record* ancestor : parent.lineage) {
            if (parents == 1 || seen.insert(ancestor).second) info.lineage.push_back(ancestor);
        }
        if (descends_from(parent.base, info.base)) info.base = parent.base;
        info.is_closable |= parent.is_closable;
        info.compares_by_identity &= parent.compares_by_identity;
    }
    for (std::size_t place = parents; place-- > 0;) {
        const auto& inherited = info_of(record_at(klass, place)).defaults;
        runtime.heap.pool.require((info.defaults.size() + inherited.size()) * sizeof inherited[0]);
        info.defaults.insert(info.defaults.end(), inherited.begin(), inherited.end());
    }
}

void add_members(gc::Strings& strings, ClassInfo& info, Record& klass, std::size_t place) {
    const auto add_accessor = [&](const std::string& name, Method::Kind kind, String* field) {
        Method& method = info.own_methods[strings.intern(name)];
        method.kind = kind;
        method.field = field;
    };
    for (const syntax::Class::Field& field : info.node->fields) {
        String* name = strings.intern(field.name);
        if (field.get) add_accessor(field.name, Method::Kind::Getter, name);
        if (field.set) add_accessor(field.name + "=", Method::Kind::Setter, name);
    }
    for (const syntax::Class::Method& written : info.node->methods) {
        const std::string& name = written.function->name;
        Record& function = record_at(klass, place++);
        function.link = &klass;
        info.own_methods[strings.intern(name)] = {
            Method::Kind::Function, written.is_private, {&function}};
        info.is_closable |= name == "on_close";
        info.compares_by_identity &= name != "==" && name != "!=";
    }
    for (const syntax::Class::Field& field : info.node->fields) {
        if (field.default_value == nullptr) continue;
        const syntax::Node* constant = constant_of(*field.default_value);
        Record* function = constant == nullptr ? &record_at(klass, place++) : nullptr;
        if (function != nullptr) function->link = &klass;
        info.defaults.push_back({strings.intern(field.name), constant, function});
    }
}

bool is_leaf(const Record& klass, std::size_t parents) {
    for (std::size_t place = 0; place < klass.count; ++place) {
        const Record& held = record_at(klass, place);
        if (place < parents ? !held.has(gc::Leaf) : held.count != 0) return false;
    }
    return true;
}

}  // namespace

std::vector<const syntax::Function*> member_functions(const syntax::Class& node) {
    std::vector<const syntax::Function*> functions;
    functions.reserve(node.methods.size());
    for (const syntax::Class::Method& method : node.methods) functions.push_back(method.function);
    for (const syntax::Class::Field& field : node.fields) {
        if (field.default_value != nullptr && constant_of(*field.default_value) == nullptr) {
            functions.push_back(field.default_value);
        }
    }
    return functions;
}

void complete_class(Runtime& runtime, Record& klass, Module& module, const syntax::Class& node) {
    auto info = std::make_unique<ClassInfo>();
    info->name = node.name.empty() ? "anonymous" : node.name;
    info->module = &module;
    info->node = &node;
    info->is_abstract = node.is_abstract;
    info->lineage = {&klass};
    inherit(runtime, *info, klass, node.parents.size());
    add_members(runtime.heap.strings, *info, klass, node.parents.size());
    merge_defaults(info->defaults);
    info->charge.add(runtime.heap.pool, bytes_of(*info));
    info->field_hint =
        static_cast<std::uint32_t>(std::max(node.fields.size(), info->defaults.size()));
    info->computes_defaults = std::ranges::any_of(
        info->defaults, [](const ClassInfo::Default& entry) { return entry.function != nullptr; });
    if (is_leaf(klass, node.parents.size())) klass.traits |= gc::Leaf;
    runtime.heap.attach(klass, std::move(info));
}

Record* resolve_class(Runtime& runtime, Value value) {
    if (!value.is_string()) return as_record(value, Builtin::Class);
    const std::optional<Builtin> named = builtin_named(value.as_string()->view());
    return named ? &runtime.builtin_class(*named) : nullptr;
}

std::vector<Record*> classes_of(Runtime& runtime, Value value) {
    const Table* instance = as_instance(value);
    Record* own =
        instance != nullptr ? instance->class_record() : &runtime.builtin_class(type_of(value));
    const gc::PlatterStack* stack =
        value.is_object() ? runtime.heap.find_stack(*value.as_object()) : nullptr;
    if (stack == nullptr) return {own};
    std::vector<Record*> classes;
    for (const gc::Platter& platter : stack->platters) {
        classes.push_back(platter.klass.is_null() ? own : as_record(platter.klass, Builtin::Class));
    }
    return classes;
}

void require_class(Runtime& runtime, Value klass) {
    if (type_of(klass) == Builtin::Class) return;
    if (!klass.is_string()) {
        throw Raise{Builtin::TypeError,
                    "expected a class or the name of one, not " + runtime.phrase(klass)};
    }
    const std::string_view name = klass.as_string()->view();
    if (!name.starts_with("puck.uno/") || builtin_named(name) || name == "puck.uno/boolean") return;
    std::vector<std::string_view> known;
    for (std::size_t type = 0; type < builtin_count; ++type)
        known.push_back(name_of(static_cast<Builtin>(type)));
    const std::optional<std::string> nearest = syntax::nearest_name(name, known);
    throw Raise{Builtin::NameError, "there is no built-in class named " +
                                        builtins::in_quotes(name) +
                                        (nearest ? "; did you mean '" + *nearest + "'?" : "")};
}

bool is_a(Runtime& runtime, Value value, Value klass) {
    const Record* wanted = as_record(klass, Builtin::Class);
    const std::string_view name = klass.is_string() ? klass.as_string()->view() : "";
    const bool is_boolean = value.tag() == Tag::True || value.tag() == Tag::False;
    if (is_boolean && (name == "boolean" || name == "puck.uno/boolean")) return true;
    const std::optional<Builtin> builtin = builtin_named(name);
    if (builtin && as_instance(value) == nullptr && descends_from(type_of(value), *builtin)) {
        return true;
    }
    for (const Record* own : classes_of(runtime, value)) {
        for (const Record* ancestor : info_of(*own).lineage) {
            const ClassInfo& info = info_of(*ancestor);
            if (ancestor == wanted || info.name == name) return true;
            if (builtin && descends_from(info.base, *builtin)) return true;
        }
    }
    return false;
}

bool is_exception(Value value) {
    const Table* instance = as_instance(value);
    return instance != nullptr &&
           descends_from(info_of(*instance->class_record()).base, Builtin::Exception);
}

}  // namespace caspian::vm
