#include "codebase/identity/fingerprint.hpp"

#include "engine/syntax/describe.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::identity {

namespace {

class Fingerprinter {
public:
    explicit Fingerprinter(const Unit& unit) : source_(*unit.file.source), tree_(*unit.file.tree) {
        names_.add(source_.path()).add(unit.name).add(unit.statements_before);
        // An alias starts with what the store said.
        names_.add(unit.own_fingerprint.names);
        positions_.add(unit.own_fingerprint.positions);
    }

    void add_tree(const syntax::Node& root) {
        std::vector<const syntax::Node*> waiting{&root};
        const std::function<void(const syntax::Node&)> wait = [&](const syntax::Node& child) {
            waiting.push_back(&child);
        };
        while (!waiting.empty()) {
            const syntax::Node& node = *waiting.back();
            waiting.pop_back();
            add_node(node);
            syntax::for_each_child(node, wait);
        }
    }

    /// A message about a module may suggest any of its names, the first of several equally near.
    void add_name(const Unit& definition) { names_.add(definition.name); }

    /// Messages quote the names of types and parameters. `import` is null for the exports.
    void add_interfaces(const syntax::Node* import) {
        for (const syntax::InterfaceText& written : tree_.interfaces) {
            if (written.import == import) names_.add(written.literal->text);
        }
    }

    Fingerprint finish() const { return {names_.finish(), positions_.finish()}; }

private:
    void add_position(syntax::Offset at) {
        // `locate` is made for long lines; on a short one, counting is several times faster.
        constexpr std::size_t short_line = 200;
        const std::uint32_t line = source_.line_of(at);
        const std::string_view text = source_.line_text(line);
        positions_.add(line);
        if (text.empty() || text.size() > short_line) {
            positions_.add(source_.locate(at).column);
        } else {
            const auto start = static_cast<std::size_t>(text.data() - source_.text().data());
            positions_.add(1 + syntax::utf8::count(text.substr(0, at - start)));
        }
    }

    /// A message may name a culprit by the start of its text, as in `$crew[0] is null`.
    void add_quoted(const syntax::Node& node) { names_.add(syntax::describe(source_, node)); }

    void add_body(const syntax::Body* body) {
        if (body == nullptr) return;
        if (body->handle != nullptr) names_.add(body->handle->name);
        for (const syntax::Statement& statement : body->statements) add_position(statement.begin);
        add_position(body->close);
    }

    void add_sections(const syntax::LoopSections& sections) {
        for (const auto* body :
             {sections.before, sections.between, sections.after, sections.noloop}) {
            add_body(body);
        }
    }

    void add_node(const syntax::Node& node) {
        using syntax::NodeKind;
        add_position(node.anchor);
        add_position(node.begin);
        // `documentation` leaves a null, and is as good as a comment.
        if (node.kind == NodeKind::Null) return;
        names_.add(static_cast<std::uint64_t>(node.kind));
        switch (node.kind) {
            case NodeKind::Variable:
            case NodeKind::VariableHandle:
                names_.add(node.as<syntax::VariableUse>().name);
                names_.add(node.as<syntax::VariableUse>().problem);
                return;
            case NodeKind::Self:
            case NodeKind::Field:
            case NodeKind::Super: return add_quoted(node);
            case NodeKind::Assign: return add_quoted(*node.as<syntax::Assign>().target);
            case NodeKind::Send:
            case NodeKind::Invoke:
                names_.add(node.as<syntax::Call>().name);
                return add_quoted(*node.as<syntax::Call>().receiver);
            case NodeKind::Import:
                names_.add(constant_text(*node.as<syntax::Unary>().operand).value_or(""));
                return add_interfaces(&node);
            case NodeKind::Class: names_.add(node.as<syntax::Class>().name); return;
            case NodeKind::Function: {
                const auto& function = node.as<syntax::Function>();
                names_.add(function.name);
                for (const syntax::Parameter& parameter : function.parameters) {
                    names_.add(parameter.variable->name);
                    add_position(parameter.begin);
                }
                add_sections(function.sections);
                return add_body(function.body);
            }
            case NodeKind::If:
                for (const auto& branch : node.as<syntax::If>().branches) add_body(branch.body);
                return add_body(node.as<syntax::If>().otherwise);
            case NodeKind::While:
                add_sections(node.as<syntax::While>().sections);
                return add_body(node.as<syntax::While>().body);
            case NodeKind::Begin:
                add_body(node.as<syntax::Begin>().body);
                return add_body(node.as<syntax::Begin>().ensure);
            case NodeKind::Catch: return add_body(node.as<syntax::Catch>().body);
            default: return;
        }
    }

    const syntax::Source& source_;
    const syntax::Tree& tree_;
    Digest names_;
    Digest positions_;
};

}  // namespace

Fingerprint own_fingerprint(const Unit& unit) {
    Fingerprinter fingerprinter(unit);
    if (unit.kind == Kind::TopLevel) {
        for (const auto& [statement, made] : unit.home->statements) {
            fingerprinter.add_tree(*statement);
        }
    } else if (unit.kind == Kind::Module) {
        for (const Unit* definition : unit.home->definitions) fingerprinter.add_name(*definition);
        fingerprinter.add_interfaces(nullptr);
    } else {
        fingerprinter.add_tree(*unit.node);
    }
    return fingerprinter.finish();
}

}  // namespace caspian::identity
