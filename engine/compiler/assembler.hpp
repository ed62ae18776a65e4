// Collects a function's instructions, and resolves their jumps.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "engine/vm/code.hpp"

namespace caspian::compiler {

struct Reg {
    std::uint32_t index = 0;

    Reg operator+(std::uint32_t more) const { return {index + more}; }
    bool operator==(const Reg&) const = default;
};

struct Label {
    std::uint32_t index = vm::no_index;
};

/// One of an instruction's `a` to `d`.
struct Operand {
    Operand() = default;
    Operand(Reg reg) : kind('r'), value(reg.index) {}
    Operand(Label label) : kind('l'), value(label.index) {}
    template <class Number>
    requires std::integral<Number> || std::is_enum_v<Number> Operand(Number number)
        : kind('n'), value(static_cast<std::uint32_t>(number)) {}

    char kind = '-';
    std::uint32_t value = 0;
};

/// An instruction's `k`.
struct Constant {
    Constant() = default;
    Constant(const void* pointer) : bits(reinterpret_cast<std::uintptr_t>(pointer)) {}
    Constant(vm::Value value) : bits(value.bits) {}

    std::uint64_t bits = 0;
};

class Assembler {
public:
    /// Cold code is placed after all the hot code, out of the processor's way.
    enum class Section : std::uint8_t { Hot, Cold };

    explicit Assembler(vm::Code& code) : code_(code) {}

    Section section = Section::Hot;

    Label label();
    void bind(Label label);
    /// A label bound to the next instruction.
    Label here();

    void emit(vm::Op op, Operand a = {}, Operand b = {}, Operand c = {}, Operand d = {},
              Constant k = {});
    /// Makes the last instruction the site's own.
    std::uint32_t attach(vm::Site site);
    /// The last instruction can suspend at that site too, and then goes on as the site's own does.
    void share(std::uint32_t site);
    /// A site between two instructions.
    void mark(vm::Site site);

    /// Until now, the instruction numbers in sites and contexts are labels.
    void finish();

private:
    struct Pending {
        vm::Op op;
        std::array<Operand, 4> operands;
        Constant constant;
        std::uint32_t site;
    };
    struct Position {
        Section section;
        std::uint32_t offset;
    };

    std::vector<Pending>& current() { return sections_[static_cast<std::size_t>(section)]; }
    std::uint32_t resolve(std::uint32_t label) const;

    vm::Code& code_;
    std::array<std::vector<Pending>, 2> sections_;
    std::vector<Position> labels_;
};

}  // namespace caspian::compiler
