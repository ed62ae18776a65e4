// The operations that count passes, pause, or start a jump.
#include "engine/vm/control.hpp"

#include <cmath>

#include "engine/vm/exceptions.hpp"
#include "engine/vm/jumps.hpp"
#include "engine/vm/operations.hpp"
#include "engine/vm/unwinding.hpp"

namespace caspian::vm {

namespace {

/// With the instruction's operands taken.
Interruption here(const Machine& machine, const Instruction* pc, Jump jump = {}) {
    const Site& site = machine.stack.top->code->site_of(pc);
    return {&site, site.live, jump};
}

}  // namespace

Value& passes_of(Record& counter) {
    if (type_of(Value::of(&counter)) != Builtin::LoopHandle) {
        return counter.holds()[routine_of(counter).layout.passes];
    }
    Record* block = as_function(counter.holds()[0]);
    return block != nullptr ? passes_of(*block) : counter.holds()[0];
}

Jump exit_jump(Runtime& runtime, Value status) {
    constexpr double highest = 255;
    if (status.is_null() || status.is_unbound()) status = Value::integer(0);
    const double number = status.is_number() ? status.to_double() : -1;
    if (number < 0 || number > highest || number != std::trunc(number)) {
        throw Raise{Builtin::ArgumentError,
                    "`exit` needs a whole number from 0 to 255" +
                        (status.is_number() ? "" : ", not " + runtime.phrase(status))};
    }
    return {Jump::Kind::Exit, 0, Value::integer(static_cast<std::int64_t>(number))};
}

namespace operations {

const Instruction* count_pass(Machine& machine, const Instruction* pc) {
    ++passes_of(*static_cast<Record*>(reg(machine, pc->a).value.as_object())).bits;
    return pc + 1;
}

const Instruction* load_passes(Machine& machine, const Instruction* pc) {
    auto* counter = static_cast<Record*>(reg(machine, pc->b).value.as_object());
    for (std::int32_t skipped = 0; skipped < pc->c; ++skipped) counter = next_block(*counter);
    reg(machine, pc->a).value = passes_of(*counter);
    return pc + 1;
}

const Instruction* point(Machine& machine, const Instruction* pc) {
    const Point reached{static_cast<Point::Kind>(pc->a),
                        machine.stack.top->code->routine->module.index,
                        static_cast<std::uint32_t>(pc->b)};
    const bool must_pause = reached.kind == Point::Kind::End && machine.options.pause_at_end;
    if (machine.host_call != nullptr || (!must_pause && !machine.point_hook(reached)))
        return pc + 1;
    return machine.pause(Outcome::Kind::Point, here(machine, pc));
}

const Instruction* unwind_to(Machine& machine, const Instruction* pc) {
    return unwind(
        machine, here(machine, pc,
                      {static_cast<Jump::Kind>(pc->c), machine.stack.index_of(&reg(machine, pc->a)),
                       pc->d != 0 ? reg(machine, pc->b).value : Value::null()}));
}

const Instruction* break_out(Machine& machine, const Instruction* pc) {
    const Construct loop = loop_to_leave(machine, pc->data<const syntax::Node>());
    if (!loop) {
        throw Raise{Builtin::JumpError,
                    "`break` has nothing to leave: the call that this block "
                    "was passed to has ended"};
    }
    return unwind(machine, here(machine, pc, {Jump::Kind::Break, loop.target(machine), {}}));
}

const Instruction* return_home(Machine& machine, const Instruction* pc) {
    const Frame* home = home_frame(machine);
    if (home == nullptr) {
        throw Raise{Builtin::JumpError,
                    "`return` has nothing to leave: the call that this block "
                    "is written in has ended"};
    }
    return unwind(machine, here(machine, pc,
                                {Jump::Kind::Return, machine.stack.index_of(home->base),
                                 reg(machine, pc->a).value}));
}

const Instruction* raise(Machine& machine, const Instruction* pc) {
    const Value value = reg(machine, pc->a).value;
    const Value exception = make_exception(machine, value);
    machine.heap.references.release(value);
    return vm::raise(machine, here(machine, pc), exception);
}

const Instruction* fail(Machine& /*machine*/, const Instruction* pc) {
    throw Raise(pc->data<Raise>());
}

const Instruction* exit(Machine& machine, const Instruction* pc) {
    return unwind(machine, here(machine, pc, exit_jump(machine, reg(machine, pc->a).value)));
}

const Instruction* end_ensure(Machine& machine, const Instruction* pc) {
    const Reference* slots = &reg(machine, pc->a);
    if (slots[1].value.is_null()) return pc + 1;
    return unwind(machine, here(machine, pc, Jump::unpack(slots[1].value, slots[0].value)));
}

const Instruction* end_program(Machine& machine, const Instruction* pc) {
    if (machine.heap.has_closables()) return pc + 1;
    machine.outcome = machine.ending;
    return &machine.halt;
}

}  // namespace operations
}  // namespace caspian::vm
