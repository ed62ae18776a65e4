// The snapshot that a command saves to resume from.
#pragma once

#include "snapshot/capture.hpp"

namespace caspian::cli {

/// With the hashes of its code.
snapshot::Image capture_resumable(vm::Engine& engine);

}  // namespace caspian::cli
