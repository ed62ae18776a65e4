#include "tests/engine/syntax/printed_tree.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "engine/syntax/walk.hpp"

namespace caspian::syntax {

namespace {

class Printer {
public:
    Printer(const Source& source, bool shows_bindings)
        : source_(source), shows_bindings_(shows_bindings) {}

    std::string statements(const Body& body) const {
        std::string text;
        for (const Statement& statement : body.statements) {
            text += (text.empty() ? "" : "; ") + show(*statement.expression);
        }
        return text;
    }

private:
    std::string body(const char* label, const Body* inner) const {
        if (inner == nullptr) return "";
        const std::string handle = inner->handle != nullptr ? " as $" + inner->handle->name : "";
        return label + handle + " {" + statements(*inner) + "}";
    }

    std::string sections(const LoopSections& tail) const {
        return body(" before", tail.before) + body(" between", tail.between) +
               body(" after", tail.after) + body(" noloop", tail.noloop);
    }

    std::string list(const std::string& head, const Node& node) const {
        std::string text = "(" + head;
        for_each_child(node, [&](const Node& child) { text += " " + show(child); });
        return text + ")";
    }

    std::string items(const std::vector<Item>& entries) const {
        std::string text;
        for (const Item& item : entries) {
            text += item.kind == Item::Kind::Spread        ? " *"
                    : item.kind == Item::Kind::KeyedSpread ? " **"
                                                           : " ";
            if (item.key != nullptr) text += show(*item.key) + ":";
            text += show(*item.value);
        }
        return text;
    }

    std::string call(const std::string& head, const Call& node) const {
        std::string text = "(" + head + node.name;
        if (node.receiver != nullptr) text += " " + show(*node.receiver);
        text += items(node.arguments);
        for (const Function* block : node.blocks) text += " " + show(*block);
        return text + ")";
    }

    std::string variable(const char* sigil, const VariableUse& use) const {
        std::string text = (use.through_module ? "%module." : sigil) + use.name;
        if (!shows_bindings_) return text;
        if (use.binding == VariableUse::Binding::Unknown) return text + ":?";
        if (use.binding == VariableUse::Binding::OwnFunction) return text + ":own";
        if (use.variable->definition >= 0) return text + ":def";
        return text + ":" + std::to_string(source_.line_of(use.variable->declared_at));
    }

    std::string function(const Function& node) const {
        const std::vector<std::string> forms{"file",    "function", "method",  "dofunc",
                                             "closure", "do",       "handler", "default"};
        std::string text = "(" + forms[static_cast<std::size_t>(node.form)];
        if (!node.name.empty()) text += " " + node.name;
        for (const Parameter& parameter : node.parameters) {
            text += " " + std::string(static_cast<std::size_t>(parameter.kind), '*') +
                    (parameter.stores_field ? "@" : "$") + parameter.variable->name;
            if (parameter.optional) text += "?";
            if (parameter.default_value != nullptr) text += "=" + show(*parameter.default_value);
            if (parameter.required_class != nullptr) text += "<" + show(*parameter.required_class);
        }
        return text + body("", node.body) + sections(node.sections) + ")";
    }

    std::string class_literal(const Class& node) const {
        std::string text = node.is_instance ? "(instance" : "(class";
        if (!node.name.empty()) text += " " + node.name;
        if (node.is_abstract) text += " abstract";
        for (const Node* parent : node.parents) text += " <" + show(*parent);
        for (const Class::Field& field : node.fields) {
            text += " (field " + field.name + (field.get ? " get" : "") + (field.set ? " set" : "");
            text += field.default_value != nullptr ? " " + show(*field.default_value) + ")" : ")";
        }
        for (const Class::Method& method : node.methods) {
            text += (method.is_private ? " private " : " ") + show(*method.function);
        }
        return text + ")";
    }

    std::string conditional(const If& node) const {
        std::string text = node.negated ? "(unless" : "(if";
        for (const If::Branch& branch : node.branches) {
            text += " " + show(*branch.condition) + body("", branch.body);
        }
        return text + body(" else", node.otherwise) + ")";
    }

    std::string loop(const While& node) const {
        return std::string(node.body_first ? "(begin-" : "(") +
               (node.negated ? "until " : "while ") + show(*node.condition) + body("", node.body) +
               sections(node.sections) + ")";
    }

    static std::string assignment_sign(const Assign& node) {
        if (node.mode == Assign::Mode::Or) return "||=";
        return node.mode == Assign::Mode::And ? "&&=" : node.op + "=";
    }

    std::string show(const Node& node) const {
        switch (node.kind) {
            case NodeKind::Null: return "null";
            case NodeKind::True: return "true";
            case NodeKind::False: return "false";
            case NodeKind::Integer: return std::to_string(node.as<Integer>().value);
            case NodeKind::Float:
                return (std::ostringstream() << node.as<Float>().value << 'f').str();
            case NodeKind::String: return "'" + node.as<Text>().text + "'";
            case NodeKind::Interpolation: return list("text", node);
            case NodeKind::Pattern:
                return "/" + node.as<Pattern>().text + "/" + node.as<Pattern>().flags;
            case NodeKind::Array: return "(array" + items(node.as<Collection>().items) + ")";
            case NodeKind::Hash: return "(hash" + items(node.as<Collection>().items) + ")";
            case NodeKind::Variable: return variable("$", node.as<VariableUse>());
            case NodeKind::VariableHandle: return variable("$$", node.as<VariableUse>());
            case NodeKind::Field: return "@" + node.as<Text>().text;
            case NodeKind::Self: return "self";
            case NodeKind::Global: return "%" + node.as<Text>().text;
            case NodeKind::Assign: return list(assignment_sign(node.as<Assign>()), node);
            case NodeKind::Not: return list("not", node);
            case NodeKind::And: return list("and", node);
            case NodeKind::Or: return list("or", node);
            case NodeKind::Ternary: return list("?", node);
            case NodeKind::NullChain: return list("chain", node);
            case NodeKind::NullGuard: return list("guard", node);
            case NodeKind::Send: return call(".", node.as<Call>());
            case NodeKind::Invoke: return call("&", node.as<Call>());
            case NodeKind::Command: return call("", node.as<Call>());
            case NodeKind::Super: return call("super", node.as<Call>());
            case NodeKind::Yield: return call("yield", node.as<Call>());
            case NodeKind::Import: return list("import", node);
            case NodeKind::If: return conditional(node.as<If>());
            case NodeKind::While: return loop(node.as<While>());
            case NodeKind::Begin:
                return body("(begin", node.as<Begin>().body) +
                       body(" ensure", node.as<Begin>().ensure) + ")";
            case NodeKind::Catch: {
                std::string text = "(catch";
                for (const Node* filter : node.as<Catch>().filters) text += " " + show(*filter);
                return text + body("", node.as<Catch>().body) + ")";
            }
            case NodeKind::Function: return function(node.as<Function>());
            case NodeKind::ShadowMethod: return list("shadow", node);
            case NodeKind::Class: return class_literal(node.as<Class>());
            case NodeKind::Break:
            case NodeKind::Next:
                return (node.kind == NodeKind::Break ? "break:" : "next:") +
                       std::to_string(source_.line_of(node.as<LoopJump>().loop->anchor));
            case NodeKind::Return: return list("return", node);
            case NodeKind::Raise: return list("raise", node);
            case NodeKind::Exit: return list("exit", node);
        }
        return "";
    }

    const Source& source_;
    bool shows_bindings_;
};

std::string print_file(const std::string& text, bool shows_bindings) {
    const Source source("test.casp", text);
    const Parsed parsed = parse(source);
    if (!parsed.ok()) return listed(source, parsed.errors);
    return Printer(source, shows_bindings).statements(*parsed.tree.file->body);
}

}  // namespace

std::string printed(const std::string& text) {
    return print_file(text, false);
}

std::string printed_with_bindings(const std::string& text) {
    return print_file(text, true);
}

void expect_each(std::string (*show)(const std::string&), std::initializer_list<Case> cases) {
    for (const Case& entry : cases) EXPECT_EQ(show(entry.source), entry.expected) << entry.source;
}

std::string listed(const Source& source, const std::vector<Diagnostic>& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) {
        const Location place = source.locate(diagnostic.at);
        if (!text.empty()) text += '\n';
        text += std::to_string(place.line) + ":" + std::to_string(place.column) + ": " +
                diagnostic.message;
    }
    return text;
}

std::vector<const Node*> reachable_nodes(const Tree& tree) {
    std::vector<const Node*> nodes{tree.file};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        for_each_child(*nodes[i], [&](const Node& child) { nodes.push_back(&child); });
    }
    return nodes;
}

std::vector<Source> sample_programs() {
    std::vector<Source> programs;
    for (const char* folder : {CASPIAN_SOURCE_DIR "/examples", CASPIAN_SOURCE_DIR "/bench"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
            if (entry.path().extension() != ".casp") continue;
            std::ostringstream text;
            text << std::ifstream(entry.path()).rdbuf();
            programs.emplace_back(entry.path().string(), text.str());
        }
    }
    std::ranges::sort(programs, {}, &Source::path);
    return programs;
}

}  // namespace caspian::syntax
