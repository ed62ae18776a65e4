// The last step of every change: rewriting dependents, and moving names.
#pragma once

#include <unordered_map>
#include <vector>

#include "codebase/store/changes.hpp"

namespace caspian::store {

/// From an old text to the one that takes its place.
using Replacements = std::unordered_map<TextId, TextId>;

/// Makes the `wanted` bindings. Every text that a name reaches, and that reaches a replaced one, is
/// stored anew with its links moved, and its names follow it.
std::vector<NameChange> carry(Codebase& codebase, const std::vector<Binding>& wanted,
                              const Replacements& replacements);

}  // namespace caspian::store
