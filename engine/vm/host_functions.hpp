// The functions that a host gives a program, as methods of `%host`.
//
// Each is a built-in task, so that it can wait: the host may leave the program stopped in the call,
// and give the result later, or to another machine that is restored from a snapshot.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/vm/machine.hpp"

namespace caspian::vm {

/// Whether it can be written after `%host.`, and is not a method that the machine calls unnamed or
/// every object has.
bool is_host_function_name(Machine& machine, std::string_view name);
void declare_host_function(Machine& machine, const std::string& name);
/// Those that some loaded file may call, sorted.
std::vector<std::string> needed_host_functions(const Machine& machine);

/// The frame of the host function that the program is paused in, or null.
const Frame* suspended_call(const Machine& machine);
bool is_answered(const Frame& suspended);
/// Takes over a held value, which the call will give; or, if `raises`, raise as its message.
void answer(Machine& machine, Value value, bool raises);

}  // namespace caspian::vm
