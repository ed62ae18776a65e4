// Calls, in full generality. The instruction handlers take shorter ways through the plain cases.
#pragma once

#include <cstdint>
#include <span>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// The operands of a call: held values in consecutive registers, the callee or receiver first.
/// The result replaces that one. If the call raises, they are still there, up to
/// `Machine::operands_end`.
struct Arguments {
    Reference* slots = nullptr;
    /// With the named ones.
    std::uint32_t count = 0;
    /// Of the last arguments. Interned.
    std::span<String* const> names{};
    Record* block = nullptr;

    std::uint32_t positional() const { return count - static_cast<std::uint32_t>(names.size()); }
    Value receiver() const { return slots[0].value; }
    Value at(std::size_t index) const { return slots[index + 1].value; }
};

/// Binds the arguments and pushes the frame, which must then `enter`. It does not check the depth.
void push_function(Machine& machine, Record& function, Use use, Arguments arguments);
/// Takes the step of the call whose frame has just been pushed.
const Instruction* enter(Machine& machine);
void check_depth(const Machine& machine);

const Instruction* call_function(Machine& machine, Record& function, Use use, Arguments arguments);
const Instruction* call_method(Machine& machine, Method method, const String& selector,
                               Arguments arguments);
const Instruction* send(Machine& machine, const String& selector, Arguments arguments,
                        bool may_be_private = false);

/// Ends a call that needed no frame: releases its operands and takes over the held `result`.
const Instruction* finish_call(Machine& machine, Reference* slots, std::uint32_t count,
                               Value result);

/// `slot` holds the path, and gets the module.
const Instruction* begin_import(Machine& machine, const Module& importer,
                                const syntax::Node& import, Reference* slot);

}  // namespace caspian::vm
