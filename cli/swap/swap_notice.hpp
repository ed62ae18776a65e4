// What the user is told of a swap, on standard error.
#pragma once

#include "codebase/swap/report.hpp"

namespace caspian::cli {

void print_swap(const swap::Report& report, swap::Mode mode);
/// One line.
void print_swap_as_json(const swap::Report& report);

}  // namespace caspian::cli
