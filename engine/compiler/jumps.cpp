// `return`, `break`, `next`, `raise` and `exit`, and the leaving of scopes.
#include "engine/compiler/compiler.hpp"

namespace caspian::compiler {

namespace {

using JumpKind = vm::Jump::Kind;

}  // namespace

/// Whether the short instructions will do: they run no `ensure` and tell no observer.
bool Compiler::can_leave_directly(Reg floor) const {
    for (const Context* context = code_.context(context_);
         context != nullptr && context->first >= floor.index;
         context = code_.context(context->parent)) {
        if (context->kind == Context::Kind::Ensure) return false;
    }
    return settings_.optimize;
}

/// Releases the registers from `floor` on. Only a `Scope` jump is sure to go on at the next
/// instruction; after another, that must lead where the jump would.
void Compiler::leave_to(JumpKind kind, Reg target, Reg floor, Act act, syntax::Offset at) {
    if (can_leave_directly(floor)) {
        out_.emit(Op::Leave, floor, top_, kind, target);
    } else {
        out_.emit(Op::Unwind, target, {}, kind, false);
    }
    jump_site(act, at, top_);
}

void Compiler::jump(const Node& node) {
    if (node.kind == NodeKind::Return) return return_statement(node.as<syntax::Unary>());
    if (node.kind == NodeKind::Break || node.kind == NodeKind::Next) {
        return loop_jump(node.as<syntax::LoopJump>());
    }
    const Reg operand = top_;
    if (const Node* given = node.as<syntax::Unary>().operand) {
        value(*given);
    } else {
        load_constant(Value::null());
    }
    out_.emit(node.kind == NodeKind::Raise ? Op::Raise : Op::Exit, operand);
    jump_site(Act::Jump, node.anchor, operand);
}

void Compiler::loop_jump(const syntax::LoopJump& node) {
    const bool is_break = node.kind == NodeKind::Break;
    const Context* loop = code_.context(context_);
    while (loop != nullptr && loop->node != node.loop) loop = code_.context(loop->parent);
    if (loop == nullptr && !is_break) return return_nothing(Act::Jump, node.anchor);
    if (loop == nullptr) {
        out_.emit(Op::BreakOut, {}, {}, {}, {}, node.loop);
        return jump_site(Act::Jump, node.anchor, top_);
    }
    const Label target{is_break ? loop->exit : loop->next};
    if (loop->kind == Context::Kind::Construct) {
        leave_to(is_break ? JumpKind::Break : JumpKind::Next, {loop->first}, {loop->end()},
                 Act::Jump, node.anchor);
    } else {
        const Reg first{is_break ? code_.context(loop->parent)->first : loop->first};
        leave_to(is_break ? JumpKind::Break : JumpKind::Return, first, {loop->end()}, Act::Jump,
                 node.anchor);
    }
    out_.emit(Op::Jump, {}, {}, target);
}

void Compiler::return_statement(const syntax::Unary& node) {
    const FunctionForm form = routine_.function.form;
    const bool is_own = !routine_.is_nested() || (form == FunctionForm::Closure &&
                                                  sealed_function().form == FunctionForm::File);
    if (is_own && node.operand == nullptr) return return_nothing(Act::Jump, node.anchor);
    if (is_own) return return_value(*node.operand, node.anchor);
    const Reg result = top_;
    if (node.operand != nullptr) {
        value(*node.operand);
    } else {
        load_constant(Value::null());
    }
    out_.emit(Op::ReturnHome, result, result,
              form == FunctionForm::Closure && can_leave_directly({}));
    jump_site(Act::Jump, node.anchor, result);
}

void Compiler::return_value(const Node& node, syntax::Offset at) {
    std::optional<Reg> source;
    if (node.kind == NodeKind::Self && !routine_.is_nested() && sealed_function().has_receiver()) {
        source = Reg{0};
    } else if (node.kind == NodeKind::Variable) {
        const auto local = locals_.find(node.as<syntax::VariableUse>().variable);
        if (local != locals_.end() && local->second.is_bound()) source = local->second.reg;
    }
    if (source && code_.use != vm::Use::Receiver && can_leave_directly({})) {
        out_.emit(Op::ReturnCopy, *source, top_);
        return jump_site(Act::Jump, at, top_);
    }
    value(node);
    return_working(at);
}

void Compiler::return_working(syntax::Offset at) {
    const Reg result{top_.index - 1};
    if (code_.use != vm::Use::Receiver && can_leave_directly({})) {
        out_.emit(Op::Return, result, result);
    } else {
        out_.emit(Op::Unwind, Reg{0}, result, JumpKind::Return, true);
    }
    jump_site(Act::Jump, at, result);
}

void Compiler::return_nothing(Act act, syntax::Offset at) {
    if (can_leave_directly({})) {
        out_.emit(code_.use == vm::Use::Receiver ? Op::ReturnReceiver : Op::ReturnNull, {}, top_);
    } else {
        out_.emit(Op::Unwind, Reg{0}, {}, JumpKind::Return, false);
    }
    jump_site(act, at, top_);
}

}  // namespace caspian::compiler
