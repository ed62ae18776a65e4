#include "engine/builtins/join_text.hpp"

#include "engine/builtins/renderer.hpp"

namespace caspian::builtins {

Step join_text_step(Task& task) {
    const Value left = task.receiver();
    const Value right = task.argument(0);
    if (!left.is_string() && !right.is_string()) {
        const char* fix = vm::as_array(left) != nullptr ? "; use push to add one element" : "";
        throw Raise{Builtin::TypeError, "`+` cannot add " + task.runtime.phrase(right) + " to " +
                                            task.runtime.phrase(left) + fix};
    }
    const Value other = left.is_string() ? right : left;
    if (task.stage == 0 && !other.is_string()) {
        task.stage = 1;
        return task.send(other, "to_string");
    }
    const auto text_of = [&](Value operand) -> vm::String& {
        return operand.is_string() ? *operand.as_string() : text_result(task, other, "to_string");
    };
    vm::String& start = text_of(left);
    const vm::String& end = text_of(right);
    task.charge_bytes(end.size);
    return task.finish(Value::of(task.heap().strings.concatenate(start, end.view(), end.length)));
}

}  // namespace caspian::builtins
