// The methods that every value has.
#include "engine/builtins/builtins.hpp"
#include "engine/builtins/equality.hpp"
#include "engine/builtins/join_text.hpp"
#include "engine/builtins/renderer.hpp"
#include "engine/builtins/subscripts.hpp"
#include "engine/vm/call_errors.hpp"

namespace caspian::builtins {

namespace {

Style as_json(const Call& /*call*/) {
    return Style::Json;
}

void draw_receiver(Call& call, Renderer& renderer) {
    renderer.add(call.receiver(), Root::Skipped);
}

using ToString = TextMethod<as_text, draw_receiver>;
using ToJson = TextMethod<as_json, draw_receiver>;

/// `wanted` is `Equal` for `==` and `Different` for `!=`.
template <Verdict wanted>
bool negates_own_method(Call& call) {
    return wanted == Verdict::Different && has_own(call.runtime, call.receiver(), "==");
}

template <Verdict wanted>
Value equality(Call& call) {
    if (negates_own_method<wanted>(call)) return vm::defer;
    const Verdict verdict =
        compare_values(call, call.receiver(), call.argument(0), nullptr, Root::Skipped);
    return verdict == Verdict::Open ? vm::defer : Value::boolean(verdict == wanted);
}

template <Verdict wanted>
Step equality_step(Task& task) {
    Verdict verdict = Verdict::Open;
    if (task.stage == 0) {
        task.stage = 1;
        start_lists(task, 1);
        if (negates_own_method<wanted>(task)) {
            return task.send(task.receiver(), "==", {task.argument(0)});
        }
        verdict = compare_values(task, task.receiver(), task.argument(0), &local_list(task, 0),
                                 Root::Skipped);
    } else {
        verdict = take_answer(task, local_list(task, 0));
    }
    if (verdict == Verdict::Open) return ask_question(task, local_list(task, 0));
    return task.finish(Value::boolean(verdict == wanted));
}

/// Raises before a task starts, while the error can still name the left operand's expression.
Value plus_text(Call& call) {
    if (call.argument(0).is_string()) return vm::defer;
    Raise error = vm::no_such_method(vm::machine_of(call.runtime), call.receiver(),
                                     *call.heap().strings.intern("+"));
    if (vm::as_hash(call.receiver()) != nullptr) error.message += "; use merge";
    throw std::move(error);
}

constexpr Native object_table[] = {
    {"to_string", 0, 0, ToString::simple, ToString::task},
    {"to_json", 0, 0, ToJson::simple, ToJson::task},
    {"==", 1, 1, equality<Verdict::Equal>, {equality_step<Verdict::Equal>, "l"}},
    {"!=", 1, 1, equality<Verdict::Different>, {equality_step<Verdict::Different>, "l"}},
    {"+", 1, 1, plus_text, {join_text_step}},
    lenient_subscript_method("[]?"),
};

}  // namespace

vm::Natives object_methods() {
    return object_table;
}

}  // namespace caspian::builtins
