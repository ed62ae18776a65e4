#include "cli/dap/debugger/frames.hpp"

#include "engine/vm/jumps.hpp"
#include "engine/vm/unwinding.hpp"

namespace caspian::cli::dap {

namespace {

using vm::Context;
using Form = syntax::Function::Form;

void offer(const VariableVisitor& visit, const std::string& name, vm::Reference& variable) {
    if (variable.id != 0 && !variable.value.is_unbound()) visit(name, variable);
}

vm::Interruption standing_of(const vm::Machine& machine, const vm::Frame& frame) {
    if (&frame == machine.stack.top) return machine.paused.value_or(vm::Interruption{});
    return {vm::site_below(machine, frame), vm::live_below(machine, frame), {}};
}

/// For a `do` block whose call is in progress, the frame that it is written in. Else null.
const vm::Frame* frame_around(const vm::Machine& machine, const vm::Frame& block) {
    if (block.code->routine->function.form != Form::Block) return nullptr;
    for (const vm::Frame* frame = &block - 1; !frame->is(vm::Code::Kind::Program); --frame) {
        const vm::Interruption standing = standing_of(machine, *frame);
        if (standing.site == nullptr) continue;
        for (const Context* context = frame->code->context(standing.site->context);
             context != nullptr; context = frame->code->context(context->parent)) {
            if (context->kind == Context::Kind::BlockCall && context->first < standing.live &&
                vm::is_in_chain(frame->base[context->first].value, *block.function)) {
                return frame;
            }
        }
    }
    return nullptr;
}

}  // namespace

std::vector<vm::Frame*> open_calls(vm::Machine& machine) {
    std::vector<vm::Frame*> calls;
    if (!machine.paused) return calls;
    for (vm::Frame* frame = machine.stack.top; !frame->is(vm::Code::Kind::Program); --frame) {
        if (!frame->is(vm::Code::Kind::Function)) continue;
        calls.push_back(frame);
        frame = &call_of(*frame);
    }
    return calls;
}

std::string title_of(vm::Machine& machine, vm::Frame& frame) {
    const vm::Frame& call = call_of(frame);
    const vm::Routine& routine = *call.code->routine;
    if (!routine.function.has_receiver()) return routine.name();
    return machine.class_name(call.base->value) + "." + routine.name();
}

const vm::Site& site_of(const vm::Machine& machine, const vm::Frame& frame) {
    return *standing_of(machine, frame).site;
}

void for_each_local(const vm::Machine& machine, const vm::Frame& innermost,
                    const VariableVisitor& visit) {
    const vm::Frame* outermost = &innermost;
    for (const vm::Frame* frame = outermost; frame != nullptr;
         frame = frame_around(machine, *frame)) {
        const vm::Interruption standing = standing_of(machine, *frame);
        for (const Context* context = frame->code->context(standing.site->context);
             context != nullptr; context = frame->code->context(context->parent)) {
            if (context->kind != Context::Kind::Scope) continue;
            for (std::uint32_t at = context->size; at-- > 0;) {
                if (context->first + at >= standing.live) continue;
                offer(visit, context->scope->variables[at].variable->name,
                      frame->base[context->first + at]);
            }
        }
        outermost = frame;
    }
    if (!outermost->code->routine->function.captures.empty()) {
        for_each_capture(*outermost->function, visit);
    }
}

void for_each_capture(const vm::Record& function, const VariableVisitor& visit) {
    const vm::Routine& routine = vm::routine_of(function);
    const vm::Value* cell = function.holds() + routine.layout.captures;
    for (const syntax::Variable* captured : routine.function.captures) {
        offer(visit, captured->name, *static_cast<gc::Cell*>(cell++->as_object())->location);
    }
}

void for_each_definition(vm::Module& module, const VariableVisitor& visit) {
    for (std::size_t at = 0; at < module.definitions.size(); ++at) {
        offer(visit, module.tree.definitions[at]->name, *module.definitions[at]);
    }
}

std::optional<vm::Value> receiver_of(const vm::Machine& machine, const vm::Frame& innermost) {
    const vm::Frame* frame = &innermost;
    while (const vm::Frame* around = frame_around(machine, *frame)) frame = around;
    const vm::Routine& routine = *frame->code->routine;
    if (routine.function.has_receiver()) return frame->base->value;
    if (routine.layout.subject == vm::no_index) return std::nullopt;
    const syntax::Function* sealed = &routine.function;
    while (sealed->form == Form::Closure || sealed->form == Form::Block) sealed = sealed->parent;
    if (!sealed->has_receiver()) return std::nullopt;
    return frame->function->holds()[routine.layout.subject];
}

std::optional<vm::Value> raised_exception(const vm::Machine& machine) {
    if (!machine.paused) return std::nullopt;
    const bool waits_for_pass = machine.stack.top->is(vm::Code::Kind::Pass);
    const vm::Jump& jump = waits_for_pass ? machine.interrupted.jump : machine.paused->jump;
    if (jump.kind != vm::Jump::Kind::Raise) return std::nullopt;
    return jump.value;
}

}  // namespace caspian::cli::dap
