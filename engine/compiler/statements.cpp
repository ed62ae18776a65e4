// Statements and scopes.
#include "engine/compiler/compiler.hpp"

namespace caspian::compiler {

namespace {

/// The variable that the whole statement declares and assigns, if it does.
const syntax::Variable* declared_by(const syntax::Statement& statement) {
    if (statement.expression->kind != NodeKind::Assign) return nullptr;
    const auto& assign = statement.expression->as<syntax::Assign>();
    if (!assign.declares || assign.mode != syntax::Assign::Mode::Plain) return nullptr;
    const syntax::Variable* variable = assign.target->as<syntax::VariableUse>().variable;
    return variable->owner != nullptr ? variable : nullptr;
}

}  // namespace

/// For `Want::Value`, the last value replaces the null in `result`.
void Compiler::statements(const syntax::Body& body, Want want, Reg result) {
    const syntax::Source& source = routine_.module.source;
    auto mark = body.captures.begin();
    const auto marks_before = [&](std::size_t index) {
        for (; mark != body.captures.end() && mark->before <= index; ++mark) {
            const bool shares_line = !mark->own_line && index < body.statements.size();
            point(vm::Point::Kind::Mark, mark->comment,
                  source.line_of(shares_line ? body.statements[index].begin : mark->comment));
        }
    };
    const std::size_t count = body.statements.size();
    // A mark after the last statement is reached before the value is returned.
    const bool has_last_mark = !body.captures.empty() && body.captures.back().before >= count;
    const bool returns_late = want == Want::Return && has_last_mark && count > 0;
    for (std::size_t index = 0; index < count; ++index) {
        marks_before(index);
        const syntax::Statement& current = body.statements[index];
        point(vm::Point::Kind::Statement, current.begin,
              settings_.points ? source.line_of(current.begin) : 0);
        const Want last = returns_late ? Want::Value : want;
        statement(current, index + 1 < count ? Want::Effect : last, returns_late ? Reg{} : result);
    }
    marks_before(count);
    if (returns_late) return_working(body.close);
    if (want == Want::Return && count == 0) return_nothing(Act::Leave, body.close);
}

/// With no `result` register, a value stays on top.
void Compiler::statement(const syntax::Statement& statement, Want want, Reg result) {
    const syntax::Variable* own = declared_by(statement);
    for (const syntax::Variable* variable : statement.declares) {
        if (variable->definition >= 0) continue;
        const Reg reg = add_variable(*variable, variable == own);
        if (variable != own) out_.emit(Op::Reserve, reg);
    }
    const syntax::Offset around = std::exchange(statement_begin_, statement.begin);
    expression(*statement.expression, want);
    statement_begin_ = around;
    if (own != nullptr && own->definition < 0) note_bound(*own);
    if (want != Want::Value || result == Reg{}) return;
    pop_to({top_.index - 1});
    out_.emit(Op::MoveOver, result, top_);
}

void Compiler::point(vm::Point::Kind kind, syntax::Offset at, std::uint32_t line) {
    const Act act = kind == vm::Point::Kind::Statement ? Act::Statement
                    : kind == vm::Point::Kind::Mark    ? Act::Mark
                                                       : Act::End;
    if (!settings_.points && !(settings_.end_point && act == Act::End)) return marker(act, at);
    out_.emit(Op::Point, kind, line);
    site(act, at, top_, 0);
}

void Compiler::scope(const syntax::Body& body, vm::ScopeKind kind, Want want, Reg result,
                     std::optional<Reg> handle) {
    const Reg first = top_;
    open_scope(kind);
    if (handle && body.handle != nullptr) {
        out_.emit(Op::LoadVariable, top_ + 1, *handle);
        bind_handle(body);
    }
    statements(body, want, result);
    if (want != Want::Return) leave_scope(body, first);
    close();
    pop_to(first);
}

/// The handle is in the register above the next free one.
void Compiler::bind_handle(const syntax::Body& body) {
    const Reg variable = add_variable(*body.handle, true);
    const Reg handle = push();
    out_.emit(Op::Declare, variable);
    out_.emit(Op::StoreVariable, handle, variable, {}, false);
    site(Act::Store, body.close, handle, 0);
    note_bound(*body.handle);
}

void Compiler::leave_scope(const syntax::Body& body, Reg first) {
    if (top_ != first) leave_to(vm::Jump::Kind::Scope, first, first, Act::Leave, body.close);
}

}  // namespace caspian::compiler
