// Copying values into and out of a heap, with no recursion, and each shared part once.
#pragma once

#include <span>
#include <vector>

#include "embed/core.hpp"

namespace caspian::embed {

/// Of a borrowed value. See `Handle::value`.
Value copy_out(Core& core, vm::Value value);

/// Checks every handle first, so that a refusal makes nothing.
std::vector<vm::Held> copy_in(Core& core, std::span<const Value> values);
vm::Held copy_in(Core& core, const Value& value);

}  // namespace caspian::embed
