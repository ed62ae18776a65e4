#include "codebase/swap/old_code.hpp"

#include <algorithm>
#include <unordered_set>

#include "codebase/swap/live_code.hpp"
#include "engine/vm/activations.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/exceptions.hpp"
#include "engine/vm/inlining.hpp"
#include "engine/vm/recompile.hpp"
#include "gc/platters.hpp"

namespace caspian::swap {

using vm::Record;
using vm::Value;

namespace {

void release_finished_methods(vm::Machine& machine) {
    if (machine.retired_methods.empty()) return;
    std::unordered_set<const Record*> running;
    for (const vm::Frame& frame : machine.stack.frames()) running.insert(frame.function);
    std::erase_if(machine.retired_methods, [&](Record* method) {
        if (running.contains(method)) return false;
        method->link = nullptr;
        // Dropping a captured variable could run an `on_close`, at a time that no program chose.
        if (method->count > 0) return false;
        machine.heap.references.release(Value::of(method));
        return true;
    });
    machine.heap.collect();
}

vm::Trace* trace_in(const vm::Machine& machine, const vm::Object& object) {
    const gc::PlatterStack* stack = machine.heap.find_stack(object);
    return stack != nullptr ? static_cast<vm::Trace*>(stack->note.get()) : nullptr;
}

/// After a rename, old code in another file still asks for the definition by its old name.
bool has_lost_name(const vm::Module& module) {
    for (std::size_t at = 0; at < module.definitions.size(); ++at) {
        if (module.definitions[at]->id != 0 &&
            !module.latest().find_definition(module.tree.definitions[at]->name)) {
            return true;
        }
    }
    return false;
}

std::vector<bool> versions_in_use(vm::Machine& machine, const std::vector<vm::Object*>& objects) {
    std::vector<bool> used;
    used.reserve(machine.modules.size());
    for (const auto& module : machine.modules) {
        used.push_back(module->index == 0 || module->successor == nullptr ||
                       has_lost_name(*module));
    }
    for (const vm::Frame& frame : machine.stack.frames()) {
        if (frame.is(vm::Code::Kind::Function)) used[frame.code->routine->module.index] = true;
    }
    for (const vm::Object* object : objects) {
        if (const Record* function = vm::as_function(Value::of(object))) {
            used[vm::routine_of(*function).module.index] = true;
        } else if (const Record* klass = vm::as_record(Value::of(object), vm::Builtin::Class)) {
            if (const vm::Module* module = vm::info_of(*klass).module) used[module->index] = true;
        } else if (const vm::Trace* trace = trace_in(machine, *object)) {
            for (const vm::Trace::Line& line : trace->lines) {
                if (line.place) used[line.place->module] = true;
            }
        }
    }
    return used;
}

}  // namespace

bool runs_changed_code(const vm::Frame& frame, const Plan& plan) {
    if (!frame.is(vm::Code::Kind::Function)) return false;
    const Definition around = definition_around(*frame.code->routine);
    const Match* match = around ? plan.match_of(around.entry()) : nullptr;
    return match != nullptr && match->is_changed;
}

std::vector<OldFrames> old_frames(vm::Machine& machine, const Plan& plan, bool with_top_levels) {
    vm::expand_inlined_loops(machine);
    std::vector<OldFrames> frames;
    for (const vm::Activation& activation : vm::activations(machine)) {
        if (activation.site == nullptr) continue;
        const vm::Routine& routine = *activation.frame->code->routine;
        const bool is_top_level =
            &plan.after(routine.module) != &routine.module && !definition_around(routine);
        if (!(with_top_levels && is_top_level) && !runs_changed_code(*activation.frame, plan))
            continue;
        const syntax::Source& source = routine.module.source;
        OldFrames frame{routine.name(), source.path(), source.line_of(activation.site->at)};
        const auto same = std::ranges::find_if(frames, [&](const OldFrames& other) {
            return other.line == frame.line && other.function == frame.function &&
                   other.file == frame.file;
        });
        same != frames.end() ? (void)++same->count : frames.push_back(std::move(frame));
    }
    return frames;
}

bool is_old_code_running(vm::Machine& machine) {
    return std::ranges::any_of(machine.stack.frames(), [](const vm::Frame& frame) {
        if (!frame.is(vm::Code::Kind::Function)) return false;
        const vm::Module& module = frame.code->routine->module;
        return module.successor != nullptr && module.index != 0;
    });
}

void free_old_code(vm::Machine& machine) {
    release_finished_methods(machine);
    const auto is_replaced = [](const auto& module) {
        return module->successor != nullptr && module->index != 0;
    };
    if (std::ranges::none_of(machine.modules, is_replaced)) return;
    const std::vector<vm::Object*> objects = gc::reachable(machine.heap, vm::roots_of(machine));
    const std::vector<bool> used = versions_in_use(machine, objects);
    if (std::ranges::count(used, false) == 0) return;

    std::vector<std::size_t> places(used.size());
    std::size_t kept = 0;
    for (std::size_t at = 0; at < used.size(); ++at) places[at] = used[at] ? kept++ : 0;
    for (vm::Object* object : objects) {
        if (Record* helper = vm::as_record(Value::of(object), vm::Builtin::Module)) {
            auto* module = static_cast<vm::Module*>(helper->data);
            if (!used[module->index]) helper->data = &module->latest();
        } else if (vm::Trace* trace = trace_in(machine, *object)) {
            for (vm::Trace::Line& line : trace->lines) {
                if (line.place) line.place->module = places[line.place->module];
            }
        }
    }
    for (vm::LoggedError& error : machine.gc_errors) {
        const vm::Module& module = *machine.modules[error.module];
        error.module = places[used[module.index] ? module.index : module.latest().index];
    }
    std::erase_if(machine.modules, [&](const auto& module) {
        if (!used[module->index]) module->unlink();
        return !used[module->index];
    });
    for (const auto& module : machine.modules) module->index = places[module->index];
    machine.stored_files = {};
    // Inline caches know a file by its number.
    vm::recompile(machine);
}

}  // namespace caspian::swap
