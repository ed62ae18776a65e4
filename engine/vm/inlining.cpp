#include "engine/vm/inlining.hpp"

#include <algorithm>

#include "engine/vm/lookup.hpp"
#include "engine/vm/operations.hpp"
#include "engine/vm/tasks.hpp"
#include "engine/vm/unwinding.hpp"

namespace caspian::vm {

namespace {

/// Outermost first.
std::vector<const Context*> inline_bodies(const Code& code, const Site& site) {
    std::vector<const Context*> bodies;
    for (const Context* context = code.context(site.context); context != nullptr;
         context = code.context(context->parent)) {
        if (context->kind == Context::Kind::InlineBody) bodies.push_back(context);
    }
    std::ranges::reverse(bodies);
    return bodies;
}

/// Makes the block of an inlined loop, whose plain call is at `call`, if its register is live.
Record* make_block(Machine& machine, Frame& frame, const Site& call, std::uint32_t live) {
    if (live < call.live) return nullptr;
    // The plain code makes the block just before it calls.
    const auto& plan = frame.code->instructions[call.instruction - 1].data<FunctionPlan>();
    Record& block = make_function(machine, plan, frame);
    frame.base[call.live - 1].value = Value::of(&block);
    return &block;
}

/// An inlined loop that has ended stands at its plain call while its receiver is collected.
bool lacks_block(const Frame& frame, const Interruption& where) {
    const Context* context = frame.code->context(where.site->context);
    return context->kind == Context::Kind::BlockCall && where.live > context->first &&
           frame.base[context->first].value.is_null();
}

/// Appends the frames that `original` stands for, and moves `where` to the last of them. Gives the
/// end of the registers that they may use.
std::size_t expand(Machine& machine, Frame& original, Interruption& where,
                   std::vector<Frame>& frames) {
    const Code& code = *original.code;
    const Site* site = where.site;
    const std::size_t first = frames.size();
    std::size_t end = 0;
    frames.push_back(original);
    for (const Context* body : inline_bodies(code, *site)) {
        const Site& call = code.sites[body->call_site];
        Record* block = make_block(machine, original, call, where.live);
        if (where.live < body->end()) {  // a jump has left this loop already
            site = &call;
            break;
        }
        const auto& call_site = code.instructions[call.instruction].data<CallSite>();
        Reference* receiver = original.base + call.live;
        original.base[body->first].value = retain(Value::of(block));

        stand_at(frames.back(), *frames.back().code->find_site(call.at, call.act));
        const Native* loop =
            find_builtin(machine, type_of(receiver->value), *call_site.selector).native;
        frames.push_back({machine.task_code.instructions.data(), receiver, &machine.task_code,
                          block, 0, loop, 1, call_site.count});
        const Code& block_code = *machine.entry(routine_of(*block), Use::Unused).code;
        frames.push_back(
            {nullptr, original.base + body->first, &block_code, block, 0, nullptr, 0, 0});
        machine.stack.uncounted += 2;
        end = std::max(end, std::size_t{machine.stack.index_of(frames.back().base)} +
                                block_code.register_count + Task::most_passed);
    }
    if (lacks_block(original, where)) make_block(machine, original, *site, where.live);
    frames[first].token = original.token;
    Frame& last = frames.back();
    where.site = last.code->find_site(site->at, site->act);
    where.live -= static_cast<std::uint32_t>(last.base - original.base);
    stand_at(last, *where.site);
    return end;
}

}  // namespace

void stand_at(Frame& frame, const Site& site) {
    frame.pc =
        frame.code->instructions.data() + (site.instruction == no_index ? 0 : site.instruction);
}

void expand_inlined_loops(Machine& machine) {
    std::vector<Frame> frames;
    std::size_t registers = 0;
    for (Frame& frame : machine.stack.frames()) {
        Interruption calling;
        Interruption* where = &*machine.paused;
        if (&frame != machine.stack.top) {
            calling = {site_below(machine, frame), live_below(machine, frame), {}};
            where = (&frame)[1].is(Code::Kind::Pass) ? &machine.interrupted : &calling;
        }
        if (where->site != nullptr &&
            (frame.code->is_inlined(*where->site) || lacks_block(frame, *where))) {
            registers = std::max(registers, expand(machine, frame, *where, frames));
        } else {
            frames.push_back(frame);
        }
    }
    if (frames.size() != machine.stack.frames().size()) machine.stack.replace_frames(frames);
    machine.stack.reserve(machine.stack.registers(), registers);
}

}  // namespace caspian::vm
