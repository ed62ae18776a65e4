// Plans and their results as the JSON that passes between the adapter and its replicas.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/dap/debugger/plan.hpp"

namespace caspian::cli::dap {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FileName, path, number)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Visits, first, last, every)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Breakpoint, id, file, line, visits, condition, log)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Watch, id, reference, name)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Note, time, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Plan, breakpoints, watches, on_caught, on_uncaught, on_stop,
                                   stepping, origin, calls, until, milliseconds, last_before,
                                   scouts, judges_here, notes, shown_writes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Hit, reason, time, landing, breakpoints, description, is_fault)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Position, time, step_back, last_statement, calls, writes, bytes,
                                   is_raising, is_over, status)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Progress, position, hit, notes, is_blocked)

}  // namespace caspian::cli::dap
