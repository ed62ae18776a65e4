#include "codebase/swap/signatures.hpp"

#include <algorithm>

#include "engine/syntax/describe.hpp"
#include "engine/syntax/walk.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/parameters.hpp"

namespace caspian::swap {

using syntax::Parameter;
using vm::Record;
using vm::Value;

namespace {

std::vector<const Parameter*> parameters_of(const vm::Routine& routine, Parameter::Kind kind) {
    std::vector<const Parameter*> found;
    for (const Parameter& parameter : routine.function.parameters) {
        if (parameter.kind == kind) found.push_back(&parameter);
    }
    return found;
}

bool takes_null(const Parameter& parameter) {
    return parameter.optional || (parameter.default_value != nullptr &&
                                  parameter.default_value->kind == syntax::NodeKind::Null);
}

/// Both are classes or the names of classes.
bool includes(vm::Machine& machine, Value wide, Value narrow) {
    const std::string_view name = wide.is_string() ? wide.as_string()->view() : "";
    if (narrow.is_string() && narrow.as_string()->view() == name) return true;
    const Record* outer = vm::resolve_class(machine, wide);
    const bool is_builtin = outer != nullptr && vm::info_of(*outer).node == nullptr;
    if (is_builtin && vm::info_of(*outer).base == vm::Builtin::Object) return true;
    const Record* inner = vm::resolve_class(machine, narrow);
    if (inner == nullptr) return false;
    const vm::Builtin base = vm::info_of(*inner).base;
    if (name == "boolean" || name == "puck.uno/boolean") {
        return base == vm::Builtin::True || base == vm::Builtin::False;
    }
    if (is_builtin) return vm::descends_from(base, vm::info_of(*outer).base);
    return std::ranges::any_of(vm::info_of(*inner).lineage, [&](const Record* ancestor) {
        return ancestor == outer || vm::info_of(*ancestor).name == name;
    });
}

class Comparison {
public:
    Comparison(vm::Machine& machine, const Replacements& replacements, const vm::Routine& old,
               const vm::Routine& fresh)
        : machine_(machine), replacements_(replacements), old_(old), fresh_(fresh) {}

    std::string fault() const {
        const auto before = parameters_of(old_, Parameter::Kind::Plain);
        const auto after = parameters_of(fresh_, Parameter::Kind::Plain);
        for (std::size_t at = 0; at < before.size(); ++at) {
            std::string found = place_fault(before, after, at);
            if (found.empty()) found = parameter_fault(*before[at], *after[at]);
            if (!found.empty()) return found;
        }
        const auto rest = parameters_of(old_, Parameter::Kind::Rest);
        for (std::size_t at = before.size(); at < after.size(); ++at) {
            if (vm::is_required(*after[at]))
                return "it has a new required parameter " + name(after[at]);
            if (rest.empty()) continue;
            return "the new parameter " + name(after[at]) + " would take an argument of *" +
                   name(rest[0]);
        }
        for (const Parameter::Kind kind : {Parameter::Kind::Rest, Parameter::Kind::NamedRest}) {
            const auto gathering = parameters_of(old_, kind);
            if (gathering.empty() || !parameters_of(fresh_, kind).empty()) continue;
            return std::string("its parameter ") + (kind == Parameter::Kind::Rest ? "*" : "**") +
                   name(gathering[0]) + " is removed";
        }
        if (!needs_block(old_.function) && needs_block(fresh_.function))
            return "it now needs a block";
        return {};
    }

private:
    using Parameters = std::vector<const Parameter*>;

    static std::string name(const Parameter* parameter) { return "$" + parameter->variable->name; }

    static std::string place_fault(const Parameters& before, const Parameters& after,
                                   std::size_t at) {
        const std::string old_name = name(before[at]);
        if (at < after.size() && name(after[at]) == old_name) return {};
        const bool is_kept = std::ranges::count(after, old_name, name) > 0;
        const bool is_new =
            at < after.size() && std::ranges::count(before, name(after[at]), name) == 0;
        if (is_kept && is_new && vm::is_required(*after[at])) {
            return "it has a new required parameter " + name(after[at]);
        }
        if (is_kept) return "its parameter " + old_name + " has moved";
        if (!is_new) return "its parameter " + old_name + " is removed";
        return "its parameter " + old_name + " is renamed to " + name(after[at]) +
               ", and callers may pass it by name";
    }

    std::string parameter_fault(const Parameter& before, const Parameter& after) const {
        if (!vm::is_required(before) && vm::is_required(after)) {
            return "its parameter " + name(&after) + " is now required";
        }
        if (after.required_class == nullptr) return {};
        const std::string narrowed = "the annotation of " + name(&after) + " is narrowed";
        const std::string now = syntax::describe(fresh_.module.source, *after.required_class);
        const Value wide = replacements_.evaluate(fresh_.module, *after.required_class);
        if (before.required_class == nullptr) {
            const bool takes_all = includes(machine_, wide, Value::of(&machine_.name("object")));
            return takes_all ? "" : narrowed + " from any class to " + now;
        }
        if (takes_null(before) && !takes_null(after)) return narrowed + ": it no longer takes null";
        const std::string was = syntax::describe(old_.module.source, *before.required_class);
        const Value narrow = replacements_.evaluate(old_.module, *before.required_class);
        const bool is_safe = wide.is_unbound() || narrow.is_unbound()
                                 ? was == now || !replacements_.imports.empty()
                                 : includes(machine_, wide, narrow);
        return is_safe ? "" : narrowed + " from " + was + " to " + now;
    }

    vm::Machine& machine_;
    const Replacements& replacements_;
    const vm::Routine& old_;
    const vm::Routine& fresh_;
};

/// Looks in the function and in its `do` blocks.
template <class Test>
bool has_node(const syntax::Function& function, Test test) {
    std::vector<const syntax::Node*> pending{&function};
    while (!pending.empty()) {
        const syntax::Node& node = *pending.back();
        pending.pop_back();
        const bool is_apart = node.kind == syntax::NodeKind::Function && &node != &function &&
                              node.as<syntax::Function>().form != syntax::Function::Form::Block;
        if (is_apart) continue;
        if (test(node)) return true;
        syntax::for_each_child(node, [&](const syntax::Node& child) { pending.push_back(&child); });
    }
    return false;
}

}  // namespace

bool needs_block(const syntax::Function& function) {
    const auto yields = [](const syntax::Node& node) {
        return node.kind == syntax::NodeKind::Yield;
    };
    const auto asks = [](const syntax::Node& node) {
        return node.kind == syntax::NodeKind::Function && node.as<syntax::Function>().names_call;
    };
    return function.uses_blocks && has_node(function, yields) && !has_node(function, asks);
}

bool calls_super(const syntax::Function& function) {
    return function.uses_method && has_node(function, [](const syntax::Node& node) {
               return node.kind == syntax::NodeKind::Super;
           });
}

std::string signature_fault(vm::Machine& machine, const Replacements& replacements,
                            const vm::Routine& old, const vm::Routine& fresh) {
    return Comparison(machine, replacements, old, fresh).fault();
}

}  // namespace caspian::swap
