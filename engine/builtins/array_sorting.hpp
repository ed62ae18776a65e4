// `sort`, `sort_by`, `min`, `max` and their like.
#pragma once

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

Value sort_array(Call& call);
Step sort_step(Task& task);
Step sort_by_step(Task& task);
inline constexpr std::string_view sort_locals = "llllii";

/// `min` and `max`; the task also serves `min_by` and `max_by`.
Value find_extreme(Call& call);
Step extreme_step(Task& task);
inline constexpr std::string_view extreme_locals = "....";

/// Each of these tasks starts, waits for a key, or waits for a comparison.
inline constexpr std::uint32_t ordering_stages = 3;

}  // namespace caspian::builtins
