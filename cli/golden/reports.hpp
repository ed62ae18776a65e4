// The verdicts, for a person, a script or a CI server.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/golden/verdict.hpp"
#include "cli/terminal.hpp"

namespace caspian::cli {

std::size_t count_failed(const std::vector<Verdict>& verdicts);

/// Empty for a test that passed and changed no file.
std::string describe(const Verdict& verdict, const Palette& palette);
std::string summarize(const std::vector<Verdict>& verdicts, const Palette& palette);

void print_json(const std::vector<Verdict>& verdicts);
std::string to_junit(const std::vector<Verdict>& verdicts);

}  // namespace caspian::cli
