// Values as a debugger shows them. Nothing here runs the program's code or draws an ID.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::cli::dap {

/// A variable, element or field, or another part of a value.
struct Member {
    std::string name;
    vm::Value value;
    /// Its ID; 0 if it is no reference.
    std::uint64_t reference = 0;
    /// What follows an expression for its holder to give one for it. Empty if nothing does.
    std::string step{};
};

Member variable_member(const std::string& name, vm::Reference& variable);

/// A literal, or the start of one.
std::string preview_of(vm::Machine& machine, vm::Value value, std::size_t longest_string);
/// Its classes, top down: `hash`, `node+logged`.
std::string type_name(vm::Machine& machine, vm::Value value);

/// The elements of an array or hash, which may be many.
std::size_t element_count(vm::Value value);
std::vector<Member> elements_of(vm::Value value, std::size_t first, std::size_t count);
/// All else that it holds: fields, platters' buckets, captured variables, definitions.
std::vector<Member> parts_of(vm::Machine& machine, vm::Value value);

}  // namespace caspian::cli::dap
