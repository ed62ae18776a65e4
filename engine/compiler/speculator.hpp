// Compiles one expression, condition or assignment to speculative instructions, if it has no
// effect before its end. See vm/speculative_handlers.hpp.
#pragma once

#include <optional>
#include <string_view>

#include "engine/compiler/compiler.hpp"

namespace caspian::compiler {

/// Of a null, boolean or number literal.
Value constant_of(const Node& node);
/// The operator's place among the arithmetic instructions, or among the comparisons.
std::optional<int> arithmetic_index(std::string_view selector);
std::optional<int> comparison_index(std::string_view selector);

/// Each `try_` gives false having emitted nothing, or true; `otherwise` must then follow.
class Speculator {
public:
    explicit Speculator(Compiler& compiler)
        : compiler_(compiler), out_(compiler.out_), first_(compiler.top_) {}

    bool can_get(const Node& node);

    bool try_value(const Node& node);
    bool try_effect(const Node& node);
    bool try_branch(const Node& condition, bool when, Compiler::Target target);
    bool try_assignment(const syntax::Assign& node, bool keep);
    void put_field(std::string_view field, Reg value);

    /// Compiles the plain code that does the same, out of the way.
    template <class Plain>
    void otherwise(Plain plain) {
        const Label done = out_.here();
        compiler_.pop_to(first_);
        compiler_.speculating_ = false;
        out_.section = Assembler::Section::Cold;
        out_.bind(bail());
        plain();
        out_.emit(Op::Jump, {}, {}, done);
        out_.section = Assembler::Section::Hot;
        compiler_.speculating_ = true;
    }

private:
    /// Bounds the work that is done twice when speculation fails, and the compiler's recursion.
    static constexpr int most_nodes = 40;

    /// A register, or a number for an instruction's `k`.
    struct Right {
        vm::Form form;
        Operand reg;
        Value constant;
    };

    /// A subscript's key, and the first of the instructions that read by it.
    struct Key {
        Op getter;
        Operand reg;
        Constant constant;
    };

    Label bail();
    bool is_pure(const Node& node);
    bool is_pure_send(const syntax::Call& node);
    bool is_property(const std::string& selector) const;
    bool can_assign(const syntax::Assign& node);

    std::optional<Reg> register_of(const Node& node);
    Reg borrow(const Node& node);
    Right right_operand(const Node& node);
    void get(const Node& node, vm::Sink sink, Reg target);
    void get_send(const syntax::Call& node, vm::Sink sink, Reg target);
    Reg borrow_container(const syntax::Call& subscript);
    Key key_of(const Node& node);
    void get_element(Reg container, Key key, vm::Sink sink, Reg target);
    void get_choice(const Node& node, Reg target);
    void calculate(int operation, Reg left, Right right, vm::Sink sink, Reg target);
    void test(const Node& condition, bool when, Compiler::Target target);
    Constant property(const std::string& selector);

    void assign_register(const syntax::Assign& node, const Compiler::Local& local);
    Reg assigned_value(const syntax::Assign& node);
    Reg assign_through(const syntax::Assign& node);

    Compiler& compiler_;
    Assembler& out_;
    Reg first_;
    std::optional<Label> bail_;
    int budget_ = most_nodes;
};

}  // namespace caspian::compiler
