#include <array>
#include <string_view>

#include "engine/compiler/compile.hpp"

namespace caspian::compiler {

namespace {

constexpr std::string_view op_names[] = {
#define CASPIAN_NAME(name, ...) #name,
    CASPIAN_OPCODES(CASPIAN_NAME)
#undef CASPIAN_NAME
        "Halt"};

}  // namespace

std::string listing(const vm::Code& code) {
    std::string text;
    for (std::size_t index = 0; index < code.instructions.size(); ++index) {
        const vm::Instruction& instruction = code.instructions[index];
        const vm::Shape& shape = code.shapes[index];
        text += std::to_string(index) + " " + std::string(op_names[static_cast<int>(shape.op)]);
        const std::array operands{instruction.a, instruction.b, instruction.c, instruction.d};
        for (std::size_t at = 0; at < operands.size(); ++at) {
            if (shape.operands[at] == 'r') {
                text += " r" + std::to_string(operands[at] / vm::register_bytes);
            } else if (shape.operands[at] == 'l') {
                const auto distance = operands[at] / static_cast<std::int32_t>(sizeof instruction);
                text += " ->" + std::to_string(static_cast<std::int64_t>(index) + distance);
            } else if (shape.operands[at] == 'n') {
                text += " " + std::to_string(operands[at]);
            }
        }
        if (code.site_indexes[index] != vm::no_index) {
            text += " ; " + std::string(name_of(code.site_of(&instruction).act));
        }
        text += '\n';
    }
    return text;
}

}  // namespace caspian::compiler
