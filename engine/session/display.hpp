// A value as a session shows it.
#pragma once

#include <string>

#include "engine/vm/runtime.hpp"

namespace caspian::vm {

/// On one line, shortened, and free of control characters. It runs no Caspian code, draws no ID,
/// and takes a time that does not depend on the value's size.
std::string display(Runtime& runtime, Value value);

}  // namespace caspian::vm
