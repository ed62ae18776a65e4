// The compiler of one function. Its parts are in the files that the headings below name.
//
// Plain code evaluates each expression into the next free register. It is the same with
// optimisation on and off, and so are its sites: optimisation only puts speculative code in front
// of it, and inlined loops beside it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/compiler/assembler.hpp"
#include "engine/compiler/compile.hpp"
#include "engine/vm/machine.hpp"
#include "engine/vm/operations.hpp"

namespace caspian::compiler {

using syntax::Node;
using syntax::NodeKind;
using vm::Act;
using vm::Context;
using vm::Op;
using vm::Value;
using FunctionForm = syntax::Function::Form;

/// What an expression is compiled for.
enum class Want : std::uint8_t {
    Effect,  // it leaves nothing
    Value,   // it leaves one working value
    Return,  // it returns its value from the function
};

class Compiler {
public:
    Compiler(vm::Routine& routine, vm::Code& code, gc::Strings& strings, Settings settings);
    void compile_function();

private:
    friend class Speculator;

    struct Local {
        Reg reg;
        vm::Scope* scope = nullptr;
        std::uint32_t place = 0;

        vm::Scope::Entry& entry() const { return scope->variables[place]; }
        bool is_bound() const { return entry().bound_from != vm::no_index; }
        bool is_declared() const { return entry().is_declared; }
    };
    /// Where a variable is, as operands `b`, `c` and `k`.
    struct Access {
        Operand place;
        vm::Storage storage;
        Constant definition;
    };
    /// A value that the function keeps for its own code, in a register or one of its holds.
    using Hidden = vm::FunctionPlan::Source;
    struct Target {
        Label label;
        vm::Edge edge = vm::Edge::Forward;
    };
    /// A call whose receiver is being evaluated.
    struct Link {
        const syntax::Call* call;
        Reg first;
    };
    struct Chain {
        Reg first;
        Label end;
    };

    // frames.cpp: registers, contexts and sites.
    Reg push();
    void pop_to(Reg reg) { top_ = reg; }
    void open(Context context);
    void open_operand(Reg reg, vm::Expect expect);
    void close() { context_ = code_.contexts[context_].parent; }
    void open_scope(vm::ScopeKind kind);
    Reg add_variable(const syntax::Variable& variable, bool is_declared);
    /// From the end of the newest site on.
    void note_bound(const syntax::Variable& variable);
    /// For the last instruction, whose operands are the registers from `first` on. They give way to
    /// that many results.
    std::uint32_t site(Act act, syntax::Offset at, Reg first, std::uint8_t results,
                       const Node* node = nullptr);
    void jump_site(Act act, syntax::Offset at, Reg first);
    void marker(Act act, syntax::Offset at);
    void load_constant(Value value);
    void load_string(std::string_view text);
    void drop(Act act, syntax::Offset at);
    void fail(const Node& node, vm::Builtin error, std::string message);
    vm::String* name(std::string_view text) { return strings_.intern(text); }

    // functions.cpp: the function's own frame, and the functions and classes made in it.
    void parameters(const syntax::Function& function);
    void prologue(const syntax::Parameter& parameter);
    void block_start(const syntax::Function& block);
    const syntax::Function& sealed_function() const;
    Hidden subject() const;
    Hidden owner() const;
    Hidden blocks() const;
    void load_hidden(Hidden hidden);
    /// A register that shows it, unheld; `scratch` if it has none.
    Reg peek_hidden(Hidden hidden, Reg scratch);
    bool check_receiver(const Node& node);
    vm::FunctionPlan plan(const syntax::Function& function, Reg next_block = {});
    void function_literal(const syntax::Function& function);
    void class_literal(const syntax::Class& node);
    void shadow_method(const syntax::ShadowMethod& node);

    // statements.cpp
    void statements(const syntax::Body& body, Want want, Reg result);
    void statement(const syntax::Statement& statement, Want want, Reg result);
    void point(vm::Point::Kind kind, syntax::Offset at, std::uint32_t line);
    void scope(const syntax::Body& body, vm::ScopeKind kind, Want want = Want::Effect,
               Reg result = {}, std::optional<Reg> handle = {});
    void bind_handle(const syntax::Body& body);
    void leave_scope(const syntax::Body& body, Reg first);

    // expressions.cpp
    void expression(const Node& node, Want want);
    Reg value(const Node& node);
    void plain_value(const Node& node);
    void deliver(const Node& node, Want want);
    void variable(const syntax::VariableUse& use);
    Access access(const syntax::Variable& variable) const;
    void global(const syntax::Text& node);
    void collection(const syntax::Collection& node);
    void item(const syntax::Item& item, Reg container);
    void interpolation(const syntax::List& node);
    void logical(const syntax::Logical& node);
    void ternary(const syntax::Ternary& node);
    void null_chain(const syntax::Unary& node);
    void null_guard(const syntax::Unary& node);

    // assignments.cpp
    void assignment(const syntax::Assign& node, Want want);
    void assign_variable(const syntax::Assign& node, bool keep);
    void store_variable(const syntax::Assign& node, const syntax::Variable& variable, bool keep);
    void assign_field(const syntax::Assign& node, bool keep);
    void store_field(std::string_view field, syntax::Offset at, bool keep);
    void assign_through_setter(const syntax::Assign& node, bool keep);
    /// With the target's old value on top if the mode needs it. Jumps to `skip`, leaving that, if
    /// there is to be no store.
    void new_value(const syntax::Assign& node, Label skip);

    // calls.cpp
    void send_chain(const syntax::Call& outermost);
    void call(const syntax::Call& node);
    Link start_call(const syntax::Call& node);
    void finish_call(Link link, vm::CallSite site);
    void arguments(const syntax::Call& node, vm::CallSite& site);
    void forward_parameters(const syntax::Function& method, vm::CallSite& site);
    std::uint32_t call_with_blocks(Link link, vm::CallSite site, Label exit);
    std::uint32_t emit_call(vm::CallSite site, Act act, const Node& node, syntax::Offset at,
                            Reg callee);
    void send(std::string_view selector, Act act, const Node& node, Reg receiver,
              bool to_self = false);

    // inline_loops.cpp
    std::optional<Op> inlinable_loop(const syntax::Call& node) const;
    void inline_loop(Link link, vm::CallSite site, Op enter);

    // control.cpp
    Reg open_branch(const Node& node, Reg result, Label end);
    /// Jumps to `target` if the condition's truth is `when`.
    void branch(const Node& condition, bool when, Target target);
    void plain_branch(const Node& condition, bool when, Label target);
    void conditional(const syntax::If& node, Want want);
    void while_loop(const syntax::While& node, Want want);
    void head_sections(const syntax::LoopSections& sections, Reg counter);
    void tail_sections(const syntax::LoopSections& sections, Reg counter, std::uint32_t block = 0);
    void on_passes(Op comparison, int count, Reg counter, std::uint32_t block,
                   const syntax::Body* section);
    void begin_block(const syntax::Begin& node, Want want);
    void catch_block(const syntax::Catch& node);
    /// Ends a construct whose result is `result`, dropping what it has above that.
    void finish_construct(const Node& node, Reg result);

    // jumps.cpp
    void jump(const Node& node);
    void loop_jump(const syntax::LoopJump& node);
    void return_statement(const syntax::Unary& node);
    void return_value(const Node& node, syntax::Offset at);
    void return_working(syntax::Offset at);
    void return_nothing(Act act, syntax::Offset at);
    void leave_to(vm::Jump::Kind kind, Reg target, Reg floor, Act act, syntax::Offset at);
    bool can_leave_directly(Reg floor) const;

    vm::Routine& routine_;
    vm::Code& code_;
    gc::Strings& strings_;
    Settings settings_;
    Assembler out_;
    /// Off in the plain code behind speculative code.
    bool speculating_;

    /// The innermost function, which may be a block compiled in place.
    const syntax::Function* function_;
    Reg top_;
    syntax::Offset statement_begin_ = 0;
    std::uint32_t context_ = vm::no_index;
    std::unordered_map<const syntax::Variable*, Local> locals_;
    std::unordered_map<const syntax::Variable*, std::uint32_t> captures_;
    std::optional<Reg> blocks_register_;
    std::optional<Reg> owner_register_;
    std::vector<Chain> chains_;
};

}  // namespace caspian::compiler
