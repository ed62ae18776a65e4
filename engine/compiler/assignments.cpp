// Assignment to variables, fields, properties and subscripts.
#include "engine/compiler/compiler.hpp"
#include "engine/compiler/speculator.hpp"

namespace caspian::compiler {

namespace {

using Mode = syntax::Assign::Mode;

}  // namespace

void Compiler::assignment(const syntax::Assign& node, Want want) {
    const auto plain = [&] {
        const bool keep = want != Want::Effect;
        if (node.target->kind == NodeKind::Variable) {
            assign_variable(node, keep);
        } else if (node.target->kind == NodeKind::Field) {
            assign_field(node, keep);
        } else {
            assign_through_setter(node, keep);
        }
    };
    Speculator speculator(*this);
    if (speculating_ && speculator.try_assignment(node, want != Want::Effect)) {
        speculator.otherwise(plain);
    } else {
        plain();
    }
    if (want == Want::Return) return_working(node.anchor);
}

void Compiler::new_value(const syntax::Assign& node, Label skip) {
    const Reg old{top_.index - 1};
    if (node.mode == Mode::Or) {
        out_.emit(Op::IfTruthy, old, {}, skip);
        pop_to(old);
    } else if (node.mode == Mode::And) {
        out_.emit(Op::IfFalsy, old, {}, skip);
        drop(Act::Operand, node.anchor);
    }
    value(*node.value);
    if (node.mode == Mode::Operator) send(node.op, Act::Operate, node, old);
}

void Compiler::assign_variable(const syntax::Assign& node, bool keep) {
    const auto& use = node.target->as<syntax::VariableUse>();
    if (use.binding != syntax::VariableUse::Binding::Variable) {
        fail(use, vm::Builtin::NameError,
             use.problem.empty() ? "a function cannot assign to its own name, $" + use.name
                                 : use.problem);
        if (!keep) pop_to({top_.index - 1});
        return;
    }
    const Access found = access(*use.variable);
    const Label compute = out_.label();
    const Label end = out_.label();
    if (node.declares && found.storage == vm::Storage::Register &&
        locals_[use.variable].is_declared()) {
        out_.emit(Op::Declare, found.place);
    } else if (node.declares) {
        out_.emit(Op::DeclareOnce, top_, found.place, found.storage, {}, found.definition);
    }
    const bool may_skip = node.mode == Mode::Or || node.mode == Mode::And;
    if (node.declares && may_skip) {
        // In a loop's condition, it may have a value from the pass before.
        out_.emit(Op::IfUnbound,
                  found.storage == vm::Storage::Capture ? Operand(top_) : found.place, {}, compute);
        variable(use);
        out_.emit(Op::IfTruthy, Reg{top_.index - 1}, {}, end);
        pop_to({top_.index - 1});
        out_.bind(compute);
        value(*node.value);
    } else {
        if (node.mode != Mode::Plain) variable(use);
        new_value(node, end);
    }
    store_variable(node, *use.variable, keep || may_skip);
    out_.bind(end);
    if (may_skip && !keep) drop(Act::Discard, node.anchor);
}

void Compiler::store_variable(const syntax::Assign& node, const syntax::Variable& variable,
                              bool keep) {
    const Reg stored{top_.index - 1};
    const Access found = access(variable);
    if (found.storage == vm::Storage::Register && locals_[&variable].is_declared() &&
        !variable.has_handle) {
        out_.emit(Op::StoreVariable, stored, found.place, {}, keep);
    } else {
        out_.emit(Op::StoreGuarded, stored, found.place, found.storage, keep, found.definition);
    }
    site(Act::Store, node.anchor, stored, keep ? 1 : 0, &node);
}

void Compiler::assign_field(const syntax::Assign& node, bool keep) {
    const Reg first = top_;
    if (!check_receiver(*node.target)) return pop_to(keep ? top_ : first);
    const bool may_skip = node.mode == Mode::Or || node.mode == Mode::And;
    const Label end = out_.label();
    if (node.mode != Mode::Plain) value(*node.target);
    new_value(node, end);
    store_field(node.target->as<syntax::Text>().text, node.anchor, keep || may_skip);
    out_.bind(end);
    if (may_skip && !keep) drop(Act::Discard, node.anchor);
}

void Compiler::store_field(std::string_view field, syntax::Offset at, bool keep) {
    const Reg stored{top_.index - 1};
    out_.emit(Op::StoreField, stored, peek_hidden(subject(), top_), {}, keep, name(field));
    site(Act::Store, at, stored, keep ? 1 : 0);
}

/// The receiver and keys are evaluated once. The value is what was assigned, not what the setter
/// gave, so a copy of it waits below them.
void Compiler::assign_through_setter(const syntax::Assign& node, bool keep) {
    const auto& target = node.target->as<syntax::Call>();
    const bool to_self = target.receiver->kind == NodeKind::Self;
    const Reg result = top_;
    if (keep) load_constant(Value::null());
    const Reg receiver = value(*target.receiver);
    for (const syntax::Item& key : target.arguments) value(*key.value);
    const Reg assigned = top_;
    if (node.mode != Mode::Plain) {
        for (Reg operand = receiver; operand != assigned; ++operand.index) {
            out_.emit(Op::LoadVariable, push(), operand);
        }
        send(target.name, Act::Call, target, assigned, to_self);
    }
    const Label skip = out_.label();
    new_value(node, skip);
    if (keep) {
        out_.emit(Op::LoadVariable, top_, assigned);
        out_.emit(Op::MoveOver, result, top_);
    }
    send(target.name + "=", Act::Store,
         node.mode == Mode::Plain ? static_cast<const Node&>(target) : node, receiver, to_self);
    if (keep) out_.emit(Op::KeepAssigned, result, receiver);
    drop(Act::Stored, node.anchor);
    if (node.mode != Mode::Or && node.mode != Mode::And) return;

    const Label end = out_.label();
    out_.emit(Op::Jump, {}, {}, end);
    out_.bind(skip);
    if (keep) out_.emit(Op::MoveOver, result, assigned);
    pop_to(keep ? assigned : assigned + 1);
    leave_to(vm::Jump::Kind::Scope, receiver, receiver, Act::Discard, node.anchor);
    pop_to(receiver);
    out_.bind(end);
}

}  // namespace caspian::compiler
