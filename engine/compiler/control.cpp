// Conditions, branches, loops, `begin` and `catch`.

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/speculator.hpp"
#include "gc/reversed.hpp"

namespace caspian::compiler {

/// Of an `if` or `begin` with `as`. Gives the handle's register, which follows the result's.
Reg Compiler::open_branch(const Node& node, Reg result, Label end) {
    const Reg handle = push();
    out_.emit(Op::MakeHandle, handle, vm::Builtin::BranchHandle);
    open({.kind = Context::Kind::Construct,
          .expect = vm::Expect::BranchHandle,
          .first = result.index,
          .size = 2,
          .exit = end.index,
          .node = &node});
    return handle;
}

void Compiler::branch(const Node& condition, bool when, Target target) {
    if (condition.kind == NodeKind::Not) {
        return branch(*condition.as<syntax::Unary>().operand, !when, target);
    }
    if (condition.kind <= NodeKind::String) {
        const bool truth = condition.kind != NodeKind::Null && condition.kind != NodeKind::False;
        if (truth == when) out_.emit(Op::Jump, {}, {}, target.label);
        return;
    }
    if (condition.kind != NodeKind::And && condition.kind != NodeKind::Or) {
        const auto plain = [&] { plain_branch(condition, when, target.label); };
        Speculator speculator(*this);
        if (!speculating_ || !speculator.try_branch(condition, when, target)) return plain();
        return speculator.otherwise(plain);
    }

    // The left operands may be a chain as long as the file.
    struct Pending {
        const Node* right;
        bool when;
        Target target;
        Label after;
    };
    std::vector<Pending> pending;
    const Node* left = &condition;
    for (; left->kind == NodeKind::And || left->kind == NodeKind::Or;
         left = left->as<syntax::Logical>().left) {
        pending.push_back({left->as<syntax::Logical>().right, when, target, out_.label()});
        const bool decides = left->kind == NodeKind::Or;
        if (decides != when) target = {pending.back().after};
        when = decides;
    }
    branch(*left, when, target);
    for (const Pending& link : gc::Reversed(pending)) {
        branch(*link.right, link.when, link.target);
        out_.bind(link.after);
    }
}

void Compiler::plain_branch(const Node& condition, bool when, Label target) {
    const Reg tested = value(condition);
    const Label falsy = when ? out_.label() : target;
    out_.emit(Op::Test, tested, {}, falsy);
    site(Act::Test, condition.anchor, tested, 0);
    if (!when) return;
    out_.emit(Op::Jump, {}, {}, target);
    out_.bind(falsy);
}

void Compiler::finish_construct(const Node& node, Reg result) {
    if (top_ != result + 1) {
        leave_to(vm::Jump::Kind::Scope, result + 1, result + 1, Act::Finish, node.anchor);
    }
    pop_to(result + 1);
}

void Compiler::conditional(const syntax::If& node, Want want) {
    const Reg result = top_;
    const Label end = out_.label();
    const Want inner = node.has_handle && want == Want::Return ? Want::Value : want;
    std::optional<Reg> handle;
    if (inner == Want::Value || node.has_handle) load_constant(Value::null());
    if (node.has_handle) {
        handle = open_branch(node, result, end);
    }
    for (const syntax::If::Branch& arm : node.branches) {
        const Label skip = out_.label();
        branch(*arm.condition, node.negated && &arm == &node.branches.front(), {skip});
        scope(*arm.body, vm::ScopeKind::Branch, inner, result, handle);
        const bool is_last = &arm == &node.branches.back() && node.otherwise == nullptr;
        if (!is_last && inner != Want::Return) out_.emit(Op::Jump, {}, {}, end);
        out_.bind(skip);
    }
    if (node.otherwise != nullptr) {
        scope(*node.otherwise, vm::ScopeKind::Branch, inner, result, handle);
    } else if (inner == Want::Return) {
        return_nothing(Act::Jump, node.anchor);
    }
    out_.bind(end);
    if (!node.has_handle) return;
    close();
    finish_construct(node, result);
    deliver(node, want);
}

/// The condition comes after the body, so that a pass takes one jump.
void Compiler::while_loop(const syntax::While& node, Want want) {
    const Reg result = top_;
    const Label pass = out_.label();
    const Label test = out_.label();
    const Label end = out_.label();
    const bool counts = node.body->handle != nullptr || node.sections.any();
    load_constant(Value::null());
    const Reg counter = top_;
    if (counts) {
        out_.emit(Op::MakeHandle, push(), vm::Builtin::LoopHandle);
        open_operand(counter, vm::Expect::Counter);
    }
    if (!node.body_first) out_.emit(Op::Jump, {}, {}, test);
    open({.kind = Context::Kind::Construct,
          .first = result.index,
          .size = top_.index - result.index,
          .exit = end.index,
          .next = test.index,
          .node = &node});
    out_.bind(pass);
    out_.emit(Op::Pass);
    site(Act::Pass, node.anchor, top_, 0);
    if (counts) out_.emit(Op::CountPass, counter);

    const Reg first = top_;
    open_scope(vm::ScopeKind::Loop);
    if (node.body->handle != nullptr) {
        out_.emit(Op::LoadVariable, top_ + 1, counter);
        bind_handle(*node.body);
    }
    head_sections(node.sections, counter);
    statements(*node.body, Want::Effect, {});
    leave_scope(*node.body, first);
    close();
    pop_to(first);

    out_.bind(test);
    branch(*node.condition, !node.negated, {pass, vm::Edge::Loop});
    close();
    tail_sections(node.sections, counter);
    out_.bind(end);
    if (counts) close();
    finish_construct(node, result);
    deliver(node, want);
}

void Compiler::head_sections(const syntax::LoopSections& sections, Reg counter) {
    on_passes(Op::IfNotEqualInteger, 1, counter, 0, sections.before);
    on_passes(Op::IfEqualInteger, 1, counter, 0, sections.between);
}

void Compiler::tail_sections(const syntax::LoopSections& sections, Reg counter,
                             std::uint32_t block) {
    on_passes(Op::IfEqualInteger, 0, counter, block, sections.after);
    on_passes(Op::IfNotEqualInteger, 0, counter, block, sections.noloop);
}

/// Runs `section` unless the comparison holds between the passes so far and `count`.
void Compiler::on_passes(Op comparison, int count, Reg counter, std::uint32_t block,
                         const syntax::Body* section) {
    if (section == nullptr) return;
    const Label skip = out_.label();
    out_.emit(Op::LoadPasses, top_, counter, block);
    out_.emit(comparison, top_, {}, skip, skip, Value::integer(count));
    scope(*section, vm::ScopeKind::Begin);
    out_.bind(skip);
}

void Compiler::begin_block(const syntax::Begin& node, Want want) {
    const bool has_handle = node.body->handle != nullptr;
    const Reg result = top_;
    if (node.ensure == nullptr && !has_handle) {
        if (want == Want::Value) load_constant(Value::null());
        return scope(*node.body, vm::ScopeKind::Begin, want, result);
    }
    const Want inner = want == Want::Effect ? want : Want::Value;
    const Label end = out_.label();
    std::optional<Reg> handle;
    if (has_handle) {
        load_constant(Value::null());
        handle = open_branch(node, result, end);
    }
    if (node.ensure == nullptr) {
        scope(*node.body, vm::ScopeKind::Begin, inner, result, handle);
    } else {
        const Reg waiting = top_;
        const Label handler = out_.label();
        load_constant(Value::null());
        load_constant(Value::null());
        open({.kind = Context::Kind::Ensure,
              .expect = vm::Expect::Null,
              .first = waiting.index,
              .size = 2,
              .exit = handler.index});
        scope(*node.body, vm::ScopeKind::Begin, inner, waiting, handle);
        close();
        out_.bind(handler);
        open({.kind = Context::Kind::Ensuring,
              .expect = vm::Expect::WaitingJump,
              .first = waiting.index,
              .size = 2});
        scope(*node.ensure, vm::ScopeKind::Begin, Want::Effect, {}, handle);
        close();
        out_.emit(Op::EndEnsure, waiting);
        jump_site(Act::Jump, node.ensure->close, waiting);
        if (has_handle) out_.emit(Op::MoveOver, result, waiting);
        if (!has_handle) push();
    }
    out_.bind(end);
    if (has_handle) close();
    finish_construct(node, result);
    deliver(node, want);
}

void Compiler::catch_block(const syntax::Catch& node) {
    const Reg result = top_;
    const Label end = out_.label();
    load_constant(Value::null());
    for (const Node* filter : node.filters) {
        const Reg klass = value(*filter);
        out_.emit(Op::CheckFilter, klass);
        site(Act::Check, filter->anchor, klass, 1);
    }
    open({.kind = Context::Kind::Catch,
          .first = result.index,
          .size = top_.index - result.index,
          .exit = end.index});
    scope(*node.body, vm::ScopeKind::Begin);
    close();
    out_.bind(end);
    finish_construct(node, result);
}

}  // namespace caspian::compiler
