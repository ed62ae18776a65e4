// `call_stack`, with a frame for every scope, and `resume.frames`, with one for every call.
#include <algorithm>
#include <unordered_set>

#include "engine/vm/exceptions.hpp"
#include "engine/vm/jumps.hpp"
#include "engine/vm/tasks.hpp"
#include "snapshot/capturer.hpp"
#include "snapshot/resume_terms.hpp"

namespace caspian::snapshot {

namespace {

using Form = syntax::Function::Form;
using JumpKind = vm::Jump::Kind;
using vm::Activation;
using vm::Code;
using vm::Value;

Action action_of(vm::ScopeKind kind) {
    if (kind == vm::ScopeKind::Branch) return Action::IfBlock;
    return kind == vm::ScopeKind::Loop ? Action::WhileBlock : Action::BeginBlock;
}

std::string receiver_type(const vm::Machine& machine, Value receiver) {
    const std::string name = machine.class_name(receiver);
    return vm::as_instance(receiver) != nullptr ? name : name.substr(name.find('/') + 1);
}

bool is_file(const Activation& activation) {
    return activation.site != nullptr &&
           activation.frame->code->routine->function.form == Form::File;
}

/// A frame that is being left does not count variables that were never declared, which a snapshot
/// cannot show.
std::uint32_t shown_registers(const Activation& activation, const vm::FrameLayout& layout) {
    std::uint32_t live = activation.live;
    if (activation.jump.kind == JumpKind::None) return live;
    const std::uint32_t floor =
        activation.jump.kind == JumpKind::Scope
            ? vm::scope_floor(*activation.frame->code, *activation.site).value_or(1)
            : 1;
    while (live > floor && layout.slot(live - 1).variable != nullptr &&
           gc::References::id_of(activation.frame->base[live - 1]) == 0) {
        --live;
    }
    return live;
}

const vm::Context* construct_at(const vm::Machine& machine, const Activation& activation,
                                std::uint32_t target) {
    const Code& code = *activation.frame->code;
    for (const vm::Context* context =
             activation.site != nullptr ? code.context(activation.site->context) : nullptr;
         context != nullptr; context = code.context(context->parent)) {
        if (context->is_jump_target() &&
            machine.stack.index_of(activation.frame->base) + context->first == target) {
            return context;
        }
    }
    return nullptr;
}

}  // namespace

void Capturer::add_frames() {
    first_listed_ = activations_.front().is_calling ? 1 : 0;
    innermost_.resize(activations_.size());
    for (std::size_t index = first_listed_; index < activations_.size(); ++index) {
        Activation& activation = activations_[index];
        JsonValue record = {
            {"kind", terms::word(terms::frame_kinds, activation.frame->code->kind)}};
        if (activation.site != nullptr) {
            add_code_frame(index, record);
        } else if (activation.frame->is(Code::Kind::Task)) {
            add_builtin_frame(index, record);
        } else {
            add_codeless_frame(index, record);
        }
        innermost_[index] = static_cast<std::uint32_t>(image_.frames.size() - 1);
        if (activation.jump.kind != JumpKind::None) {
            hold(image_.frames.back(), activation.jump.value);
            record["jump"] = jump(index, activation.jump);
            record["jump"]["value"] = value(activation.jump.value);
        }
        if (is_resumable_) frames_.push_back(std::move(record));
    }
    hold_definitions();
    if (machine_.heap.passes.in_progress()) hold_dying();
    for (Frame& frame : image_.frames) std::ranges::sort(frame.locals, {}, &Local::variable);
}

void Capturer::hold(Frame& frame, Value& slot) {
    if (slot.is_object() && slot.as_object()->has(gc::Scratch)) {
        for (vm::Reference& item : vm::as_array(slot)->slots()) hold(frame, item.value);
    } else if (const Id id = reach(slot); id != no_id) {
        frame.holds.push_back(id);
    }
}

Frame Capturer::describe_call(std::size_t index) const {
    const vm::Frame& frame = *activations_[index].frame;
    const syntax::Function& function = frame.code->routine->function;
    Frame shown;
    if (activations_[index - 1].frame->is(Code::Kind::Pass)) {
        shown.action = Action::OnClose;
    } else if (function.is_block()) {
        shown.action = Action::Block;
        const auto caller = callers_.find(frame.function);
        if (function.form == Form::Block && caller != callers_.end()) {
            shown.lexical_parent = innermost_[caller->second];
        }
    } else if (function.has_receiver()) {
        shown.action = Action::MethodCall;
        shown.receiver_type = receiver_type(machine_, frame.base->value);
        shown.method = frame.code->routine->name();
    } else if (function.form != Form::File) {
        shown.action = Action::FunctionCall;
        if (!function.name.empty()) shown.function = function.name;
    }
    return shown;
}

void Capturer::add_code_frame(std::size_t index, JsonValue& record) {
    const Activation& activation = activations_[index];
    const vm::Frame& frame = *activation.frame;
    const vm::Site& site = *activation.site;
    const vm::Routine& routine = *frame.code->routine;
    const vm::FrameLayout layout(*frame.code, site);
    const std::uint32_t live = shown_registers(activation, layout);
    const std::size_t scopes = layout.scope_count(live);
    const std::size_t first = image_.frames.size();

    for (std::size_t depth = 0; depth < scopes; ++depth) {
        Frame shown = depth == 0 ? describe_call(index) : Frame();
        if (depth > 0) {
            shown.action = action_of(layout.scopes[depth].scope->kind);
            shown.lexical_parent = image_.frames.size() - 1;
        }
        shown.src =
            src_of(routine.module,
                   depth + 1 < scopes ? layout.scopes[depth + 1].scope->opened_at : site.at);
        if (site.act == vm::Act::End) ++shown.src->line;
        if (site.act == vm::Act::Enter && is_file(activation)) shown.src->line = 1;
        image_.frames.push_back(std::move(shown));
    }

    JsonValue working = JsonValue::array();
    for (std::uint32_t at = 0; at < live; ++at) {
        const vm::FrameLayout::Slot slot = layout.slot(at);
        Frame& shown = image_.frames[first + std::min<std::size_t>(slot.scope, scopes - 1)];
        vm::Reference& reg = frame.base[at];
        if (slot.variable != nullptr) {
            if (reg.id != 0)
                shown.locals.push_back({slot.variable->variable->name, reach_variable(reg)});
        } else if (slot.expect == vm::Expect::WaitingJump && !reg.value.is_null()) {
            working.push_back(
                {{"jump", jump(index, vm::Jump::unpack(reg.value, frame.base[at - 1].value))}});
        } else {
            hold(shown, reg.value);
            if (is_resumable_) working.push_back(value(reg.value));
        }
        const vm::Record* block =
            slot.expect == vm::Expect::Block ? vm::as_function(reg.value) : nullptr;
        for (; block != nullptr; block = vm::next_block(*block)) callers_[block] = index;
    }
    if (!is_resumable_) return;

    record["form"] = terms::word(terms::forms, routine.function.form);
    record["function"] = place(routine.module, routine.function.anchor);
    if (routine.function.has_receiver() && frame.function != nullptr) {
        record["method"] = id_text(gc::number_of(frame.function->id));
    }
    record["use"] = terms::word(terms::uses, frame.code->use);
    record["at"] = place(routine.module, site.at);
    record["act"] = name_of(site.act);
    record["scopes"] = scopes;
    record["working"] = std::move(working);
}

void Capturer::add_builtin_frame(std::size_t index, JsonValue& record) {
    const Activation& activation = activations_[index];
    vm::Frame& frame = *activation.frame;
    const vm::Native& native = *frame.native;
    const bool is_whole = activation.live >= vm::task_size(frame);
    Frame shown;
    shown.action = Action::MethodCall;
    shown.role = Role::Stdlib;
    shown.receiver_type = receiver_type(machine_, frame.base->value);
    shown.method = native.name;
    if (native.block == vm::Native::Block::Loop || native.task.extent != nullptr) {
        const vm::Task task(machine_, native, frame.base, frame.count, frame.stage, frame.function,
                            {});
        if (is_whole) shown.iterator = Iterator{static_cast<std::int64_t>(task.position()), {}};
        if (is_whole && native.task.extent != nullptr)
            shown.iterator->of = native.task.extent(task);
    }
    record["method"] = native.name;
    record["arguments"] = frame.count;
    record["stage"] = frame.stage;
    JsonValue& working = record["working"] = JsonValue::array();
    for (vm::Reference& reg : std::span(frame.base, activation.live)) {
        hold(shown, reg.value);
        if (is_resumable_) working.push_back(value(reg.value));
    }
    image_.frames.push_back(std::move(shown));
}

/// The end of the program shows as its top level, and a pass only through its `on_close`.
void Capturer::add_codeless_frame(std::size_t index, JsonValue& record) {
    const Activation& activation = activations_[index];
    if (activation.frame->is(Code::Kind::Pass)) return;
    const vm::Module& main = *machine_.modules.front();
    Frame& shown = image_.frames.emplace_back();
    shown.src = src_of(main, main.tree.file->body->close);
    ++shown.src->line;
    if (machine_.session) {
        for (const auto& [name, cell] : machine_.session->in_order()) {
            shown.locals.push_back({std::string(name->view()), reach(*cell)});
        }
    }
    JsonValue& working = record["working"] = JsonValue::array();
    for (vm::Reference& reg : std::span(activation.frame->base, activation.live)) {
        hold(shown, reg.value);
        working.push_back(value(reg.value));
    }
}

/// A file's definitions are locals of its top level while that runs, and are held by the bottom
/// frame after.
void Capturer::hold_definitions() {
    std::vector<std::optional<std::uint32_t>> top_levels(machine_.modules.size());
    top_levels.front() = 0;
    for (std::size_t index = 2; index < activations_.size(); ++index) {
        if (!is_file(activations_[index])) continue;
        top_levels[activations_[index].frame->code->routine->module.index] =
            innermost_[index - 1] + 1;
    }
    std::unordered_set<Id> shown;
    for (const auto& module : machine_.modules) {
        const std::optional<std::uint32_t> frame = top_levels[module->index];
        for (std::size_t at = 0; frame && at < module->definitions.size(); ++at) {
            if (module->definitions[at]->id == 0) continue;
            const Id id = reach_variable(*module->definitions[at]);
            shown.insert(id);
            image_.frames[*frame].locals.push_back({module->tree.definitions[at]->name, id});
        }
    }
    std::vector<Id>& holds = image_.frames.front().holds;
    for (vm::Reference* entry : vm::function_table(machine_)) {
        if (!shown.contains(gc::number_of(gc::References::id_of(*entry)))) {
            holds.push_back(reach_variable(*entry));
        }
    }
    for (vm::Record* method : machine_.retired_methods) holds.push_back(reach(*method));
    for (auto& [key, held] : machine_.host_holds) holds.push_back(reach(held));
}

void Capturer::hold_dying() {
    const auto is_pass = [](const Activation& activation) {
        return activation.frame->is(Code::Kind::Pass);
    };
    const auto index = static_cast<std::size_t>(std::ranges::find_if(activations_, is_pass) -
                                                activations_.begin());
    Frame& frame = image_.frames[innermost_[index] + (activations_[index].is_calling ? 1 : 0)];
    const auto hold_all = [&](const auto& objects) {
        for (vm::Object* object : objects) frame.holds.push_back(reach(*object));
    };
    const gc::Passes& passes = machine_.heap.passes;
    // NOLINTBEGIN(bugprone-unchecked-optional-access)
    hold_all(passes.in_progress()->order);
    hold_all(passes.in_progress()->members);
    // NOLINTEND(bugprone-unchecked-optional-access)
    for (const std::vector<vm::Object*>& queued : passes.queued()) hold_all(queued);
}

/// Of the activation `index`. Notes a pending exception too.
JsonValue Capturer::jump(std::size_t index, const vm::Jump& jump) {
    JsonValue record = {{"kind", terms::word(terms::jumps, jump.kind)}};
    if (jump.kind == JumpKind::Raise || jump.kind == JumpKind::Timeout) {
        const vm::LoggedError error = vm::describe_exception(machine_, jump.value);
        image_.pending_exceptions.push_back(
            {error.class_name, error.message,
             Src{static_cast<std::uint32_t>(error.module), error.line}});
    }
    const bool is_aimed = jump.kind >= JumpKind::Next && jump.kind <= JumpKind::Return;
    for (; is_aimed && index > 0; --index) {
        const Activation& activation = activations_[index];
        const vm::Context* construct = construct_at(machine_, activation, jump.target);
        if (jump.kind == JumpKind::Return
                ? machine_.stack.index_of(activation.frame->base) != jump.target
                : construct == nullptr) {
            continue;
        }
        record["frame"] = index - first_listed_;
        if (jump.kind != JumpKind::Return) {
            record["at"] = place(activation.frame->code->routine->module, construct->node->anchor);
        }
        break;
    }
    return record;
}

}  // namespace caspian::snapshot
