// Which `on_migrate` methods a swap runs.
#pragma once

#include <unordered_map>
#include <vector>

#include "codebase/swap/replacements.hpp"

namespace caspian::swap {

/// For each new class whose own text has changed, the `on_migrate` that it has or inherits.
using Migrations = std::unordered_map<const vm::Record*, vm::Record*>;

Migrations migrations(vm::Machine& machine, const Plan& plan, const Replacements& replacements);

/// Those that are due for one object, each once: platter by platter, and ancestors first.
std::vector<vm::Record*> migrations_of(vm::Machine& machine, const Migrations& all,
                                       vm::Value object);

}  // namespace caspian::swap
