// What the host tells a program: `%engine`, `%argv`, `%env` and `%now`; and `%utils`.

#include <algorithm>
#include <array>

#include "engine/builtins/outside_text.hpp"
#include "engine/builtins/scalar_support.hpp"
#include "gc/arrays.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Value;

namespace {

Value arguments(Call& call) {
    call.charge(call.runtime.world.arguments.size());
    return make_arguments(call.runtime);
}

Value json(Call& call) {
    return call.runtime.make_helper(Builtin::Json);
}

Value environment(Call& call) {
    const std::string name(call.string(0).view());
    call.charge_bytes(name.size());
    const vm::Permissions& permissions = call.runtime.options.permissions;
    if (!permissions.whole_environment &&
        std::ranges::count(permissions.environment_names, name) == 0) {
        throw vm::Raise{
            Builtin::PermissionError,
            "reading the environment variable " + in_quotes(name) +
                " is not permitted; grant it with --allow-env=" + syntax::utf8::clip(name, 80)};
    }
    // The C library would take such a name for a shorter one.
    if (name.find('\0') != std::string::npos || name.find('=') != std::string::npos) {
        return Value::null();
    }
    const std::optional<std::string> value = call.runtime.host.environment(name);
    if (!value) return Value::null();
    call.charge_bytes(value->size());
    return make_checked_string(call.runtime, *value, "the environment variable " + in_quotes(name));
}

constexpr auto engine_table = std::to_array<vm::Native>({{"argv", 0, 0, arguments}});
constexpr auto utils_table = std::to_array<vm::Native>({{"json", 0, 0, json}});
constexpr auto env_table = std::to_array<vm::Native>({
    {"[]", 1, 1, environment},
    {"[]?", 1, 1, environment},
});

}  // namespace

Value make_arguments(vm::Runtime& runtime) {
    vm::Array& array = runtime.heap.make_array(runtime.world.arguments.size());
    vm::Held held(runtime.heap, Value::of(&array));
    for (const std::string& argument : runtime.world.arguments) {
        const std::string what = "%argv[" + std::to_string(array.size) + "]";
        const vm::Held text(runtime.heap, make_checked_string(runtime, argument, what));
        gc::append(runtime.heap, array, text.get());
    }
    return held.take();
}

Value make_now(vm::Runtime& runtime) {
    const double seconds = runtime.host.now();
    if (!std::isfinite(seconds)) throw vm::Raise{Builtin::IoError, "the host's clock gave no time"};
    return whole_if_possible(seconds);
}

vm::Natives engine_methods() {
    return engine_table;
}

vm::Natives utils_methods() {
    return utils_table;
}

vm::Natives env_methods() {
    return env_table;
}

}  // namespace caspian::builtins
