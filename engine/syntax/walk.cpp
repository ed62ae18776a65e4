#include "engine/syntax/walk.hpp"

namespace caspian::syntax {

namespace {

/// Passes parts of a node to the visitor, skipping those that are absent.
class Children {
public:
    explicit Children(const std::function<void(const Node&)>& visit) : visit_(visit) {}

    template <class... Parts>
    void operator()(const Parts&... parts) const {
        (add(parts), ...);
    }

private:
    void add(const Node* node) const {
        if (node != nullptr) visit_(*node);
    }
    void add(const Body* body) const {
        if (body != nullptr) add(body->statements);
    }
    void add(const Statement& statement) const { add(statement.expression); }
    void add(const Item& item) const { (*this)(item.key, item.value); }
    void add(const If::Branch& branch) const { (*this)(branch.condition, branch.body); }
    void add(const Parameter& entry) const { (*this)(entry.default_value, entry.required_class); }
    void add(const Class::Field& field) const { add(field.default_value); }
    void add(const Class::Method& method) const { add(method.function); }
    template <class T>
    void add(const std::vector<T>& parts) const {
        for (const T& part : parts) add(part);
    }

    const std::function<void(const Node&)>& visit_;
};

}  // namespace

void for_each_child(const Node& node, const std::function<void(const Node&)>& visit) {
    const Children children(visit);
    switch (node.kind) {
        case NodeKind::Null:
        case NodeKind::True:
        case NodeKind::False:
        case NodeKind::Integer:
        case NodeKind::Float:
        case NodeKind::String:
        case NodeKind::Pattern:
        case NodeKind::Variable:
        case NodeKind::VariableHandle:
        case NodeKind::Field:
        case NodeKind::Self:
        case NodeKind::Global:
        case NodeKind::Break:
        case NodeKind::Next: return;
        case NodeKind::Interpolation: return children(node.as<List>().items);
        case NodeKind::Array:
        case NodeKind::Hash: return children(node.as<Collection>().items);
        case NodeKind::Assign: return children(node.as<Assign>().target, node.as<Assign>().value);
        case NodeKind::Not:
        case NodeKind::NullChain:
        case NodeKind::NullGuard:
        case NodeKind::Import:
        case NodeKind::Return:
        case NodeKind::Raise:
        case NodeKind::Exit: return children(node.as<Unary>().operand);
        case NodeKind::And:
        case NodeKind::Or: return children(node.as<Logical>().left, node.as<Logical>().right);
        case NodeKind::Ternary: {
            const auto& choice = node.as<Ternary>();
            return children(choice.condition, choice.then, choice.otherwise);
        }
        case NodeKind::Send:
        case NodeKind::Invoke:
        case NodeKind::Command:
        case NodeKind::Super:
        case NodeKind::Yield: {
            const auto& call = node.as<Call>();
            return children(call.receiver, call.arguments, call.blocks);
        }
        case NodeKind::If: return children(node.as<If>().branches, node.as<If>().otherwise);
        case NodeKind::While: {
            const auto& loop = node.as<While>();
            if (!loop.body_first) children(loop.condition);
            children(loop.sections.before, loop.sections.between, loop.body);
            if (loop.body_first) children(loop.condition);
            return children(loop.sections.after, loop.sections.noloop);
        }
        case NodeKind::Begin: return children(node.as<Begin>().body, node.as<Begin>().ensure);
        case NodeKind::Catch: return children(node.as<Catch>().filters, node.as<Catch>().body);
        case NodeKind::Function: {
            const auto& function = node.as<Function>();
            const LoopSections& sections = function.sections;
            return children(function.parameters, sections.before, sections.between, function.body,
                            sections.after, sections.noloop);
        }
        case NodeKind::ShadowMethod:
            return children(node.as<ShadowMethod>().object, node.as<ShadowMethod>().method);
        case NodeKind::Class: {
            const auto& literal = node.as<Class>();
            return children(literal.parents, literal.fields, literal.methods);
        }
    }
}

}  // namespace caspian::syntax
