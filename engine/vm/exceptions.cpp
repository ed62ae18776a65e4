#include "engine/vm/exceptions.hpp"

#include <algorithm>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/utf8.hpp"
#include "engine/vm/classes.hpp"
#include "engine/vm/tasks.hpp"
#include "engine/vm/unwinding.hpp"
#include "gc/platters.hpp"
#include "gc/tables.hpp"

namespace caspian::vm {

namespace {

constexpr std::size_t longest_shown_name = 200;
constexpr std::size_t longest_shown_value = 400;

void set_field(Machine& machine, Table& instance, std::string_view name, Value value) {
    gc::store(machine.heap, instance, machine.name(name), value);
}

/// A loop's block counts as part of the frame that it is written in, as it does when inlined.
class TraceReader {
public:
    TraceReader(Machine& machine, const Site* top_site)
        : machine_(machine), frames_(machine.stack.frames()), top_site_(top_site) {}

    /// The line for the frame at `index`, which moves down past the frames that it stands for.
    Trace::Line take(std::size_t& index) const {
        const std::optional<Place> place = place_of(index);
        while (is_loop(frames_[index]) || is_loop(frames_[index - 1])) --index;
        const Frame& frame = frames_[index--];
        if (frame.is(Code::Kind::Function)) return {frame.code->routine->name(), place};
        if (frame.code == &machine_.host_code) return {"call from the host", {}};
        return {frame.is(Code::Kind::Task) ? std::string(frame.native->name) : "collector", {}};
    }

    /// The top of the frames that make up the outermost `count` lines.
    std::size_t top_of_outermost(std::size_t count) const {
        std::size_t index = 0;
        for (; count > 0 && index + 1 < frames_.size(); --count) {
            ++index;
            while (index + 2 < frames_.size() && is_loop(frames_[index + 1])) index += 2;
        }
        return index;
    }

private:
    std::optional<Place> place_of(std::size_t index) const {
        if (is_loop(frames_[index])) --index;
        const Frame& frame = frames_[index];
        if (!frame.is(Code::Kind::Function)) return std::nullopt;
        const Site* site = &frame == machine_.stack.top ? top_site_ : site_below(machine_, frame);
        const std::uint32_t last = frame.code->site_indexes[static_cast<std::size_t>(
            frame.pc - frame.code->instructions.data())];
        if (site == nullptr) site = &frame.code->sites[last == no_index ? 0 : last];
        return Place{frame.code->routine->module.index, site->at};
    }

    Machine& machine_;
    std::span<Frame> frames_;
    const Site* top_site_;
};

std::string place_text(const Machine& machine, Place place) {
    const syntax::Source& source = machine.modules[place.module]->source;
    const syntax::Location location = source.locate(place.at);
    return source.path() + ":" + std::to_string(location.line) + ":" +
           std::to_string(location.column);
}

}  // namespace

std::string format_report(const Machine& machine, std::string_view message, const Trace& trace) {
    const Place place = trace.place();
    std::string report = place_text(machine, place) + ": error: " + std::string(message) + "\n" +
                         machine.modules[place.module]->source.excerpt(place.at);
    for (std::size_t index = 0; index < trace.lines.size(); ++index) {
        if (index == Trace::innermost && trace.omitted > 0) {
            report += "  ... " + std::to_string(trace.omitted) + " more calls ...\n";
        }
        const Trace::Line& line = trace.lines[index];
        report += "  in " + syntax::utf8::clip(line.function, longest_shown_name) + " (" +
                  (line.place ? place_text(machine, *line.place) : "built in") + ")\n";
    }
    return report;
}

Place Trace::place() const {
    const auto found =
        std::ranges::find_if(lines, [](const Line& line) { return line.place.has_value(); });
    return found == lines.end() ? Place{} : *found->place;
}

std::unique_ptr<Trace> trace_stack(Machine& machine, const Site* site) {
    auto trace = std::make_unique<Trace>();
    const TraceReader reader(machine, site);
    const std::size_t last = machine.stack.frames().size() - 1;
    std::size_t index = last;
    while (index > 0 && trace->lines.size() < Trace::innermost) {
        trace->lines.push_back(reader.take(index));
    }
    const std::size_t outer = reader.top_of_outermost(Trace::outermost);
    if (outer < index) {
        const std::size_t calls =
            last + (is_loop(*machine.stack.top) ? 1 : 0) - machine.stack.uncounted;
        trace->omitted = calls - Trace::innermost - Trace::outermost;
        index = outer;
    }
    while (index > 0) trace->lines.push_back(reader.take(index));
    return trace;
}

void keep_trace(Runtime& runtime, Object& exception, std::unique_ptr<Trace> trace) {
    std::size_t bytes = trace->lines.capacity() * sizeof(Trace::Line);
    for (const Trace::Line& line : trace->lines) bytes += line.function.size();
    gc::PlatterStack& stack = runtime.heap.stack_of(exception);
    stack.charge.add(runtime.heap.pool, bytes);
    stack.note = std::move(trace);
}

const Trace* trace_of(const Runtime& runtime, Value exception) {
    const gc::PlatterStack* stack = runtime.heap.find_stack(*exception.as_object());
    return stack != nullptr ? static_cast<const Trace*>(stack->note.get()) : nullptr;
}

Value make_error(Machine& machine, const Raise& error) {
    Table& exception = machine.make_instance(error.error);
    const Held message(machine.heap, machine.make_string(error.message));
    set_field(machine, exception, "message", message.get());
    return Value::of(&exception);
}

Value make_exception(Machine& machine, Value value) {
    if (is_exception(value)) return retain(value);
    Table& exception = machine.make_instance(Builtin::RuntimeError);
    set_field(machine, exception, value.is_string() ? "message" : "details", value);
    return Value::of(&exception);
}

std::string message_of(Runtime& runtime, Value exception) {
    for (const std::string_view name : {"message", "details"}) {
        const gc::Entry* entry = gc::find(runtime.heap, *as_instance(exception), name);
        if (entry == nullptr || entry->element.value.is_null()) continue;
        const Value value = entry->element.value;
        if (value.is_string()) return std::string(value.as_string()->view());
        if (type_of(value) == Builtin::Class) {
            return runtime.phrase(value) + " was raised; to raise an instance of it, use `.new`";
        }
        if (as_instance(value) != nullptr) return runtime.phrase(value) + " was raised";
        // An exception inside would bring the text back here, perhaps without end.
        const bool is_container = as_array(value) != nullptr || as_hash(value) != nullptr;
        if (value.is_object() && (!is_container || runtime.is_labelling)) break;
        runtime.is_labelling = true;
        std::string text = builtins::brief_text(runtime, value, longest_shown_value);
        runtime.is_labelling = false;
        return text;
    }
    return runtime.class_name(exception);
}

LoggedError describe_exception(Machine& machine, Value exception) {
    const Trace* trace = trace_of(machine, exception);
    const Place place = trace != nullptr ? trace->place() : Place{};
    return {machine.class_name(exception), message_of(machine, exception), place.module,
            machine.modules[place.module]->source.line_of(place.at)};
}

Raise frozen_error(Machine& machine, const Object& object) {
    if (object.kind == gc::Kind::Cell) {
        return {Builtin::FrozenError, "this variable is frozen, so it cannot be assigned to"};
    }
    return {Builtin::FrozenError,
            "cannot change " + machine.phrase(Value::of(&object)) + " that is frozen"};
}

Raise resurrection_error() {
    return {Builtin::ResurrectionError,
            "an object that is being collected cannot be stored into one that lives on; copy the "
            "values that you need instead"};
}

Outcome failure_of(Machine& machine, Value exception) {
    Outcome outcome;
    outcome.kind = Outcome::Kind::Failed;
    outcome.status = 1;
    outcome.message = message_of(machine, exception);
    const std::string class_name = machine.class_name(exception);
    const Trace none;
    const Trace* trace = trace_of(machine, exception);
    outcome.report = format_report(
        machine, outcome.message + (outcome.message == class_name ? "" : " (" + class_name + ")"),
        trace != nullptr ? *trace : none);
    return outcome;
}

}  // namespace caspian::vm
