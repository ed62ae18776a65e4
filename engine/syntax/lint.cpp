#include "engine/syntax/lint.hpp"

#include <algorithm>
#include <string>
#include <unordered_set>
#include <utility>

#include "engine/syntax/characters.hpp"
#include "engine/syntax/known_names.hpp"
#include "engine/syntax/walk.hpp"

namespace caspian::syntax {

namespace {

/// A node to look at, with what surrounds it.
struct Visit {
    const Node* node = nullptr;
    const Function* function = nullptr;
    /// The innermost `While` or block.
    const Node* loop = nullptr;
};

class Linter {
public:
    Linter(const Source& source, const Tree& tree) : source_(source), tree_(tree) {}

    std::vector<Diagnostic> run() && {
        for (const auto& body : tree_.bodies) {
            for (const Statement& statement : body->statements)
                unused_.insert(statement.expression);
        }
        std::vector<Visit> pending{{tree_.file, tree_.file, nullptr}};
        while (!pending.empty()) {
            Visit visit = pending.back();
            pending.pop_back();
            check(visit);
            if (visit.node->kind == NodeKind::While) visit.loop = visit.node;
            if (visit.node->kind == NodeKind::Function) {
                visit.function = &visit.node->as<Function>();
                visit.loop = visit.function->is_block() ? visit.function : nullptr;
            }
            for_each_child(*visit.node, [&](const Node& child) {
                pending.push_back({&child, visit.function, visit.loop});
            });
        }
        std::ranges::stable_sort(found_, {}, &Diagnostic::at);
        return std::move(found_);
    }

private:
    void unknown(Offset at, std::string message) {
        found_.push_back({Diagnostic::Kind::UnknownName, at, std::move(message)});
    }
    void warn(const Node& node, std::string message) {
        found_.push_back({Diagnostic::Kind::Warning, node.anchor, std::move(message)});
    }
    std::string_view text(const Node& node) const {
        return std::string_view(source_.text()).substr(node.begin, node.end - node.begin);
    }

    void check(const Visit& visit) {
        const Node& node = *visit.node;
        switch (node.kind) {
            case NodeKind::Variable:
            case NodeKind::VariableHandle:
                if (node.as<VariableUse>().binding == VariableUse::Binding::Unknown) {
                    unknown(node.anchor, node.as<VariableUse>().problem);
                }
                break;
            case NodeKind::Command:
                if (!is_known_command(node.as<Call>().name)) {
                    unknown(node.anchor, unknown_command_message(node.as<Call>().name));
                }
                break;
            case NodeKind::Global:
                if (!is_known_global(node.as<Text>().text)) {
                    unknown(node.anchor, unknown_global_message(node.as<Text>().text));
                }
                break;
            case NodeKind::If:
                for (const If::Branch& branch : node.as<If>().branches) pass_use(node, branch.body);
                pass_use(node, node.as<If>().otherwise);
                break;
            case NodeKind::Begin: pass_use(node, node.as<Begin>().body); break;
            case NodeKind::NullChain:
                if (unused_.contains(&node)) unused_.insert(node.as<Unary>().operand);
                break;
            case NodeKind::Break: check_break(node.as<LoopJump>(), visit.loop); break;
            case NodeKind::Return: check_return(node, *visit.function); break;
            case NodeKind::Integer: check_leading_zero(node); break;
            default: break;
        }
    }

    /// The last statement of `body` is used if `construct` is.
    void pass_use(const Node& construct, const Body* body) {
        if (body == nullptr || body->statements.empty() || unused_.contains(&construct)) return;
        unused_.erase(body->statements.back().expression);
    }

    bool gives_used_value(const Node* loop) const {
        if (loop != nullptr && loop->kind == NodeKind::Function) loop = loop->as<Function>().call;
        return loop != nullptr && !unused_.contains(loop);
    }

    void check_break(const LoopJump& jump, const Node* innermost) {
        if (text(jump) == "break" || jump.loop == nullptr) return;
        if (!gives_used_value(innermost) && !gives_used_value(jump.loop)) return;
        const std::string levels = std::to_string(jump.levels);
        warn(jump, "`break " + levels + "` counts loops to leave, and the loop's value is null; " +
                       "to give a value, add `as $loop` and use `$loop.break " + levels + "`");
    }

    void check_return(const Node& node, const Function& innermost) {
        bool in_closure = false;
        const Function* function = &innermost;
        for (; function->form == Function::Form::Closure || function->form == Function::Form::Block;
             function = function->parent) {
            in_closure |= function->form == Function::Form::Closure;
        }
        const bool is_method = function->form == Function::Form::Method;
        if (!in_closure || (!is_method && function->form != Function::Form::Function)) return;
        warn(node, std::string("`return` in a closure leaves the ") +
                       (is_method ? "method" : "function") +
                       " around it while that is running; to leave only the closure, use "
                       "`%call.return`");
    }

    void check_leading_zero(const Node& node) {
        const std::string_view digits = text(node);
        if (digits.size() > 1 && digits[0] == '0' && is_digit(digits[1])) {
            warn(node, "a leading 0 does not make a number octal: write `0o17`, or drop the 0");
        }
    }

    const Source& source_;
    const Tree& tree_;
    /// Statements whose value nothing takes. A function's result counts as not taken, since a loop
    /// often comes last without being meant as the result.
    std::unordered_set<const Node*> unused_;
    std::vector<Diagnostic> found_;
};

}  // namespace

std::vector<Diagnostic> lint(const Source& source, const Tree& tree) {
    // A tree that was given up at a limit has not been resolved.
    if (tree.functions.empty()) return {};
    return Linter(source, tree).run();
}

}  // namespace caspian::syntax
