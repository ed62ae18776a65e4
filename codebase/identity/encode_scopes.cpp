// Bodies, control, functions and classes, in the order in which the resolver opens their scopes.
#include <algorithm>

#include "codebase/identity/encoder.hpp"

namespace caspian::identity {

namespace {

template <class... Parts>
std::size_t count_present(const Parts*... parts) {
    return (std::size_t{parts != nullptr} + ...);
}

/// A null does nothing unless it gives a body its value; `documentation` leaves one.
std::vector<const syntax::Node*> statements_of(const syntax::Body& body) {
    std::vector<const syntax::Node*> kept;
    for (const syntax::Statement& statement : body.statements) {
        const bool gives_value = &statement == &body.statements.back() && !kept.empty();
        if (statement.expression->kind != syntax::NodeKind::Null || gives_value) {
            kept.push_back(statement.expression);
        }
    }
    return kept;
}

Tag function_tag(const syntax::Function& function, bool is_private) {
    using Form = syntax::Function::Form;
    switch (function.form) {
        case Form::Method: return is_private ? Tag::PrivateMethod : Tag::Method;
        case Form::SealedBlock: return Tag::SealedBlock;
        case Form::Closure: return Tag::Closure;
        case Form::Block: return Tag::Block;
        case Form::Handler: return Tag::Handler;
        default: return Tag::Function;
    }
}

}  // namespace

void Encoder::bind(const syntax::Variable& variable) {
    levels_[&variable] = depth_++;
}

void Encoder::body(const syntax::Body& scope, const syntax::LoopSections& sections) {
    const std::size_t outer_depth = depth_;
    const std::vector<const Node*> statements = statements_of(scope);
    put(Tag::Body, count_present(sections.before, sections.between) + statements.size(), {},
        scope.handle != nullptr ? flag::handle : 0);
    if (scope.handle != nullptr) bind(*scope.handle);
    section(Tag::Before, sections.before);
    section(Tag::Between, sections.between);
    for (const Node* statement : statements) {
        // The last statement's value leaves the body, and with it any module.
        if (statement == statements.back() || !binds_module(*statement)) expression(*statement);
    }
    depth_ = outer_depth;
}

void Encoder::section(Tag tag, const syntax::Body* scope) {
    if (scope == nullptr) return;
    put(tag, 1);
    body(*scope);
}

void Encoder::condition(const Node& node, bool negated) {
    if (negated) put(Tag::Not, 1);
    expression(node);
}

void Encoder::conditional(const syntax::If& node) {
    put(Tag::If, 2 * node.branches.size() + count_present(node.otherwise));
    for (const syntax::If::Branch& branch : node.branches) {
        condition(*branch.condition, node.negated && &branch == &node.branches.front());
        body(*branch.body);
    }
    if (node.otherwise != nullptr) body(*node.otherwise);
}

void Encoder::loop(const syntax::While& node) {
    put(node.body_first ? Tag::BeginWhile : Tag::While,
        2 + count_present(node.sections.after, node.sections.noloop));
    if (!node.body_first) condition(*node.condition, node.negated);
    body(*node.body, node.sections);
    if (node.body_first) condition(*node.condition, node.negated);
    section(Tag::After, node.sections.after);
    section(Tag::Noloop, node.sections.noloop);
}

void Encoder::begin_block(const syntax::Begin& node) {
    put(Tag::Begin, 1 + count_present(node.ensure));
    body(*node.body);
    if (node.ensure != nullptr) body(*node.ensure);
}

void Encoder::catch_block(const syntax::Catch& node) {
    put(Tag::Catch, node.filters.size() + 1);
    for (const Node* filter : node.filters) expression(*filter);
    body(*node.body);
}

void Encoder::function(const syntax::Function& node, bool is_private) {
    const std::size_t outer_depth = depth_;
    put(function_tag(node, is_private),
        node.parameters.size() + 1 + count_present(node.sections.after, node.sections.noloop),
        node.name);
    for (const syntax::Parameter& entry : node.parameters) parameter(entry);
    body(*node.body, node.sections);
    depth_ = outer_depth;
    section(Tag::After, node.sections.after);
    section(Tag::Noloop, node.sections.noloop);
}

void Encoder::parameter(const syntax::Parameter& entry) {
    unsigned flags = entry.optional && entry.default_value == nullptr ? flag::optional : 0;
    if (entry.kind == syntax::Parameter::Kind::Rest) flags |= flag::rest;
    if (entry.kind == syntax::Parameter::Kind::NamedRest) flags |= flag::named_rest;
    put(Tag::Parameter, count_present(entry.default_value, entry.required_class),
        entry.stores_field ? std::string_view(entry.variable->name) : "", flags);
    if (entry.default_value != nullptr) wrap(Tag::Default, entry.default_value);
    if (entry.required_class != nullptr) wrap(Tag::Annotation, entry.required_class);
    bind(*entry.variable);
}

void Encoder::class_literal(const syntax::Class& node) {
    if (node.is_instance) put(Tag::Send, 1, "new");
    put(Tag::Class, node.parents.size() + node.fields.size() + node.methods.size(), {},
        node.is_abstract ? flag::abstract : 0);
    for (const Node* parent : node.parents) wrap(Tag::Inherits, parent);
    for (const syntax::Class::Field& field : node.fields) {
        put(Tag::FieldDeclaration, count_present(field.default_value), field.name,
            (field.get ? flag::get : 0) | (field.set ? flag::set : 0));
        if (field.default_value != nullptr) body(*field.default_value->body);
    }
    for (const syntax::Class::Method& method : node.methods) {
        function(*method.function, method.is_private);
    }
}

}  // namespace caspian::identity
