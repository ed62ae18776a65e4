// The calls of a paused program, and the variables that each can see.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/vm/machine.hpp"
#include "engine/vm/tasks.hpp"

namespace caspian::cli::dap {

/// A loop's block counts as part of the call that runs the loop, as it does in a stack trace.
inline vm::Frame& call_of(vm::Frame& frame) {
    vm::Frame* call = &frame;
    while (vm::is_loop(call[-1]) && call[-2].is(vm::Code::Kind::Function)) call -= 2;
    return *call;
}

/// The innermost frame of each call of the program's own code, innermost first.
std::vector<vm::Frame*> open_calls(vm::Machine& machine);
/// `total`, `account.deposit`, `top level`
std::string title_of(vm::Machine& machine, vm::Frame& frame);
const vm::Site& site_of(const vm::Machine& machine, const vm::Frame& frame);

/// It gets a name without its `$`, and a variable that has a value.
using VariableVisitor = std::function<void(const std::string&, vm::Reference&)>;
/// Innermost first, so the first of a name hides the rest. Leaves out the file's definitions.
void for_each_local(const vm::Machine& machine, const vm::Frame& frame,
                    const VariableVisitor& visit);
/// In text order.
void for_each_definition(vm::Module& module, const VariableVisitor& visit);
/// Of a function object.
void for_each_capture(const vm::Record& function, const VariableVisitor& visit);

/// `%self`, if the frame has one.
std::optional<vm::Value> receiver_of(const vm::Machine& machine, const vm::Frame& frame);
/// The exception that is being raised.
std::optional<vm::Value> raised_exception(const vm::Machine& machine);

}  // namespace caspian::cli::dap
