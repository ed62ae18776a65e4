// The function's own frame, and the functions and classes made in it.
#include <algorithm>

#include "engine/compiler/compiler.hpp"
#include "engine/compiler/speculator.hpp"
#include "engine/syntax/describe.hpp"
#include "engine/vm/classes.hpp"

namespace caspian::compiler {

namespace {

using Source = vm::FunctionPlan::Source;

Source in_register(std::optional<Reg> reg) {
    return reg ? Source{Source::Kind::Register, reg->index} : Source{};
}

Source in_hold(std::uint32_t place) {
    return place != vm::no_index ? Source{Source::Kind::Hold, place} : Source{};
}

}  // namespace

std::unique_ptr<vm::Code> compile(vm::Routine& routine, vm::Use use, gc::Strings& strings,
                                  Settings settings) {
    auto code = std::make_unique<vm::Code>();
    code->routine = &routine;
    code->use = use;
    Compiler(routine, *code, strings, settings).compile_function();
    return code;
}

std::int32_t plain_arity(const vm::Routine& routine) {
    const auto& parameters = routine.function.parameters;
    const bool is_plain = std::ranges::all_of(parameters, [](const syntax::Parameter& parameter) {
        return parameter.kind == syntax::Parameter::Kind::Plain;
    });
    return is_plain && !routine.takes_blocks() ? static_cast<std::int32_t>(parameters.size()) : -1;
}

Compiler::Compiler(vm::Routine& routine, vm::Code& code, gc::Strings& strings, Settings settings)
    : routine_(routine),
      code_(code),
      strings_(strings),
      settings_(settings),
      out_(code),
      speculating_(settings.optimize),
      function_(&routine.function) {
    std::uint32_t place = routine.layout.captures;
    for (const syntax::Variable* captured : function_->captures) captures_[captured] = place++;
}

void Compiler::compile_function() {
    const syntax::Function& function = *function_;
    push();
    parameters(function);
    if (routine_.takes_blocks())
        open_operand(*(blocks_register_ = push()), vm::Expect::BlockOrNull);
    marker(Act::Enter, function.anchor);
    if (function.uses_method && function.has_receiver()) {
        out_.emit(Op::LoadOwner, *(owner_register_ = push()));
        open_operand(*owner_register_, vm::Expect::ClassOrNull);
    }
    for (const syntax::Parameter& parameter : function.parameters) prologue(parameter);

    open_scope(vm::ScopeKind::Body);
    if (routine_.layout.passes != vm::no_index) block_start(function);
    const syntax::Body& body = *function.body;
    const Want want = code_.use == vm::Use::Result ? Want::Return : Want::Effect;
    statements(body, want, {});
    if (function.form == FunctionForm::File && code_.use == vm::Use::Unused) {
        point(vm::Point::Kind::End, body.close, routine_.module.source.line_of(body.close) + 1);
        if (settings_.optimize) out_.emit(Op::EndProgram);
    }
    if (want == Want::Effect) return_nothing(Act::Leave, body.close);
    out_.finish();
}

void Compiler::parameters(const syntax::Function& function) {
    open_scope(vm::ScopeKind::Parameters);
    for (const syntax::Parameter& parameter : function.parameters) {
        add_variable(*parameter.variable, true);
        if (parameter.default_value == nullptr) note_bound(*parameter.variable);
    }
}

void Compiler::prologue(const syntax::Parameter& parameter) {
    const Reg variable = locals_[parameter.variable].reg;
    if (parameter.default_value != nullptr) {
        const Label given = out_.label();
        out_.emit(Op::IfBound, variable, {}, given);
        const Reg computed = value(*parameter.default_value);
        out_.emit(Op::StoreVariable, computed, variable, {}, false);
        site(Act::Stored, parameter.begin, computed, 0);
        out_.bind(given);
        note_bound(*parameter.variable);
    }
    if (parameter.required_class != nullptr) {
        const Reg klass = value(*parameter.required_class);
        const bool may_be_null =
            parameter.optional ||
            (parameter.default_value != nullptr && parameter.default_value->kind == NodeKind::Null);
        out_.emit(Op::CheckClass, klass, variable, may_be_null);
        site(Act::Check, parameter.begin, klass, 0);
    }
    if (!parameter.stores_field) return;
    const auto store = [&] {
        out_.emit(Op::LoadVariable, push(), variable);
        store_field(parameter.variable->name, parameter.begin, false);
    };
    if (!speculating_) return store();
    Speculator speculator(*this);
    speculator.put_field(parameter.variable->name, variable);
    speculator.otherwise(store);
}

void Compiler::block_start(const syntax::Function& block) {
    out_.emit(Op::CountPass, Reg{0});
    if (block.body->handle != nullptr) {
        out_.emit(Op::MakeHandle, top_ + 1, vm::Builtin::LoopHandle, Reg{0}, true);
        bind_handle(*block.body);
    }
    head_sections(block.sections, Reg{0});
}

const syntax::Function& Compiler::sealed_function() const {
    const syntax::Function* function = function_;
    while (function->form == FunctionForm::Closure || function->form == FunctionForm::Block) {
        function = function->parent;
    }
    return *function;
}

Compiler::Hidden Compiler::subject() const {
    return routine_.is_nested() ? in_hold(routine_.layout.subject) : in_register(Reg{0});
}

Compiler::Hidden Compiler::owner() const {
    return routine_.is_nested() ? in_hold(routine_.layout.owner) : in_register(owner_register_);
}

Compiler::Hidden Compiler::blocks() const {
    return blocks_register_ ? in_register(blocks_register_) : in_hold(routine_.layout.blocks);
}

void Compiler::load_hidden(Hidden hidden) {
    switch (hidden.kind) {
        case Source::Kind::Register: return out_.emit(Op::LoadVariable, push(), Reg{hidden.index});
        case Source::Kind::Hold: return out_.emit(Op::LoadHold, push(), hidden.index);
        default: return load_constant(Value::null());
    }
}

Reg Compiler::peek_hidden(Hidden hidden, Reg scratch) {
    if (hidden.kind == Source::Kind::Register) return {hidden.index};
    if (hidden.kind == Source::Kind::Hold) {
        out_.emit(Op::PeekHold, scratch, hidden.index);
    } else {
        out_.emit(Op::LoadConstant, scratch, vm::Tag::Null);
    }
    return scratch;
}

/// Outside a method it compiles an error in place of the node's value, and gives false.
bool Compiler::check_receiver(const Node& node) {
    const syntax::Function& sealed = sealed_function();
    if (sealed.has_receiver()) return true;
    const bool is_in_method = sealed.parent != nullptr && sealed.parent->form != FunctionForm::File;
    fail(node, vm::Builtin::NameError,
         describe(routine_.module.source, node) + " can be used only in a method" +
             (is_in_method ? "; a function is sealed, so use a `closure` or pass the value in"
                           : ""));
    return false;
}

vm::FunctionPlan Compiler::plan(const syntax::Function& function, Reg next_block) {
    vm::FunctionPlan made{&routine_.module.routine(function), {}};
    const vm::HoldLayout& layout = made.routine->layout;
    made.sources.resize(layout.captures);
    const auto set = [&](std::uint32_t place, Source source) {
        if (place != vm::no_index) made.sources[place] = source;
    };
    // A block has no use for the callee that register 0 of a `dofunc` or file holds.
    const syntax::Function& sealed = sealed_function();
    set(layout.subject,
        sealed.has_receiver() || sealed.form == FunctionForm::Function ? subject() : Source{});
    set(layout.owner, owner());
    set(layout.blocks, blocks());
    set(layout.next, in_register(next_block));
    set(layout.passes, {Source::Kind::Zero, 0});
    for (const syntax::Variable* variable : function.captures) {
        const auto local = locals_.find(variable);
        made.sources.push_back(local != locals_.end()
                                   ? Source{Source::Kind::Capture, local->second.reg.index}
                                   : in_hold(captures_.at(variable)));
    }
    return made;
}

void Compiler::function_literal(const syntax::Function& function) {
    out_.emit(Op::MakeFunction, push(), {}, {}, {},
              &code_.function_plans.emplace_front(plan(function)));
}

void Compiler::class_literal(const syntax::Class& node) {
    const Reg first = top_;
    for (const Node* parent : node.parents) value(*parent);
    vm::ClassPlan& made = code_.class_plans.emplace_front(vm::ClassPlan{&node, {}});
    for (const syntax::Function* member : vm::member_functions(node)) {
        made.functions.push_back(plan(*member));
    }
    out_.emit(Op::MakeClass, first, {}, {}, {}, &made);
    site(Act::Make, node.anchor, first, 1);
    if (node.is_instance) send("new", Act::Call, node, first);
}

void Compiler::shadow_method(const syntax::ShadowMethod& node) {
    const Reg object = value(*node.object);
    function_literal(*node.method);
    out_.emit(Op::DefineShadowMethod, object);
    site(Act::Make, node.anchor, object, 1);
}

}  // namespace caspian::compiler
