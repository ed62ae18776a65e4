#include "codebase/identity/graph.hpp"

#include <algorithm>
#include <filesystem>

#include "codebase/identity/extent.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::identity {

namespace {

using syntax::NodeKind;

std::optional<std::string> import_text(const syntax::Node& node) {
    if (node.kind != NodeKind::Import) return std::nullopt;
    return constant_text(*node.as<syntax::Unary>().operand);
}

/// Null unless `statement` makes a definition.
const syntax::Assign* defining(const syntax::Node& statement) {
    if (statement.kind != NodeKind::Assign) return nullptr;
    const auto& assign = statement.as<syntax::Assign>();
    const bool defines =
        assign.declares && assign.target->as<syntax::VariableUse>().variable->definition >= 0;
    return defines ? &assign : nullptr;
}

/// A parent may be any expression, and a captured variable outlives the top level.
bool is_inert_class(const FileUnits& home, const syntax::Class& node) {
    const auto is_plain_parent = [&](const syntax::Node* parent) {
        if (parent->kind != NodeKind::Variable) return false;
        const syntax::Variable* variable = parent->as<syntax::VariableUse>().variable;
        if (variable == nullptr || variable->definition < 0) return false;
        const auto index = static_cast<std::size_t>(variable->definition);
        return index < home.definitions.size() && home.definitions[index]->kind == Kind::Class &&
               home.definitions[index]->is_inert;
    };
    const auto captures = [](const syntax::Function* function) {
        return function != nullptr && !function->captures.empty();
    };
    return std::ranges::all_of(node.parents, is_plain_parent) &&
           std::ranges::none_of(node.methods, captures, &syntax::Class::Method::function) &&
           std::ranges::none_of(node.fields, captures, &syntax::Class::Field::default_value);
}

std::string cannot_import(std::string_view what, const std::string& reason) {
    return "cannot import " + syntax::utf8::clip(what, 200) + ": " + reason;
}

Unavailable fault_in(const syntax::Source& source, const syntax::Diagnostic& fault) {
    const syntax::Location place = source.locate(fault.at);
    return {"line " + std::to_string(place.line) + ", column " + std::to_string(place.column) +
            ": " + fault.message};
}

}  // namespace

std::optional<std::string> constant_text(const syntax::Node& node) {
    if (node.kind == NodeKind::String) return node.as<syntax::Text>().text;
    if (node.kind != NodeKind::Interpolation) return std::nullopt;
    std::string text;
    for (const syntax::Node* part : node.as<syntax::List>().items) {
        if (part->kind != NodeKind::String) return std::nullopt;
        text += part->as<syntax::Text>().text;
    }
    return text;
}

bool imports_file(const syntax::Node& node) {
    const std::optional<std::string> text = import_text(node);
    // The engine refuses a remote object, so there is no file to look for.
    return text && !text->starts_with('#') && !text->starts_with("puck.uno/") &&
           text->find("://") == std::string::npos;
}

bool imports_hash(const syntax::Node& node) {
    return import_text(node).value_or("").starts_with('#');
}

std::string problem_at(File file, syntax::Offset at, const std::string& cause) {
    const syntax::Location place = file.source->locate(at);
    return file.source->path() + ":" + std::to_string(place.line) + ":" +
           std::to_string(place.column) + ": " + cause;
}

Unit& Graph::add_unit(FileUnits& home, Kind kind, const syntax::Node& node) {
    Unit& unit = units_.emplace_back();
    unit.kind = kind;
    unit.file = home.file;
    unit.home = &home;
    unit.node = &node;
    unit.range = {node.begin, node.end};
    unit.comments_begin = node.begin;
    return unit;
}

Unit& Graph::add_definition(FileUnits& home, const syntax::Assign& statement,
                            syntax::Offset floor) {
    const syntax::Node& value = *statement.value;
    Unit& unit = add_unit(home, imports_hash(value) ? Kind::Alias : Kind::Import, value);
    if (value.kind == NodeKind::Function) {
        unit.kind = Kind::Function;
        unit.is_inert = true;
        for (const syntax::Parameter& parameter : value.as<syntax::Function>().parameters) {
            unit.parameters.push_back(parameter.variable->name);
        }
    } else if (value.kind == NodeKind::Class) {
        unit.kind = Kind::Class;
        unit.is_inert = is_inert_class(home, value.as<syntax::Class>());
    }
    const auto& target = statement.target->as<syntax::VariableUse>();
    unit.name = target.name;
    unit.name_range = name_range_of(target);
    unit.range = {statement.begin, statement.end};
    unit.comments_begin = comments_above(*home.file.source, statement.begin, floor);
    unit.statements_before = home.statements.size();
    home.definitions.push_back(&unit);
    home.by_name.emplace(unit.name, &unit);
    return unit;
}

FileUnits& Graph::units_of(File file) {
    const auto [found, is_new] = files_.try_emplace(file.tree);
    FileUnits& home = found->second;
    if (!is_new) return home;
    home.file = file;
    home.interfaces = interface::Declarations(*file.source, *file.tree);
    home.top_level = &add_unit(home, Kind::TopLevel, *file.tree->file);
    home.module = &add_unit(home, Kind::Module, *file.tree->file);
    syntax::Offset floor = 0;
    for (const syntax::Statement& statement : file.tree->file->body->statements) {
        for (const syntax::Variable* variable : statement.declares) {
            if (variable->definition < 0) home.variables.emplace(variable, home.variables.size());
        }
        const syntax::Node& node = *statement.expression;
        const syntax::Assign* assign = defining(node);
        Unit* made = assign != nullptr ? &add_definition(home, *assign, floor) : nullptr;
        if (made != nullptr ? !made->is_inert : node.kind != NodeKind::Null) {
            home.statements.emplace_back(&node, made);
        }
        floor = node.end;
    }
    return home;
}

FileUnits* Graph::imported(const FileUnits& importer, const syntax::Node& node,
                           std::string& problem) {
    const std::filesystem::path from = importer.file.source->path();
    const std::string path =
        (from.parent_path() / import_text(node).value_or("")).lexically_normal().string();
    const auto [found, is_new] = paths_.try_emplace(path);
    auto& [units, reason] = found->second;
    if (is_new) {
        try {
            if (!imports_.file) throw Unavailable{"its text is not at hand"};
            FileUnits& file = units_of(imports_.file(path));
            if (const auto faults = file.interfaces.faults(); !faults.empty()) {
                throw fault_in(*file.file.source, faults.front());
            }
            units = &file;
        } catch (const Unavailable& failure) {
            reason = failure.reason;
        }
    }
    if (units == nullptr && problem.empty()) {
        problem = problem_at(importer.file, node.begin, cannot_import(path, reason));
    }
    return units;
}

Unit& Graph::alias(FileUnits& home, const syntax::Node& node) {
    return add_unit(home, Kind::Alias, node);
}

void Graph::look_up(Unit& alias) const {
    if (alias.is_function || !alias.lookup_failure.empty()) return;
    const std::string typed = import_text(*alias.node).value_or("");
    const std::optional<HashPrefix> prefix = HashPrefix::parse(typed);
    try {
        if (!prefix) throw Unavailable{"a hash is `#` and up to 52 of a-z and 2-7"};
        if (!imports_.stored) throw Unavailable{"there is no codebase to find it in"};
        const Stored stored = imports_.stored(*prefix);
        alias.hash = stored.hash;
        alias.is_function = stored.is_function;
        alias.effects = stored.effects;
        alias.own_fingerprint = stored.fingerprint;
    } catch (const Unavailable& failure) {
        alias.lookup_failure =
            problem_at(alias.file, alias.node->begin, cannot_import(typed, failure.reason));
        alias.effects = Effect::Import;
        if (prefix && prefix->is_full()) {
            alias.hash = prefix->lowest;
        } else {
            alias.problem = alias.lookup_failure;
        }
    }
}

}  // namespace caspian::identity
