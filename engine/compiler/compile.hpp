// Tree to bytecode, one function at a time: the one entry to the compiler folder.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "engine/vm/code.hpp"
#include "engine/vm/module.hpp"

namespace caspian::compiler {

struct Settings {
    bool optimize = true;
    /// Emit a `Point` before each statement.
    bool points = false;
    /// Emit the one at the end of the main file, in any case.
    bool end_point = false;
};

std::unique_ptr<vm::Code> compile(vm::Routine& routine, vm::Use use, gc::Strings& strings,
                                  Settings settings);

/// See `EntryPoint::arity`.
std::int32_t plain_arity(const vm::Routine& routine);

/// One line for each instruction, for people and tests.
std::string listing(const vm::Code& code);

}  // namespace caspian::compiler
