// The snapshot that a host or a command saves to resume from.
#pragma once

#include "snapshot/capture.hpp"

namespace caspian::embed {

/// With the hashes of its code.
snapshot::Image capture_resumable(vm::Engine& engine);

/// For a message: "the host functions `ask` and `log`".
std::string name_host_functions(const std::vector<std::string>& names);

}  // namespace caspian::embed
