#include "cli/lsp/description.hpp"

#include "cli/text.hpp"
#include "codebase/identity/extent.hpp"
#include "engine/builtins/builtins.hpp"
#include "engine/syntax/describe.hpp"

namespace caspian::cli::lsp {

namespace {

std::string parameter_text(const Document& document, const syntax::Parameter& parameter) {
    using Kind = syntax::Parameter::Kind;
    const char* stars = parameter.kind == Kind::Plain  ? ""
                        : parameter.kind == Kind::Rest ? "*"
                                                       : "**";
    const std::string name =
        concat(stars, parameter.stores_field ? "@" : "$", parameter.variable->name);
    const auto shown = [&](const syntax::Node* node) {
        return syntax::describe(document.source, *node);
    };
    if (parameter.default_value != nullptr && parameter.required_class == nullptr) {
        return concat(name, " = ", shown(parameter.default_value));
    }
    std::string options;
    if (parameter.required_class != nullptr)
        options += ", class: " + shown(parameter.required_class);
    if (parameter.default_value != nullptr) {
        options += ", default: " + shown(parameter.default_value);
    } else if (parameter.optional) {
        options += ", optional: true";
    }
    return options.empty() ? name : concat(name, ": {", options.substr(2), "}");
}

std::string parameters_text(const Document& document, const syntax::Function& function) {
    std::string text;
    for (const syntax::Parameter& parameter : function.parameters) {
        text += concat(text.empty() ? "" : ", ", parameter_text(document, parameter));
    }
    return concat("(", text, ")");
}

std::string variable_signature(const Document& document, const Mention& mention) {
    std::string name = concat("$", mention.name);
    const syntax::Node* value = document.value_of(*mention.variable);
    if (value == nullptr) {
        if (mention.node->kind != syntax::NodeKind::Function) return name;
        for (const auto& parameter : mention.node->as<syntax::Function>().parameters) {
            if (parameter.variable == mention.variable) return parameter_text(document, parameter);
        }
        return name;
    }
    if (value->kind == syntax::NodeKind::Function) {
        const auto& function = value->as<syntax::Function>();
        return concat(function.shares_variables() ? "closure &" : "function &", mention.name,
                      parameters_text(document, function));
    }
    if (value->kind != syntax::NodeKind::Class)
        return concat(name, " = ", syntax::describe(document.source, *value));
    const auto& written = value->as<syntax::Class>();
    std::string text = concat(name, written.is_instance ? " = instance" : " = class");
    for (const syntax::Node* parent : written.parents) {
        text += concat(parent == written.parents.front() ? " inherits " : ", ",
                       syntax::describe(document.source, *parent));
    }
    return text;
}

}  // namespace

Sort sort_of(Place declaration) {
    const Mention* mention = declaration.mention;
    if (mention == nullptr) return Sort::Module;
    if (mention->kind == Mention::Kind::Method) return Sort::Method;
    if (mention->kind == Mention::Kind::Field) return Sort::Field;
    const syntax::Node* value = declaration.document->value_of(*mention->variable);
    switch (value != nullptr ? value->kind : syntax::NodeKind::Null) {
        case syntax::NodeKind::Function: return Sort::Function;
        case syntax::NodeKind::Class: return Sort::Class;
        case syntax::NodeKind::Import: return Sort::Module;
        default: return Sort::Variable;
    }
}

std::string signature_of(Place declaration) {
    const Document& document = *declaration.document;
    const Mention* mention = declaration.mention;
    if (mention == nullptr) return document.source.path();
    if (mention->kind == Mention::Kind::Variable) return variable_signature(document, *mention);
    if (mention->kind == Mention::Kind::Method) {
        const auto& method = mention->node->as<syntax::Function>();
        return concat("method ", method.name, parameters_text(document, method));
    }
    const syntax::Class::Field* field = mention->field;
    if (field == nullptr) return concat("@", mention->name);
    return concat("field :", field->name, field->get ? ", get: true" : "",
                  field->set ? ", set: true" : "");
}

std::string comments_of(Place declaration) {
    if (declaration.mention == nullptr) return {};
    const Document& document = *declaration.document;
    const Offset begin = declaration.mention->whole.begin;
    std::string text;
    for (std::string_view line :
         split(document.text({identity::comments_above(document.source, begin, 0), begin}), '\n')) {
        line = trim(line);
        if (line.starts_with('#')) text += concat(text.empty() ? "" : "\n", trim(line.substr(1)));
    }
    return text;
}

std::vector<const vm::Native*> builtin_methods(vm::Builtin type) {
    std::vector<const vm::Native*> methods;
    for (;; type = vm::parent_of(type)) {
        for (const vm::Natives table : builtins::methods_of(type)) {
            for (const vm::Native& method : table) methods.push_back(&method);
        }
        if (type == vm::Builtin::Object) return methods;
    }
}

std::string signature_of(vm::Builtin type, const vm::Native& method) {
    std::string count = std::to_string(method.least);
    if (method.most == vm::Native::any_number) {
        count += " or more";
    } else if (method.most != method.least) {
        count += " to " + std::to_string(method.most);
    }
    const std::string_view owner = vm::name_of(type);
    const char* block =
        method.block == vm::Native::Block::Optional ? ", and perhaps a block" : ", and a block";
    return concat(vm::is_global(type) ? "%" : "", owner.substr(owner.find('/') + 1), ".",
                  method.name, ": ", count, count == "1" ? " argument" : " arguments",
                  method.named.empty() ? "" : concat(", ", method.named, ":"),
                  method.block == vm::Native::Block::None ? "" : block);
}

}  // namespace caspian::cli::lsp
