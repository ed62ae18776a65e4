#include "engine/vm/machine.hpp"

#include <new>
#include <stdexcept>

#include "engine/compiler/compile.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/host_calls.hpp"
#include "engine/vm/settings.hpp"
#include "engine/vm/unwinding.hpp"

namespace caspian::vm {

namespace {

Instruction instruction_for(Op op) {
    return {handler_table()[static_cast<std::size_t>(op)]};
}

void prepare(Code& code, Code::Kind kind, Op op) {
    code.kind = kind;
    code.instructions = {instruction_for(Op::Halt), instruction_for(op)};
}

std::uint64_t after(std::uint64_t steps, std::uint64_t more) {
    return more == 0 || more > Meter::never - steps ? Meter::never : steps + more;
}

/// As `--max-memory` takes it.
std::string size_text(std::size_t bytes) {
    std::string unit = " bytes";
    for (const char* larger : {"K", "M", "G"}) {
        if (bytes == 0 || bytes % 1024 != 0) break;
        bytes /= 1024;
        unit = larger;
    }
    return std::to_string(bytes) + unit;
}

}  // namespace

Machine::Machine(Host& its_host, Options its_options, std::atomic<bool>& interruption)
    : Runtime(its_host, std::move(its_options)),
      stack(heap.pool, options.max_depth),
      interrupt_requested(interruption),
      halt(instruction_for(Op::Halt)) {
    prepare(task_code, Code::Kind::Task, Op::ResumeTask);
    prepare(pass_code, Code::Kind::Pass, Op::ResumePass);
    prepare(program_code, Code::Kind::Program, Op::ResumeProgram);
    prepare(host_code, Code::Kind::Program, Op::Halt);
    *stack.top = {program_code.instructions.data(),
                  stack.registers(),
                  &program_code,
                  nullptr,
                  0,
                  nullptr,
                  0,
                  0};
    start_meter(0);
}

void Machine::start_meter(std::uint64_t steps) {
    meter.limit = after(steps, options.max_steps);
    meter.checkpoint = after(steps, options.checkpoint_steps);
    meter.resume_at(steps);
}

const EntryPoint& Machine::entry(Routine& routine, Use use) {
    const auto variant = static_cast<std::size_t>(use);
    EntryPoint& point = routine.entries[variant];
    if (point.code != nullptr) return point;
    routine.codes[variant] = compiler::compile(
        routine, use, heap.strings, {optimizes(), point_hook != nullptr, options.pause_at_end});
    Code& code = *routine.codes[variant];
    point = {compiler::plain_arity(routine),
             static_cast<std::int32_t>(code.register_count) * register_bytes,
             code.instructions.data(), &code};
    return point;
}

Module& Machine::load(std::string path, std::string text,
                      std::optional<syntax::EarlierNames> earlier) {
    auto module = std::make_unique<Module>(modules.size(), std::move(path), std::move(text),
                                           std::move(earlier));
    module->require_exports();
    return *modules.emplace_back(std::move(module));
}

void Machine::start(Module& main) {
    const Code& code = *entry(main.routine(*main.tree.file), Use::Unused).code;
    Reference* base = stack.reserve(stack.registers(), code.register_count);
    base->value = Value::null();
    stack.push(code, base, nullptr);
    paused = {&code.sites.front(), code.sites.front().live, {}};
}

const Instruction* Machine::pause(Outcome::Kind why, Interruption where) {
    paused = where;
    outcome = {};
    outcome.kind = why;
    outcome.can_save = true;
    return &halt;
}

const Instruction* Machine::resume(Interruption where) {
    if (where.jump.kind != Jump::Kind::None) return unwind(*this, where);
    return stack.top->code->instructions.data() + (where.site != nullptr ? where.site->next : 1);
}

const Instruction* Machine::poll(const Site& site) {
    const Interruption here{&site, site.live, {}};
    const std::uint64_t steps = meter.steps();
    if (steps > meter.handler_limit) return time_out(*this, here);
    meter.refill();
    if (host_call != nullptr) {
        const bool must_end = steps > meter.limit || interrupt_requested || host_call->cut_short;
        return must_end ? abandon_host_call(*this, here, true) : resume(here);
    }
    if (steps > meter.limit) {
        pause(Outcome::Kind::StepLimit, here);
        report_step_limit(&site);
        return &halt;
    }
    if (interrupt_requested.exchange(false)) return pause(Outcome::Kind::Interrupted, here);
    if (steps < meter.checkpoint) return resume(here);
    meter.checkpoint = after(steps, options.checkpoint_steps);
    meter.refill();
    return pause(Outcome::Kind::Checkpoint, here);
}

Interruption Machine::where_raised() {
    const Frame& frame = *stack.top;
    const Site* site = frame.is(Code::Kind::Function) ? &frame.code->site_of(frame.pc) : nullptr;
    if (site != nullptr && !site->calls) return {site, site->live + site->operands, {}};
    const bool has_operands =
        site != nullptr || frame.is(Code::Kind::Task) || frame.code == &host_code;
    return {site, has_operands ? static_cast<std::uint32_t>(operands_end - frame.base) : 0, {}};
}

/// Turns the C++ exception in flight into what the program sees of it.
const Instruction* Machine::recover() {
    binding = nullptr;
    const auto raise_here = [&](const Raise& error) {
        return raise(*this, where_raised(), make_error(*this, error));
    };
    try {
        throw;
    } catch (const Raise& error) {
        return raise_here(error);
    } catch (const Jump& jump) {
        Interruption where = where_raised();
        where.jump = jump;
        return unwind(*this, where);
    } catch (const gc::FrozenWrite& error) {
        return raise_here(frozen_error(*this, *error.object));
    } catch (const gc::Resurrection&) {
        return raise_here(resurrection_error());
    } catch (const HostFailure& failure) {
        return raise_here({Builtin::IoError, failure.message});
    } catch (const HandlerTimeout&) {
        return time_out(*this, where_raised());
    } catch (const StepLimit&) {
        if (host_call != nullptr) return abandon_host_call(*this, where_raised(), false);
        outcome = {};
        report_step_limit(where_raised().site);
        if (awaits_input()) paused = where_raised();
        return &halt;
    } catch (const gc::MemoryLimit&) {
        if (!awaits_input()) throw;
        return pause(Outcome::Kind::MemoryLimit, where_raised());
    }
}

std::string Machine::memory_limit_message() const {
    return "the memory limit of " + size_text(options.max_memory) + " was reached (raise it with " +
           spell_setting(host, Setting::MaxMemory) + ")";
}

void Machine::report_step_limit(const Site* site) {
    outcome.kind = Outcome::Kind::StepLimit;
    outcome.message = "the limit of " + std::to_string(options.max_steps) +
                      " steps was reached (raise it with " +
                      spell_setting(host, Setting::MaxSteps) + ")";
    outcome.report = format_report(*this, outcome.message, *trace_stack(*this, site));
}

void Machine::report_out_of_memory(const std::string& message) {
    paused.reset();
    outcome = {Outcome::Kind::MemoryLimit, false, 0, message, {}};
    try {
        outcome.report = format_report(*this, message, *trace_stack(*this, nullptr));
    } catch (const std::bad_alloc&) {
        outcome.report = message + "\n";
    }
}

Outcome Machine::run() {
    if (paused) run_from([this] { return resume(*std::exchange(paused, std::nullopt)); });
    return outcome;
}

void Machine::run_from(const std::function<const Instruction*()>& begin) {
    try {
        for (const Instruction* pc = nullptr; pc != &halt;) {
            try {
                if (pc == nullptr) pc = begin();
                interpret(*this, pc);
                break;
            } catch (...) {
                pc = recover();
            }
        }
    } catch (const gc::MemoryLimit&) {
        report_out_of_memory(memory_limit_message());
    } catch (const std::bad_alloc&) {
        report_out_of_memory("out of memory: the system would give no more");
    } catch (const std::length_error&) {
        report_out_of_memory("out of memory: a value is too large");
    }
}

}  // namespace caspian::vm
