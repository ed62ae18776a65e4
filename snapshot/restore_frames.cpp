// `resume.frames`, with the variables that `call_stack` gives each scope. Positions are looked up
// in freshly compiled code, so the optimiser's settings and the release may differ from the
// writer's.
#include "engine/vm/classes.hpp"
#include "engine/vm/closing.hpp"
#include "engine/vm/tasks.hpp"
#include "gc/arrays.hpp"
#include "gc/platters.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/restorer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

using Form = syntax::Function::Form;
using JumpKind = vm::Jump::Kind;
using vm::Builtin;
using vm::Code;
using vm::Expect;
using vm::Value;

constexpr std::string_view act_names[] = {
#define CASPIAN_NAME(name, text) text,
    CASPIAN_ACTS(CASPIAN_NAME)
#undef CASPIAN_NAME
};

bool fits(const vm::FrameLayout::Slot& slot, Value value) {
    const vm::Record* block = vm::as_record(value, Builtin::Block);
    const vm::Record* handle = vm::as_record(value, Builtin::LoopHandle);
    switch (slot.expect) {
        case Expect::Anything: return is_plain(value);
        case Expect::Array: return is_plain(value) && vm::as_array(value) != nullptr;
        case Expect::Hash: return vm::is_kind(value, gc::Kind::Hash);
        case Expect::Scratch: return is_scratch(value);
        case Expect::Block:
            return block != nullptr &&
                   &vm::routine_of(*block).function == slot.node->as<syntax::Call>().blocks.front();
        case Expect::BlockOrNull: return value.is_null() || block != nullptr;
        case Expect::ClassOrNull: return value.is_null() || vm::type_of(value) == Builtin::Class;
        case Expect::Counter: return handle != nullptr && handle->holds()[0].is_integer();
        case Expect::BranchHandle: return vm::type_of(value) == Builtin::BranchHandle;
        default: return value.is_null();
    }
}

/// The result of a `while` or a `catch` is null until a jump overwrites it.
bool awaits_result(const Code& code, const vm::Site& site, std::uint32_t index) {
    for (const vm::Context* context = code.context(site.context); context != nullptr;
         context = code.context(context->parent)) {
        const bool is_loop =
            context->kind == vm::Context::Kind::Construct && context->next != vm::no_index;
        if (context->first == index && (is_loop || context->kind == vm::Context::Kind::Catch))
            return true;
    }
    return false;
}

/// Whether the receiver keeps the method alive, as a frame counts on.
bool has_method(vm::Machine& machine, Value receiver, const vm::Record& method) {
    for (const vm::Record* klass : vm::classes_of(machine, receiver)) {
        if (std::ranges::count(vm::info_of(*klass).lineage, method.link) > 0) return true;
    }
    const gc::PlatterStack* stack =
        receiver.is_object() ? machine.heap.find_stack(*receiver.as_object()) : nullptr;
    return stack != nullptr && std::ranges::any_of(stack->shadow_methods, [&](Value held) {
               return held.as_object() == &method;
           });
}

std::optional<JumpKind> jump_kind(const Field& record) {
    const std::optional<Field> jump = record.find("jump");
    return jump ? std::optional(static_cast<JumpKind>((*jump)["kind"].word(terms::jumps)))
                : std::nullopt;
}

}  // namespace

void Restorer::restore_frames(const Field& frames) {
    vm::Stack& stack = machine_.stack;
    const auto kind_of = [&](std::size_t index) {
        return static_cast<Code::Kind>(frames.item(index)["kind"].word(terms::frame_kinds));
    };
    frames.require(frames.size() > 0, "expected at least one frame");
    first_listed_ = kind_of(0) == Code::Kind::Program ? 0 : 1;
    std::uint32_t base = 0;
    bool has_pass = false;
    for (std::size_t index = 0; index < frames.size(); ++index) {
        const Field record = frames.item(index);
        const Code::Kind kind = kind_of(index);
        const bool is_top = index + 1 == frames.size();
        const bool is_calling = !is_top && kind_of(index + 1) != Code::Kind::Pass;
        const bool is_leaving = record.find("jump").has_value();
        record.require(!is_calling || !is_leaving, "a frame in the middle of a call has no jump");
        vm::Reference* slots = stack.reserve(stack.registers(), std::size_t{base} + 2) + base;
        vm::Interruption where;
        if (kind == Code::Kind::Function) {
            where = code_frame(record, slots, is_calling);
        } else if (kind == Code::Kind::Task) {
            record.require(index > 0 && !stack.top->is(Code::Kind::Pass),
                           "nothing calls this built-in");
            where.live = builtin_frame(record, slots, is_calling);
        } else if (kind == Code::Kind::Pass) {
            record.require(index > 0 && !has_pass && !is_leaving, "a pass cannot stand here");
            has_pass = true;
            stack.push(machine_.pass_code, slots, nullptr).stage = is_top ? vm::Ready : vm::Closing;
        } else {
            record.require(index == 0 && !is_calling,
                           "the end of the program can only wait for a pass");
            const Frame& top_level = take_frame(record);
            if (machine_.session) restore_session(top_level);
            where.live = is_leaving ? 0 : 1;
            record["working"].require(record["working"].size() == where.live,
                                      "it has the wrong number of values");
            if (!is_leaving) slots->value = vm::retain(value(record["working"].item(0)));
        }
        if (kind == Code::Kind::Function || kind == Code::Kind::Task) check_caller(record);
        sites_.resize(stack.frames().size(), where.site);
        if (is_leaving)
            where.jump = jump(record["jump"], vm::retain(value(record["jump"]["value"])));
        if (is_top) {
            machine_.paused = where;
        } else if (!is_calling) {
            machine_.interrupted = where;
        }
        base += where.live;
    }
    if (next_shown_ != image_.frames.size()) {
        throw Invalid("$.call_stack" + index_step(next_shown_),
                      "resume.frames has no call for this frame");
    }
}

const Frame& Restorer::take_frame(const Field& record) {
    record.require(next_shown_ < image_.frames.size(),
                   "call_stack has too few frames for this call");
    return image_.frames[next_shown_++];
}

vm::Interruption Restorer::code_frame(const Field& record, vm::Reference* base, bool is_calling) {
    vm::Routine& routine = routine_at(record["function"], record["form"]);
    const auto use = static_cast<vm::Use>(record["use"].word(terms::uses));
    const bool is_main = routine.function.form == Form::File && routine.module.index == 0;
    record["function"].require(routine.function.form != Form::File || !routine.module.earlier,
                               "a session is saved only between its inputs");
    record["function"].require(is_main == machine_.stack.top->is(Code::Kind::Program),
                               "the main file's top level is the first frame, and no other");
    record["use"].require(routine.function.form != Form::File ||
                              use == (is_main ? vm::Use::Unused : vm::Use::Receiver),
                          "a file is not run for this");
    record["use"].require(use != vm::Use::Receiver || !routine.is_nested(),
                          "a closure or block is not run for this");
    const Code& code = *machine_.entry(routine, use).code;
    const SourcePlace at = place(record["at"]);
    const vm::Site* site =
        code.find_site(at.at, static_cast<vm::Act>(record["act"].word(act_names)));
    if (site == nullptr || &at.module != &routine.module) {
        record["at"].fail("this function has no " + cited(record["act"].text()) +
                          " at this line and column");
    }
    const std::optional<JumpKind> leaving = jump_kind(record);
    record["act"].require(!is_calling || site->calls,
                          "no call is made here, but another frame follows");
    record["act"].require(leaving || !site->jumps, "only a frame with a jump can stand here");

    const std::size_t operands = record["working"].size();
    base = machine_.stack.reserve(base, code.register_count + operands);
    vm::Frame& frame = machine_.stack.push(code, base, nullptr);
    if (site->instruction != vm::no_index) frame.pc += site->instruction;
    sites_.push_back(site);
    const std::uint32_t live =
        fill_registers(record, *site, leaving, site->live + (is_calling ? 0 : site->results));
    frame.function = running_function(record, routine, base->value);
    return {site, live, {}};
}

/// Of the top frame.
void Restorer::check_caller(const Field& record) const {
    const vm::Frame& frame = *machine_.stack.top;
    const vm::Frame& caller = (&frame)[-1];
    if (caller.is(Code::Kind::Program)) return;
    const vm::Routine* routine = frame.code->routine;
    const bool is_file = routine != nullptr && routine->function.form == Form::File;
    const bool imports =
        caller.is(Code::Kind::Function) &&
        caller.code->shapes[static_cast<std::size_t>(caller.pc - caller.code->instructions.data())]
                .op == vm::Op::Import;
    record.require(is_file == imports, "an import runs a file, and nothing else does");
    const vm::Record* module = vm::as_record(frame.base->value, Builtin::Module);
    record.require(
        !is_file || (module != nullptr && &static_cast<vm::Module*>(module->data)->latest() ==
                                              &routine->module.latest()),
        "an imported file's first working value is its module");
    record.require(
        !vm::is_loop(caller) || (routine != nullptr && frame.function == caller.function),
        "a built-in loop calls only its block");
}

vm::Record* Restorer::running_function(const Field& record, const vm::Routine& routine,
                                       Value receiver) {
    if (routine.function.form == Form::File) return nullptr;
    const bool is_method = routine.function.has_receiver();
    const Field named = is_method ? record["method"] : record["working"].item(0);
    vm::Record* function = vm::as_function(is_method ? made_[row_of(named)] : receiver);
    named.require(function != nullptr && function->data == &routine &&
                      (!is_method || has_method(machine_, receiver, *function)),
                  "this is not the function that the frame runs");
    return function;
}

/// Gives the number of live registers, which for a frame that is being left the snapshot decides.
std::uint32_t Restorer::fill_registers(const Field& record, const vm::Site& site,
                                       std::optional<JumpKind> jump_in_progress,
                                       std::uint32_t expected) {
    const vm::Frame& frame = *machine_.stack.top;
    const vm::Routine& routine = *frame.code->routine;
    const vm::FrameLayout layout(*frame.code, site);
    const Field working = record["working"];
    const std::size_t first_shown = next_shown_;
    const std::size_t scopes = record["scopes"].natural(layout.scopes.size());
    std::vector<Locals> locals(layout.scopes.size());
    std::size_t unplaced = 0;
    for (std::size_t depth = 0; depth < scopes; ++depth) {
        for (const Local& local : take_frame(record).locals)
            locals[depth][local.name] = local.variable;
        if (depth == 0 && routine.function.form == Form::File) {
            for (const syntax::Variable* definition : routine.module.tree.definitions)
                locals[0].erase(definition->name);
        }
        unplaced += locals[depth].size();
    }
    if (jump_in_progress) {
        const std::optional<std::uint32_t> floor = vm::scope_floor(*frame.code, site);
        record["jump"].require(jump_in_progress != JumpKind::Scope || floor, "no scope ends here");
        expected = jump_in_progress == JumpKind::Scope ? floor.value_or(1) : 1;
    }

    const auto site_index = static_cast<std::uint32_t>(&site - frame.code->sites.data());
    std::size_t taken = 0;
    std::uint32_t live = 0;
    for (; live < expected ||
           (jump_in_progress && (taken < working.size() || (unplaced > 0 && live < site.live)));
         ++live) {
        const vm::FrameLayout::Slot slot = layout.slot(live);
        vm::Reference& reg = frame.base[live];
        if (slot.variable != nullptr) {
            const bool is_bound = slot.variable->bound_from <=
                                  site_index - (jump_in_progress && site_index > 0 ? 1 : 0);
            unplaced -= locals[slot.scope].count(slot.variable->variable->name);
            place_variable(reg, *slot.variable, is_bound, locals[slot.scope],
                           first_shown + slot.scope);
            continue;
        }
        if (taken == working.size())
            working.fail("it has fewer values than this position in the source needs");
        const Field written = working.item(taken++);
        if (slot.expect == Expect::WaitingJump && written.json().is(JsonType::Object) &&
            written.find("jump")) {
            const vm::Jump waiting = jump(written["jump"], frame.base[live - 1].value);
            written.require(waiting.kind != JumpKind::Scope, "no ensure runs for this jump");
            reg.value = waiting.pack();
            continue;
        }
        if (jump_in_progress && live >= site.live) {
            reg.value = abandoned_operand(written);
            continue;
        }
        reg.value = working_value(written);
        written.require(fits(slot, reg.value) &&
                            (reg.value.is_null() || !awaits_result(*frame.code, site, live)),
                        "this position in the source cannot have such a value here");
    }
    working.require(taken == working.size(),
                    "it has more values than this position in the source needs");
    record["scopes"].require(scopes == layout.scope_count(live),
                             "this position is inside another number of scopes");
    for (std::size_t depth = 0; depth < scopes; ++depth) {
        if (locals[depth].empty()) continue;
        throw Invalid("$.call_stack" + index_step(first_shown + depth) + ".locals" +
                          member_step(locals[depth].begin()->first),
                      "this scope has no such variable at this position in the source");
    }
    return live;
}

/// Takes it out of `locals`.
void Restorer::place_variable(vm::Reference& slot, const vm::Scope::Entry& entry,
                              bool must_be_bound, Locals& locals, std::size_t frame) {
    const std::string& name = entry.variable->name;
    const auto fail = [&](const std::string& step, const std::string& problem) {
        throw Invalid("$.call_stack" + index_step(frame) + ".locals" + step, problem);
    };
    slot = {Value::unbound(), 0};
    const auto found = locals.find(name);
    if (found == locals.end()) {
        if (entry.is_declared)
            fail("", "it lacks " + cited(name) + ", which the source has declared by this point");
        return;
    }
    if (const char* problem = claim_variable(slot, *entry.variable, found->second))
        fail(member_step(name), problem);
    if (must_be_bound && slot.value.is_unbound())
        fail(member_step(name), "this variable must have a row in references by this point");
    locals.erase(found);
}

Value Restorer::working_value(const Field& written) {
    if (written.json().is(JsonType::String) || written.find("value"))
        return vm::retain(value(written));
    if (written.flag("absent")) return Value::unbound();
    vm::Array& list = machine_.heap.make_scratch();
    objects_.push_back(&list);
    written["list"].for_each(
        [&](const Field& item) { gc::append(machine_.heap, list, value(item)); });
    return vm::retain(Value::of(&list));
}

/// It will only be released, and may be a method that was never given to its object.
Value Restorer::abandoned_operand(const Field& written) {
    const bool is_function =
        written.json().is(JsonType::String) && vm::as_function(made_[row_of(written)]) != nullptr;
    return is_function ? vm::retain(made_[row_of(written)]) : working_value(written);
}

/// Of the top frame.
vm::Jump Restorer::jump(const Field& record, Value carried) {
    vm::Stack& stack = machine_.stack;
    vm::Jump made{static_cast<JumpKind>(record["kind"].word(terms::jumps)), 0, carried};
    if (made.kind == JumpKind::Raise || made.kind == JumpKind::Timeout) {
        record.require(vm::is_exception(carried), "this jump carries an exception");
        const auto is_pass = [](const vm::Frame& frame) { return frame.is(Code::Kind::Pass); };
        record.require(made.kind == JumpKind::Raise || std::ranges::any_of(stack.frames(), is_pass),
                       "only an on_close can time out");
        return made;
    }
    if (made.kind == JumpKind::Exit) {
        record.require(carried.is_integer() && carried.bits <= highest_status,
                       "this jump carries a status from 0 to 255");
        return made;
    }
    record.require(made.kind >= JumpKind::Break || carried.is_null(), "this jump carries null");
    if (made.kind == JumpKind::Scope) {
        const vm::Site* site = sites_.back();
        record.require(site != nullptr, "no scope ends here");
        made.target =
            stack.index_of(stack.top->base) + vm::scope_floor(*stack.top->code, *site).value_or(0);
        return made;
    }
    const std::span<vm::Frame> frames = stack.frames();
    const std::size_t index =
        first_listed_ + record["frame"].natural(frames.size() - 1 - first_listed_);
    record["frame"].require(sites_[index] != nullptr, "this frame runs no code");
    made.target = stack.index_of(frames[index].base);
    if (made.kind == JumpKind::Return) return made;
    const Code& code = *frames[index].code;
    const syntax::Offset at = place(record["at"]).at;
    for (const vm::Context* context = code.context(sites_[index]->context); context != nullptr;
         context = code.context(context->parent)) {
        if (!context->is_jump_target() || context->node->anchor != at) continue;
        record["at"].require(made.kind != JumpKind::Next || context->next != vm::no_index,
                             "this has no next pass");
        made.target += context->first;
        return made;
    }
    record["at"].fail("that frame is inside no loop, branch or call here");
}

}  // namespace caspian::snapshot
