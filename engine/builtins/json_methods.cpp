// `%json`.
#include "engine/builtins/builtins.hpp"
#include "engine/builtins/json_parser.hpp"
#include "engine/builtins/renderer.hpp"

namespace caspian::builtins {

namespace {

std::string_view text_to_parse(Call& call) {
    const std::string_view text = call.string(0).view();
    call.charge_bytes(text.size());
    return text;
}

Value parse(Call& call) {
    return parse_json(call.runtime, text_to_parse(call));
}

Value parse_or_null(Call& call) {
    if (call.argument(0).is_null()) return Value::null();
    const std::string_view text = text_to_parse(call);
    return find_json_fault(text) ? Value::null() : build_json(call.runtime, text);
}

Style emit_style(const Call& call) {
    return call.has(1) && call.argument(1).is_truthy() ? Style::PrettyJson : Style::Json;
}

void draw_argument(Call& call, Renderer& renderer) {
    if (!call.has(0)) reject_state(call);
    renderer.add(call.argument(0));
}

using Emit = TextMethod<emit_style, draw_argument>;

constexpr Native json_table[] = {
    {"parse", 1, 1, parse},
    {"parse?", 1, 1, parse_or_null},
    {"emit", 1, 1, Emit::simple, Emit::task, Native::Block::None, "pretty"},
};

}  // namespace

vm::Natives json_methods() {
    return json_table;
}

}  // namespace caspian::builtins
