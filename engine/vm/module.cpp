#include "engine/vm/module.hpp"

#include <algorithm>
#include <utility>

#include "engine/interface/declarations.hpp"
#include "engine/syntax/parse.hpp"
#include "engine/vm/engine.hpp"

namespace caspian::vm {

namespace {

using FunctionForm = syntax::Function::Form;

void throw_any(const syntax::Source& source, const std::vector<syntax::Diagnostic>& errors) {
    if (errors.empty()) return;
    SyntaxFailure failure{errors.front().message, {}};
    for (const syntax::Diagnostic& error : errors) failure.report += format(source, error);
    throw failure;  // NOLINT(misc-throw-by-value-catch-by-reference)
}

syntax::Tree parse_or_throw(const syntax::Source& source, const syntax::EarlierNames* earlier) {
    syntax::Parsed parsed = syntax::parse(source, earlier);
    throw_any(source, parsed.errors);
    return std::move(parsed.tree);
}

Builtin type_for(const syntax::Function& function) {
    if (function.is_block()) return Builtin::Block;
    return function.form == FunctionForm::Closure ? Builtin::Closure : Builtin::Function;
}

}  // namespace

Routine::Routine(Module& its_module, const syntax::Function& its_function)
    : module(its_module), function(its_function), type(type_for(its_function)) {
    const auto place = [&](bool present) { return present ? layout.count++ : no_index; };
    layout.subject = place(is_nested() && (function.uses_self || function.uses_own_function));
    layout.owner = place(is_nested() && function.uses_method);
    layout.blocks = place(function.form == FunctionForm::Block && function.uses_blocks);
    layout.next = place(function.is_block() && function.call->blocks.back() != &function);
    layout.passes =
        place(function.is_block() && (function.body->handle != nullptr || function.sections.any()));
    layout.captures = layout.count;
    layout.count += static_cast<std::uint32_t>(function.captures.size());
}

std::string Routine::name() const {
    if (function.form == FunctionForm::File) return "top level";
    if (function.form == FunctionForm::FieldDefault) return "field default";
    if (function.is_block()) return "block";
    if (!function.name.empty()) return function.name;
    return function.form == FunctionForm::Closure ? "closure" : "function";
}

Module::Module(std::size_t its_index, std::string path, std::string text,
               std::optional<syntax::EarlierNames> its_earlier)
    : index(its_index),
      source(std::move(path), std::move(text)),
      earlier(std::move(its_earlier)),
      tree(parse_or_throw(source, earlier ? &*earlier : nullptr)) {
    for (const syntax::Variable* definition : tree.definitions) {
        places_.emplace(definition->name, definitions.size());
        definitions.push_back(std::make_shared<Reference>(Reference{Value::unbound(), 0}));
    }
    for (const syntax::Class* klass : tree.classes) {
        for (const auto& method : klass->methods)
            selectors_.try_emplace(method.function->name, false);
        for (const syntax::Class::Field& field : klass->fields) {
            if (field.get) selectors_[field.name] = true;
            if (field.set) selectors_[field.name + "="] = true;
        }
    }
    imports_ = std::ranges::any_of(
        tree.nodes, [](const auto& node) { return node->kind == syntax::NodeKind::Import; });
    if (tree.interfaces.empty()) return;
    interfaces = std::make_shared<interface::Declarations>(source, tree);
    throw_any(source, interfaces->errors);
}

void Module::require_exports() const {
    if (interfaces) throw_any(source, interfaces->unmet);
}

bool Module::has_accessor(const std::string& selector) const {
    const auto found = selectors_.find(selector);
    return found != selectors_.end() && found->second;
}

bool Module::may_be_accessor(const std::string& selector) const {
    return has_accessor(selector) || ((imports_ || earlier) && !selectors_.contains(selector));
}

void Module::drop_code(std::vector<std::unique_ptr<Code>>& dropped) {
    for (auto& [function, compiled] : routines_) {
        compiled.entries = {};
        for (std::unique_ptr<Code>& code : compiled.codes) {
            if (code) dropped.push_back(std::move(code));
        }
    }
}

std::optional<std::size_t> Module::find_definition(std::string_view name) const {
    const auto found = places_.find(name);
    return found != places_.end() ? std::optional(found->second) : std::nullopt;
}

Module* Module::newest_after() const {
    Module* version = successor;
    while (version->successor != nullptr) version = version->successor;
    return version;
}

void Module::follow(Module& old) {
    predecessor = &old;
    old.successor = this;
}

void Module::unlink() {
    successor->predecessor = predecessor;
    if (predecessor != nullptr) predecessor->successor = successor;
}

Routine& Module::routine(const syntax::Function& function) {
    return routines_.try_emplace(&function, *this, function).first->second;
}

}  // namespace caspian::vm
