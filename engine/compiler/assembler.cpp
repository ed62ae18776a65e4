#include "engine/compiler/assembler.hpp"

#include "gc/errors.hpp"

namespace caspian::compiler {

Label Assembler::label() {
    labels_.emplace_back();
    return {static_cast<std::uint32_t>(labels_.size() - 1)};
}

void Assembler::bind(Label label) {
    labels_[label.index] = {section, static_cast<std::uint32_t>(current().size())};
}

Label Assembler::here() {
    const Label made = label();
    bind(made);
    return made;
}

void Assembler::emit(vm::Op op, Operand a, Operand b, Operand c, Operand d, Constant k) {
    current().push_back({op, {a, b, c, d}, k, vm::no_index});
}

std::uint32_t Assembler::attach(vm::Site site) {
    site.instruction = here().index;
    --labels_.back().offset;
    mark(site);
    share(static_cast<std::uint32_t>(code_.sites.size() - 1));
    return current().back().site;
}

void Assembler::share(std::uint32_t site) {
    current().back().site = site;
}

void Assembler::mark(vm::Site site) {
    site.next = here().index;
    code_.sites.push_back(site);
}

std::uint32_t Assembler::resolve(std::uint32_t label) const {
    if (label == vm::no_index) return label;
    const Position position = labels_[label];
    const std::size_t before = position.section == Section::Cold ? sections_[0].size() : 0;
    return static_cast<std::uint32_t>(before) + position.offset;
}

void Assembler::finish() {
    constexpr auto instruction_bytes = static_cast<std::int32_t>(sizeof(vm::Instruction));
    const std::size_t count = sections_[0].size() + sections_[1].size();
    if (count > INT32_MAX / instruction_bytes ||
        code_.register_count > INT32_MAX / vm::register_bytes / 2) {
        throw gc::MemoryLimit();
    }
    code_.instructions.reserve(count);
    code_.shapes.reserve(count);
    code_.site_indexes.reserve(count);
    const void* const* handlers = vm::handler_table();
    const auto encode = [&](Operand operand) {
        const auto value = static_cast<std::int32_t>(operand.value);
        if (operand.kind != 'l') return operand.kind == 'r' ? value * vm::register_bytes : value;
        const auto from = static_cast<std::int32_t>(code_.instructions.size());
        return (static_cast<std::int32_t>(resolve(operand.value)) - from) * instruction_bytes;
    };
    for (const std::vector<Pending>& part : sections_) {
        for (const Pending& pending : part) {
            const auto& [a, b, c, d] = pending.operands;
            code_.instructions.push_back({handlers[static_cast<std::size_t>(pending.op)], encode(a),
                                          encode(b), encode(c), encode(d), pending.constant.bits});
            code_.shapes.push_back({pending.op, {a.kind, b.kind, c.kind, d.kind}});
            code_.site_indexes.push_back(pending.site);
        }
    }
    for (vm::Site& site : code_.sites) {
        site.instruction = resolve(site.instruction);
        site.next = resolve(site.next);
    }
    for (vm::Context& context : code_.contexts) {
        context.exit = resolve(context.exit);
        context.next = resolve(context.next);
    }
}

}  // namespace caspian::compiler
