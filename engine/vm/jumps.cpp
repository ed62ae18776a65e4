#include "engine/vm/jumps.hpp"

namespace caspian::vm {

namespace {

bool is_barrier(const Frame& frame) {
    return frame.is(Code::Kind::Pass) || frame.is(Code::Kind::Program);
}

template <class Matches>
Construct find_in(const Frame& frame, Matches matches) {
    if (!frame.is(Code::Kind::Function)) return {};
    const Code& code = *frame.code;
    for (const Context* context = code.context(code.site_of(frame.pc).context); context != nullptr;
         context = code.context(context->parent)) {
        if (matches(frame, *context)) return {&frame, context};
    }
    return {};
}

template <class Matches>
Construct find_from(const Frame* frame, Matches matches) {
    for (; !is_barrier(*frame); --frame) {
        if (const Construct found = find_in(*frame, matches)) return found;
    }
    return {};
}

Construct find_call(const Frame* from, const Record& block) {
    return find_from(from, [&](const Frame& frame, const Context& context) {
        return context.kind == Context::Kind::BlockCall &&
               is_in_chain(frame.base[context.first].value, block);
    });
}

}  // namespace

Record* next_block(const Record& block) {
    const std::uint32_t place = routine_of(block).layout.next;
    return place == no_index ? nullptr : as_function(block.holds()[place]);
}

bool is_in_chain(Value first, const Record& block) {
    const Record* link = as_function(first);
    while (link != nullptr && link != &block) link = next_block(*link);
    return link != nullptr;
}

Construct call_with_block(const Machine& machine, const Record& block) {
    return find_call(machine.stack.top, block);
}

Construct construct_of_handle(const Machine& machine, const Record& handle) {
    if (const Record* block = handle.count > 0 ? as_function(handle.holds()[0]) : nullptr) {
        return call_with_block(machine, *block);
    }
    return find_from(machine.stack.top, [&](const Frame& frame, const Context& context) {
        return context.kind == Context::Kind::Construct && context.size > 1 &&
               frame.base[context.first + 1].value.as_object() == &handle;
    });
}

Construct loop_to_leave(const Machine& machine, const syntax::Node& loop) {
    const bool is_block = loop.kind == syntax::NodeKind::Function;
    const syntax::Node* node = is_block ? loop.as<syntax::Function>().call : &loop;
    const auto is_the_loop = [&](const Frame&, const Context& context) {
        return context.node == node && context.is_jump_target();
    };
    // A block is written in the frame that passed it, so this climbs the text.
    for (const Frame* frame = machine.stack.top; frame != nullptr;) {
        if (const Construct found = find_in(*frame, is_the_loop)) return found;
        if (!frame->code->routine->function.is_block()) break;
        frame = find_call(frame - 1, *frame->function).frame;
    }
    return {};
}

const Frame* frame_running(const Machine& machine, const Record& block) {
    for (const Frame* frame = machine.stack.top; !is_barrier(*frame); --frame) {
        if (frame->is(Code::Kind::Function) && frame->function == &block) return frame;
    }
    return nullptr;
}

const Frame* frame_to_leave(Machine& machine, Token token) {
    const Frame* target = machine.stack.find(token);
    const bool has_barrier = machine.heap.passes.in_progress() || machine.host_call != nullptr;
    if (target == nullptr || !has_barrier) return target;
    const Frame* frame = machine.stack.top;
    while (frame != target && !is_barrier(*frame)) --frame;
    return frame == target ? target : nullptr;
}

const Frame* home_frame(Machine& machine) {
    const Record& function = *machine.stack.top->function;
    if (const Frame* home = frame_to_leave(machine, function.number)) return home;
    if (!routine_of(function).function.is_block()) return machine.stack.top;
    return frame_to_leave(machine, reinterpret_cast<Token>(function.link));
}

}  // namespace caspian::vm
