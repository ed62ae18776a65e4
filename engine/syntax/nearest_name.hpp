// "Did you mean": the known name closest to a misspelt one.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caspian::syntax {

/// The candidate that is fewest edits from `name` (a swap of neighbours is one edit, and case is
/// free), if any is close enough to be a slip; the earliest wins a tie. Never `name` itself.
/// Long names are not compared, so the cost for each candidate is bounded.
std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string_view>& candidates);

}  // namespace caspian::syntax
