// From the arguments of `launch` to a program that is ready to run.
#pragma once

#include <memory>

#include "cli/dap/debugger/debuggee.hpp"
#include "cli/protocol/fields.hpp"

namespace caspian::cli::dap {

struct Launched {
    std::unique_ptr<Debuggee> debuggee;
    bool is_snapshot = false;
    bool is_debugged = true;
    bool stops_on_entry = false;
};

/// Changes this process's folder and environment. Throws `Refusal`, `Exit` or `vm::SyntaxFailure`.
Launched launch(const protocol::Field& arguments);

}  // namespace caspian::cli::dap
