#include "engine/syntax/resolver.hpp"

#include <unordered_set>
#include <utility>

#include "engine/syntax/definitions.hpp"
#include "engine/syntax/parser.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::syntax {

namespace {

/// The tree's links are const for the sake of its readers; the resolver still owns it.
template <class T>
T& writable(const T& part) {
    return const_cast<T&>(part);
}

/// The left operand, if `node` is of a kind whose chains have no bound.
Node* chained_operand(Node& node) {
    if (node.kind == NodeKind::Send) return node.as<Call>().receiver;
    if (node.kind == NodeKind::And || node.kind == NodeKind::Or) return node.as<Logical>().left;
    return nullptr;
}

/// Recursing from a list takes far less stack than recursing from within `for_each_child`.
[[gnu::noinline]] std::vector<Node*> children_of(const Node& node) {
    std::vector<Node*> children;
    for_each_child(node, [&](const Node& child) { children.push_back(&writable(child)); });
    return children;
}

/// Inlined into `visit`, the handlers would give it a frame too large to nest to the limit in a
/// sanitised build.
class Resolver {
public:
    Resolver(const Source& source, Parsed& parsed, const EarlierNames* earlier)
        : source_(source), tree_(parsed.tree), errors_(parsed.errors), earlier_(earlier) {}

    void run() {
        Frame session;
        Frame frame{tree_.file, tree_.file, &session};
        frame_ = &frame;
        if (earlier_ != nullptr) {
            for (const std::string& name : earlier_->variables) declare_earlier(name);
            for (const std::string& name : earlier_->definitions) declare_earlier(name);
        }
        tree_.functions.push_back(tree_.file);
        statements(*tree_.file->body);
        bind_definitions(source_, scopes_, open_uses_, tree_, earlier_ != nullptr);
        frame_ = nullptr;
    }

private:
    /// A function being resolved.
    struct Frame {
        Function* function = nullptr;
        const Function* seal = nullptr;
        Frame* outer = nullptr;
        bool sees_ahead = false;
        std::unordered_set<const Variable*> captured{};
    };

    /// Where a declaration would go. A parameter's default has no statement.
    struct Place {
        const Body* body = nullptr;
        Statement* statement = nullptr;
    };

    void error(Offset at, std::string_view message) {
        errors_.push_back({Diagnostic::Kind::SyntaxError, at, std::string(message)});
    }

    void visit(Node& node) {
        switch (node.kind) {
            case NodeKind::Variable: return use(node.as<VariableUse>(), false);
            case NodeKind::VariableHandle: return use(node.as<VariableUse>(), true);
            case NodeKind::Field:
            case NodeKind::Self: return spread_outward(*frame_->function, &Function::uses_self);
            case NodeKind::Global: return global(node.as<Text>().text);
            case NodeKind::Assign: return assign(node.as<Assign>());
            case NodeKind::Send:
            case NodeKind::And:
            case NodeKind::Or: return chain(node);
            case NodeKind::If: return conditional(node.as<If>());
            case NodeKind::While: return loop(node.as<While>());
            case NodeKind::Begin:
                scope(node.as<Begin>().body);
                return scope(node.as<Begin>().ensure);
            case NodeKind::Catch:
                for (Node* filter : node.as<Catch>().filters) visit(*filter);
                return scope(node.as<Catch>().body);
            case NodeKind::Function: return function(node.as<Function>());
            case NodeKind::Break:
            case NodeKind::Next: return jump(node.as<LoopJump>());
            case NodeKind::Super:
                note_method_use();
                note_block_use();  // it passes the method's block on
                break;
            case NodeKind::Yield: note_block_use(); break;
            case NodeKind::Class: tree_.classes.push_back(&node.as<Class>()); break;
            default: break;
        }
        for (Node* child : children_of(node)) visit(*child);
    }

    [[gnu::noinline]] void chain(Node& outermost) {
        const std::size_t base = links_.size();
        Node* first = &outermost;
        for (; chained_operand(*first) != nullptr; first = chained_operand(*first)) {
            links_.push_back(first);
        }
        const bool only_freezes = first->kind == NodeKind::VariableHandle &&
                                  links_.back()->kind == NodeKind::Send &&
                                  links_.back()->as<Call>().name == "freeze";
        if (only_freezes) {
            use(first->as<VariableUse>(), false);
        } else {
            visit(*first);
        }
        while (links_.size() > base) {
            Node& link = *links_.back();
            links_.pop_back();
            if (link.kind != NodeKind::Send) {
                visit(*link.as<Logical>().right);
                continue;
            }
            for (const Item& argument : link.as<Call>().arguments) visit(*argument.value);
            for (Function* block : link.as<Call>().blocks) function(*block);
        }
    }

    [[gnu::noinline]] void global(std::string_view name) {
        if (name == "platter") note_method_use();
        if (name == "bucket" || name == "call") {
            spread_outward(*frame_->function, &Function::uses_self);
        }
        if (name == "call") {
            frame_->function->names_call = true;
            note_block_use();
        }
    }

    [[gnu::noinline]] void note_method_use() {
        spread_outward(*frame_->function, &Function::uses_self);
        spread_outward(*frame_->function, &Function::uses_method);
    }

    [[gnu::noinline]] void note_block_use() {
        for (Frame* frame = frame_; !frame->function->uses_blocks; frame = frame->outer) {
            frame->function->uses_blocks = true;
            if (frame->function->form != Function::Form::Block) break;
        }
    }

    [[gnu::noinline]] Declaration* visible(std::string_view name) const {
        Declaration* entry = scopes_.find(name);
        while (entry != nullptr && entry->is_pending &&
               (entry->variable->owner != nullptr ? entry->variable->owner : tree_.file) ==
                   frame_->function) {
            entry = entry->hidden;
        }
        return entry != nullptr && entry->seal == frame_->seal ? entry : nullptr;
    }

    void bind(VariableUse& node, Variable& variable) {
        node.binding = VariableUse::Binding::Variable;
        node.variable = &variable;
        for (Frame* frame = frame_; frame->function != variable.owner; frame = frame->outer) {
            if (!frame->captured.insert(&variable).second) break;
            frame->function->captures.push_back(&variable);
            variable.captured = true;
        }
    }

    [[gnu::noinline]] void use(VariableUse& node, bool writes) {
        Declaration* entry = node.through_module ? nullptr : visible(node.name);
        if (entry == nullptr) {
            open_uses_.push_back({&node, frame_->function, frame_->seal, scopes_.innermost(),
                                  scopes_.find(node.name), scopes_.latest(node.name),
                                  frame_->sees_ahead, writes});
            return;
        }
        bind(node, *entry->variable);
        if (node.kind == NodeKind::VariableHandle) {
            entry->variable->has_handle = true;
            entry->escapes |= writes;
        } else {
            entry->variable->reassigned |= writes;
        }
    }

    [[gnu::noinline]] Declaration& declare(const Variable& variable, const Body* body) {
        writable(variable).owner = frame_->function;
        return scopes_.declare(writable(variable), *frame_->seal, body);
    }

    void declare_earlier(const std::string& name) {
        Variable& variable = *tree_.variables.emplace_back(std::make_unique<Variable>());
        variable.name = name;
        scopes_.declare(variable, *tree_.file, nullptr);
    }

    [[gnu::noinline]] void assign(Assign& node) {
        if (node.target->kind != NodeKind::Variable) {
            visit(*node.target);
            return visit(*node.value);
        }
        auto& target = node.target->as<VariableUse>();
        const bool can_declare = node.mode == Assign::Mode::Plain || node.mode == Assign::Mode::Or;
        if (!can_declare || visible(target.name) != nullptr) {
            use(target, true);
            return visit(*node.value);
        }
        Declaration* same = scopes_.find(target.name);
        if (same != nullptr && same->is_pending && same->body == place_.body) {
            // `$a = ($a = 1)`: one scope cannot hold two variables of a name.
            visit(*node.value);
            same->is_pending = false;
            return use(target, true);
        }
        Declaration& entry = declare_target(node, target);
        entry.is_pending = true;
        visit(*node.value);
        entry.is_pending = false;
    }

    [[gnu::noinline]] Declaration& declare_target(Assign& node, VariableUse& target) {
        Variable& variable = *tree_.variables.emplace_back(std::make_unique<Variable>());
        variable.name = target.name;
        variable.declared_at = target.begin;
        Declaration& entry = declare(variable, place_.body);
        const bool joins_session = earlier_ != nullptr && place_.body == tree_.file->body;
        if (joins_session) variable.owner = nullptr;
        bind(target, variable);
        node.declares = true;
        if (joins_session) return entry;
        if (place_.statement == nullptr) {
            error(target.begin, "a parameter's default cannot declare a variable");
            return entry;
        }
        place_.statement->declares.push_back(&variable);
        if (place_.body == tree_.file->body && place_.statement->expression == &node &&
            node.mode == Assign::Mode::Plain && is_definition_value(*node.value)) {
            entry.defines = &node;
        }
        return entry;
    }

    [[gnu::noinline]] void statements(Body& body) {
        const Place outer = place_;
        for (Statement& statement : body.statements) {
            place_ = {&body, &statement};
            visit(*statement.expression);
        }
        place_ = outer;
    }

    [[gnu::noinline]] void scope(Body* body, const LoopSections& sections = {}) {
        if (body == nullptr) return;
        const Declaration* mark = scopes_.innermost();
        if (body->handle != nullptr) declare(*body->handle, body);
        scope(sections.before);
        scope(sections.between);
        statements(*body);
        scopes_.close(mark);
    }

    [[gnu::noinline]] void conditional(If& node) {
        for (const If::Branch& branch : node.branches) {
            visit(*branch.condition);
            scope(branch.body);
        }
        scope(node.otherwise);
    }

    [[gnu::noinline]] void loop(While& node) {
        if (!node.body_first) visit(*node.condition);
        loops_.push_back(&node);
        scope(node.body, node.sections);
        loops_.pop_back();
        if (node.body_first) visit(*node.condition);
        scope(node.sections.after);
        scope(node.sections.noloop);
    }

    [[gnu::noinline]] void function(Function& node) {
        node.parent = frame_->function;
        tree_.functions.push_back(&node);
        Frame frame{&node, node.shares_variables() ? frame_->seal : &node, frame_,
                    frame_->sees_ahead || !node.shares_variables() || node.has_receiver()};
        frame_ = &frame;
        const Declaration* mark = scopes_.innermost();
        const std::size_t outer_loops = std::exchange(first_loop_, loops_.size());
        parameters(node);
        if (node.is_block()) {
            first_loop_ = outer_loops;
            loops_.push_back(&node);
        }
        scope(node.body, node.sections);
        if (node.is_block()) loops_.pop_back();
        first_loop_ = outer_loops;
        scopes_.close(mark);
        frame_ = frame.outer;
        scope(node.sections.after);
        scope(node.sections.noloop);
    }

    [[gnu::noinline]] void parameters(Function& node) {
        const Place outer = std::exchange(place_, Place{node.body, nullptr});
        for (const Parameter& parameter : node.parameters) {
            if (parameter.default_value != nullptr) visit(*parameter.default_value);
            if (parameter.required_class != nullptr) visit(*parameter.required_class);
            declare(*parameter.variable, node.body);
            node.uses_self |= parameter.stores_field;
        }
        place_ = outer;
    }

    [[gnu::noinline]] void jump(LoopJump& node) {
        const std::size_t available = loops_.size() - first_loop_;
        if (node.levels <= available) {
            node.loop = loops_[loops_.size() - node.levels];
        } else if (available > 0) {
            error(node.begin, "`break " + std::to_string(node.levels) +
                                  "` leaves that many loops, but it is in only " +
                                  std::to_string(available) +
                                  "; to give a value, add `as $loop` and use `$loop.break value`");
        } else {
            error(node.begin,
                  std::string(node.kind == NodeKind::Break ? "`break`" : "`next`") +
                      " is not in a loop or block" +
                      (loops_.empty() ? "" : " of this function; pass in the loop's `as` handle"));
        }
    }

    const Source& source_;
    Tree& tree_;
    std::vector<Diagnostic>& errors_;
    const EarlierNames* earlier_;
    Scopes scopes_;
    Frame* frame_ = nullptr;
    Place place_;
    std::vector<OpenUse> open_uses_;
    /// The links of the chains being resolved that are still to do, innermost last.
    std::vector<Node*> links_;
    /// The loops and blocks around the code; a jump can reach those from `first_loop_` on.
    std::vector<const Node*> loops_;
    std::size_t first_loop_ = 0;
};

}  // namespace

void resolve(const Source& source, Parsed& parsed, const EarlierNames* earlier) {
    Resolver(source, parsed, earlier).run();
}

}  // namespace caspian::syntax
