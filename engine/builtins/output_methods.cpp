// `puts` and `print`, as commands and as methods of `%stdout` and `%stderr`.
#include "engine/builtins/builtins.hpp"
#include "engine/builtins/renderer.hpp"

namespace caspian::builtins {

namespace {

enum class Manner : std::uint8_t {
    Lines,    // puts
    Plain,    // print
    Counted,  // write, which gives the number of bytes
};

/// The third local of `write`, after the renderer's.
constexpr std::size_t written_local = Renderer::locals.size();

std::size_t send_out(const Call& call, std::string& text, Manner manner) {
    if (manner == Manner::Lines && !text.ends_with('\n')) text += '\n';
    const bool is_error = vm::as_record(call.receiver(), Builtin::Stderr) != nullptr;
    call.runtime.host.write(is_error ? vm::Stream::Error : vm::Stream::Output, text);
    return text.size();
}

/// Serves a call whose arguments are all scalars.
template <Manner manner>
Value output(Call& call) {
    for (std::size_t index = 0; index < call.count(); ++index) {
        if (call.argument(index).is_object()) return vm::defer;
    }
    std::string text;
    if (call.count() == 0) send_out(call, text, manner);
    std::int64_t written = 0;
    for (std::size_t index = 0; index < call.count(); ++index) {
        const Value scalar = call.argument(index);
        if (scalar.is_string()) call.charge_bytes(scalar.as_string()->size);
        text.clear();
        append_scalar(text, scalar);
        written += static_cast<std::int64_t>(send_out(call, text, manner));
    }
    return manner == Manner::Counted ? Value::integer(written) : Value::null();
}

/// Each argument is written before the next one's `to_string` runs.
template <Manner manner>
Step output_step(Task& task) {
    constexpr bool is_counted = manner == Manner::Counted;
    if (is_counted && task.stage == 0) task.set_local(written_local, Value::integer(0));
    for (std::uint64_t& index = task.position(); index < task.count(); ++index) {
        Renderer renderer(task, Style::Text);
        const auto draw = [&] { renderer.add(task.argument(index)); };
        if (const std::optional<Step> question = renderer.advance(task, draw)) return *question;
        const std::size_t bytes = send_out(task, renderer.text(), manner);
        if (is_counted) {
            const std::uint64_t written = task.local(written_local).bits + bytes;
            task.set_local(written_local, Value::of(gc::Tag::Integer, written));
        }
    }
    return task.finish(is_counted ? task.local(written_local) : Value::null());
}

template <Manner manner>
constexpr Native output_method(std::string_view name) {
    const std::string_view locals = manner == Manner::Counted ? "lli" : Renderer::locals;
    return {name,
            0,
            Native::any_number,
            output<manner>,
            {output_step<manner>, locals, Renderer::stages}};
}

/// The commands are the first two.
constexpr Native output_table[] = {
    output_method<Manner::Lines>("puts"),
    output_method<Manner::Plain>("print"),
    output_method<Manner::Counted>("write"),
};

}  // namespace

vm::Natives command_methods() {
    return vm::Natives(output_table).first(2);
}

vm::Natives stream_methods() {
    return output_table;
}

}  // namespace caspian::builtins
