#include "engine/vm/unwinding.hpp"

#include <algorithm>

#include "engine/vm/classes.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/host_calls.hpp"
#include "engine/vm/tasks.hpp"
#include "gc/platters.hpp"

namespace caspian::vm {

namespace {

using Kind = Jump::Kind;

bool catches(Machine& machine, const Frame& frame, const Context& context, Value exception) {
    const auto matches = [&](const Reference& filter) {
        return is_a(machine, exception, filter.value);
    };
    return context.size == 1 ||
           std::any_of(frame.base + context.first + 1, frame.base + context.end(), matches);
}

bool will_be_caught(Machine& machine, const Interruption& from) {
    for (const Frame* frame = machine.stack.top; !frame->is(Code::Kind::Program); --frame) {
        if (frame->is(Code::Kind::Pass)) return true;
        const Site* site = frame == machine.stack.top ? from.site : site_below(machine, *frame);
        if (site == nullptr) continue;
        for (const Context* context = frame->code->context(site->context); context != nullptr;
             context = frame->code->context(context->parent)) {
            if (context->kind == Context::Kind::Catch &&
                catches(machine, *frame, *context, from.jump.value)) {
                return true;
            }
        }
    }
    return false;
}

class Unwinder {
public:
    Unwinder(Machine& machine, Interruption from)
        : machine_(machine), references_(machine.heap.references), at_(from) {}

    const Instruction* run() {
        for (;;) {
            if (must_close()) return begin_pass(machine_, at_);
            const Frame& frame = *machine_.stack.top;
            if (frame.is(Code::Kind::Pass)) return escape_handler(machine_, at_.jump);
            if (frame.code == &machine_.host_code) {
                return release_down_to(0) ? leave_host_call(machine_, at_.jump)
                                          : begin_pass(machine_, at_);
            }
            if (frame.is(Code::Kind::Program)) return end_with(machine_, at_.jump);
            if (const Instruction* next = leave_contexts(frame)) return next;
            if (!release_down_to(1)) return begin_pass(machine_, at_);
            if (const Instruction* next = pop_frame()) return next;
        }
    }

private:
    bool must_close() { return machine_.heap.needs_collection() && machine_.heap.collect(); }

    /// False if a pass must run first.
    bool release_down_to(std::uint32_t floor, bool are_variables = false) {
        Reference* base = machine_.stack.top->base;
        while (at_.live > floor) {
            Reference& slot = base[--at_.live];
            if (are_variables) {
                references_.undeclare(slot);
            } else {
                references_.release(slot.value);
            }
            if (must_close()) return false;
        }
        return true;
    }

    bool is_target(std::uint32_t index) const {
        return machine_.stack.index_of(machine_.stack.top->base) + index == at_.jump.target;
    }

    /// Null if the jump goes on out of the frame.
    const Instruction* leave_contexts(const Frame& frame) {
        if (at_.site == nullptr) return nullptr;
        const Code& code = *frame.code;
        const bool stays = at_.jump.kind == Kind::Scope;
        const std::uint32_t floor =
            stays ? at_.jump.target - machine_.stack.index_of(frame.base) : 0;
        for (const Context* context = code.context(at_.site->context);
             context != nullptr && context->end() > floor;
             context = code.context(context->parent)) {
            if (context->kind != Context::Kind::Scope && at_.live < context->end()) continue;
            if (!release_down_to(context->end())) return begin_pass(machine_, at_);
            if (context->kind == Context::Kind::Scope) {
                if (!release_down_to(std::max(context->first, floor), true)) {
                    return begin_pass(machine_, at_);
                }
            } else if (const std::uint32_t next = land(frame, *context); next != no_index) {
                return &code.instructions[next];
            }
        }
        if (!stays) return nullptr;
        if (!release_down_to(floor)) return begin_pass(machine_, at_);
        return &code.instructions[at_.site->next];
    }

    /// The instruction at which the jump stops in `context`, if it does.
    std::uint32_t land(const Frame& frame, const Context& context) {
        const Jump& jump = at_.jump;
        Reference* slots = frame.base + context.first;
        const auto give = [&](Reference& slot) {
            if (context.kind != Context::Kind::BlockCall)
                references_.release(slot.value);  // see `move_over`
            slot.value = jump.value;
            return context.exit;
        };
        const bool is_aimed = is_target(context.first);
        switch (context.kind) {
            case Context::Kind::Construct:
                if (jump.kind == Kind::Next && is_aimed) return context.next;
                return jump.kind == Kind::Break && is_aimed ? give(slots[0]) : no_index;
            case Context::Kind::BlockCall:
                return jump.kind == Kind::Break && is_aimed ? give(slots[1]) : no_index;
            case Context::Kind::InlineBody:
                return jump.kind == Kind::Return && is_aimed ? context.next : no_index;
            case Context::Kind::Catch:
                return jump.kind == Kind::Raise && catches(machine_, frame, context, jump.value)
                           ? give(slots[0])
                           : no_index;
            case Context::Kind::Ensure:
                if (jump.kind == Kind::Timeout) return no_index;
                slots[1].value = jump.pack();
                return give(slots[0]);
            default: return no_index;
        }
    }

    /// Null if the jump goes on in the caller.
    const Instruction* pop_frame() {
        const Frame& frame = *machine_.stack.top;
        const bool returns = at_.jump.kind == Kind::Return && is_target(0);
        if (frame.is(Code::Kind::Function) && !returns &&
            frame.code->routine->function.form == syntax::Function::Form::File) {
            frame.code->routine->module.failed = at_.jump.kind != Kind::Exit;
        }
        Value dropped = frame.base->value;
        if (returns) {
            if (frame.code->use == Use::Receiver) {
                dropped = at_.jump.value;
            } else {
                frame.base->value = at_.jump.value;
            }
        }
        references_.release(dropped);
        if (is_loop(frame)) machine_.stack.uncounted -= 2;
        const Frame& caller = *--machine_.stack.top;
        if (returns) return after_operation(machine_);
        at_.site = caller.is(Code::Kind::Function) ? &caller.code->site_of(caller.pc) : nullptr;
        at_.live = static_cast<std::uint32_t>(frame.base - caller.base);
        return nullptr;
    }

    Machine& machine_;
    gc::References& references_;
    Interruption at_;
};

void note_trace(Machine& machine, const Site* site, Value exception) {
    if (trace_of(machine, exception) != nullptr) return;
    keep_trace(machine, *exception.as_object(), trace_stack(machine, site));
}

}  // namespace

const Instruction* unwind(Machine& machine, Interruption from) {
    return Unwinder(machine, from).run();
}

const Instruction* raise(Machine& machine, Interruption from, Value exception) {
    note_trace(machine, from.site, exception);
    from.jump = {Kind::Raise, 0, exception};
    const Options& options = machine.options;
    if ((!options.pause_on_uncaught && !options.pause_on_caught) || machine.host_call != nullptr) {
        return unwind(machine, from);
    }
    const bool is_caught = will_be_caught(machine, from);
    if (!(is_caught ? options.pause_on_caught : options.pause_on_uncaught)) {
        return unwind(machine, from);
    }
    const Outcome failure = failure_of(machine, exception);
    if (machine.heap.collect()) {
        begin_pass(machine, from);
        from = {};
    }
    const Instruction* halt =
        machine.pause(is_caught ? Outcome::Kind::Caught : Outcome::Kind::Uncaught, from);
    machine.outcome.message = failure.message;
    machine.outcome.report = failure.report;
    return halt;
}

const Instruction* time_out(Machine& machine, Interruption from) {
    const Value exception =
        make_error(machine, {Builtin::TimeoutError, "on_close took more than its " +
                                                        std::to_string(handler_budget) + " steps"});
    note_trace(machine, from.site, exception);
    from.jump = {Kind::Timeout, 0, exception};
    return unwind(machine, from);
}

const Site* site_below(const Machine& machine, const Frame& frame) {
    if (!frame.is(Code::Kind::Function)) return nullptr;
    if ((&frame)[1].code == &machine.host_code) return machine.host_call->below.site;
    return (&frame)[1].is(Code::Kind::Pass) ? machine.interrupted.site
                                            : &frame.code->site_of(frame.pc);
}

std::uint32_t live_below(const Machine& machine, const Frame& frame) {
    const Frame& above = (&frame)[1];
    if (above.is(Code::Kind::Pass)) return machine.interrupted.live;
    return static_cast<std::uint32_t>(above.base - frame.base);
}

}  // namespace caspian::vm
