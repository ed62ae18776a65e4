#include "engine/vm/call_errors.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "engine/syntax/describe.hpp"
#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/lookup.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

using syntax::NodeKind;

/// Names from Ruby, Python and JavaScript, and ours for the same thing.
constexpr std::array<std::pair<std::string_view, std::string_view>, 36> habits{{
    {"to_s", "to_string"},     {"toString", "to_string"}, {"to_i", "to_integer"},
    {"to_i", "to_number"},     {"to_f", "to_number"},     {"upcase", "upper"},
    {"downcase", "lower"},     {"toUpperCase", "upper"},  {"toLowerCase", "lower"},
    {"trim", "strip"},         {"lstrip", "left_strip"},  {"rstrip", "right_strip"},
    {"gsub", "replace"},       {"sub", "replace"},        {"len", "length"},
    {"count", "length"},       {"size", "length"},        {"append", "push"},
    {"select", "keep"},        {"filter", "keep"},        {"find", "find_first"},
    {"inject", "reduce"},      {"collect", "map"},        {"uniq", "unique"},
    {"forEach", "each"},       {"index", "index_of"},     {"key?", "has_key?"},
    {"include?", "has_key?"},  {"items", "each"},         {"sqrt", "square_root"},
    {"ceil", "ceiling"},       {"ljust", "left_justify"}, {"rjust", "right_justify"},
    {"contains", "includes?"}, {"delete_at", "remove"},   {"delete", "remove"},
}};

std::string quoted(std::string_view name) {
    return "`" + std::string(name) + "`";
}

/// The call or assignment that the top frame is making; null inside a built-in.
const syntax::Node* current_node(const Machine& machine) {
    const Frame& frame = *machine.stack.top;
    return frame.is(Code::Kind::Function) ? frame.code->site_of(frame.pc).node : nullptr;
}

/// `$crew is null`, or empty if the receiver has no expression worth naming.
std::string culprit(Machine& machine, Value receiver) {
    const syntax::Node* node = current_node(machine);
    if (node == nullptr) return {};
    if (node->kind == NodeKind::Assign) {
        node = node->as<syntax::Assign>().target;
    } else if (node->kind == NodeKind::Send || node->kind == NodeKind::Invoke) {
        node = node->as<syntax::Call>().receiver;
    } else {
        return {};
    }
    if (node->kind <= NodeKind::Hash || is_global(type_of(receiver))) return {};
    std::string text = describe(machine.stack.top->code->routine->module.source, *node);
    if (node->kind == NodeKind::Variable && text.starts_with('&')) text[0] = '$';
    return text + " is " + machine.phrase(receiver);
}

bool declares(const Table& instance, std::string_view field) {
    return std::ranges::any_of(info_of(*instance.class_record()).lineage, [&](const Record* klass) {
        const syntax::Class* node = info_of(*klass).node;
        return node != nullptr &&
               std::ranges::count(node->fields, field, &syntax::Class::Field::name) > 0;
    });
}

std::string advice(Machine& machine, Value receiver, std::string_view selector) {
    const std::vector<std::string_view> known = selectors_of(machine, receiver);
    for (const auto& [habit, ours] : habits) {
        if (habit == selector && std::ranges::binary_search(known, ours)) {
            return "; did you mean " + quoted(ours) + "?";
        }
    }
    if (selector == "nil?" || selector == "null?") return "; write `.object.null?` or `== null`";
    if (selector == "is_a?" || selector == "isa?") return "; write `.object.isa?`";
    if (selector == "each_with_index")
        return "; write `.each do ($item) as $loop`, and use `$loop.index`";
    if (receiver.is_string() && (selector == "[]=" || selector == "<+" || selector == "push")) {
        return "; strings are immutable, so build a new one, as with `+=`";
    }
    const bool sets = selector.ends_with('=');
    const std::string field(sets ? selector.substr(0, selector.size() - 1) : selector);
    const Table* instance = as_instance(receiver);
    if (instance != nullptr &&
        (gc::find(machine.heap, *instance, field) != nullptr || declares(*instance, field))) {
        return "; to reach @" + field + " from outside, declare `field :" + field +
               (sets ? ", set: true`" : ", get: true`");
    }
    const Table* hash = as_hash(receiver);
    if (hash != nullptr && gc::find(machine.heap, *hash, field) != nullptr) {
        return "; for its key, write ['" + field + "']";
    }
    const bool is_word = selector.front() == '_' || (selector.front() | 0x20) >= 'a';
    const auto nearest = is_word ? syntax::nearest_name(selector, known) : std::nullopt;
    return nearest && !receiver.is_null() ? "; did you mean " + quoted(*nearest) + "?" : "";
}

std::string arguments_text(std::size_t count) {
    return std::to_string(count) + (count == 1 ? " argument" : " arguments");
}

}  // namespace

Raise no_such_method(Machine& machine, Value receiver, const String& selector) {
    const std::string_view name = selector.view();
    if (receiver.is_null() && (name.starts_with("flavor") || name.starts_with("flavour"))) {
        return {Builtin::NotProvidedError, "null flavours are not provided by this engine"};
    }
    if (is_global(type_of(receiver)) && name.starts_with("role")) {
        return {Builtin::NotProvidedError,
                "roles beyond user and stdlib are not provided by this engine"};
    }
    const std::string who = culprit(machine, receiver);
    return {Builtin::MethodError, (who.empty() ? machine.phrase(receiver) : who + ", which") +
                                      " has no method " + quoted(selector.view()) +
                                      advice(machine, receiver, selector.view())};
}

Raise not_callable(Machine& machine, Value callee) {
    const syntax::Node* node = current_node(machine);
    if (node != nullptr && node->kind == NodeKind::Yield) {
        return {Builtin::ArgumentError, "`yield` has nothing to call: no block was given"};
    }
    const std::string who = culprit(machine, callee);
    return {Builtin::MethodError,
            (who.empty() ? machine.phrase(callee) : who + ", which") + " cannot be called" +
                (type_of(callee) == Builtin::Class ? "; to make an instance, use `.new`" : "")};
}

Raise private_method(Machine& machine, Value receiver, const String& selector) {
    return {Builtin::MethodError, quoted(selector.view()) + " is a private method of " +
                                      machine.class_name(receiver) +
                                      ", so it can be sent only to %self"};
}

Raise no_super_method(const String& selector) {
    return {Builtin::MethodError,
            "`super` found no method " + quoted(selector.view()) + " in the parents of this class"};
}

Raise wrong_count(std::string_view callee, std::size_t least, std::size_t most, std::size_t given) {
    std::string expected = arguments_text(most);
    if (most == SIZE_MAX) {
        expected = "at least " + arguments_text(least);
    } else if (least != most) {
        expected = std::to_string(least) + " to " + std::to_string(most) + " arguments";
    }
    return {Builtin::ArgumentError,
            quoted(callee) + " takes " + expected + ", but was given " + std::to_string(given)};
}

Raise unknown_argument(std::string_view callee, const String& name,
                       const std::vector<std::string_view>& known) {
    constexpr std::size_t longest_shown = 200;
    const auto nearest = syntax::nearest_name(name.view(), known);
    return {Builtin::ArgumentError,
            quoted(callee) + " has no parameter named " +
                quoted(syntax::utf8::clip(name.view(), longest_shown)) +
                (nearest ? "; did you mean " + quoted(*nearest) + "?" : "")};
}

Raise takes_no_block(std::string_view callee) {
    return {Builtin::ArgumentError, quoted(callee) + " takes no block"};
}

Raise unbound_name(std::string_view name) {
    return {Builtin::NameError,
            "$" + std::string(name) + " has no value here: its assignment has not run yet"};
}

}  // namespace caspian::vm
