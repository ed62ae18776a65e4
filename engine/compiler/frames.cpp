// Registers, contexts and sites.
#include <algorithm>

#include "engine/compiler/compiler.hpp"

namespace caspian::compiler {

namespace {

/// Speculative code and unheld operands use this many registers above the live ones.
constexpr std::uint32_t scratch_registers = 2;

}  // namespace

Reg Compiler::push() {
    code_.register_count = std::max(code_.register_count, top_.index + 1 + scratch_registers);
    return {top_.index++};
}

void Compiler::open(Context context) {
    context.parent = context_;
    context_ = static_cast<std::uint32_t>(code_.contexts.size());
    code_.contexts.push_back(context);
}

void Compiler::open_operand(Reg reg, vm::Expect expect) {
    open({.kind = Context::Kind::Operand, .expect = expect, .first = reg.index, .size = 1});
}

void Compiler::open_scope(vm::ScopeKind kind) {
    open({.first = top_.index,
          .scope = &code_.scopes.emplace_front(vm::Scope{kind, statement_begin_, {}})});
}

/// Earlier sites keep the context that they had, with fewer variables.
Reg Compiler::add_variable(const syntax::Variable& variable, bool is_declared) {
    Context grown = code_.contexts[context_];
    grown.scope->variables.push_back({&variable, is_declared});
    locals_[&variable] = {top_, grown.scope, grown.size++};
    close();
    open(grown);
    return push();
}

void Compiler::note_bound(const syntax::Variable& variable) {
    locals_[&variable].entry().bound_from =
        static_cast<std::uint32_t>(std::max<std::size_t>(code_.sites.size(), 1) - 1);
}

std::uint32_t Compiler::site(Act act, syntax::Offset at, Reg first, std::uint8_t results,
                             const Node* node) {
    const std::uint32_t index = out_.attach({.at = at,
                                             .act = act,
                                             .results = results,
                                             .context = context_,
                                             .live = first.index,
                                             .operands = top_.index - first.index,
                                             .node = node});
    pop_to(first);
    for (; results > 0; --results) push();
    return index;
}

void Compiler::jump_site(Act act, syntax::Offset at, Reg first) {
    code_.sites[site(act, at, first, 0)].jumps = true;
}

void Compiler::marker(Act act, syntax::Offset at) {
    out_.mark({.at = at, .act = act, .context = context_, .live = top_.index});
}

void Compiler::load_constant(Value value) {
    out_.emit(Op::LoadConstant, push(), value.tag(), {}, {}, value);
}

void Compiler::load_string(std::string_view text) {
    out_.emit(Op::LoadString, push(), {}, {}, {}, name(text));
}

void Compiler::drop(Act act, syntax::Offset at) {
    const Reg dropped{top_.index - 1};
    out_.emit(Op::Drop, dropped);
    site(act, at, dropped, 0);
}

/// In place of a value.
void Compiler::fail(const Node& node, vm::Builtin error, std::string message) {
    out_.emit(Op::Fail, {}, {}, {}, {},
              &code_.failures.emplace_front(vm::Raise{error, std::move(message)}));
    jump_site(Act::Read, node.anchor, top_);
    push();
}

}  // namespace caspian::compiler
