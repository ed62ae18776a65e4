// `unique`, `union`, `intersection` and `difference`.
#pragma once

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

/// Tells the methods apart by name.
Step set_step(Task& task);

inline constexpr vm::TaskInfo set_task{set_step, "llllii"};

}  // namespace caspian::builtins
