// How two runs of lines differ, for a person.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace caspian::cli {

using Lines = std::vector<std::string_view>;

/// The first changes in context: `-` before a line only expected, `+` before one only printed.
/// Empty if they are equal. The number of changes shown is bounded, so the time is linear.
std::string diff_lines(const Lines& expected, const Lines& actual);

}  // namespace caspian::cli
