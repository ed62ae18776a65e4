// From a paused engine to the image of its state.
#pragma once

#include <cstdint>

#include "engine/vm/engine.hpp"
#include "snapshot/image.hpp"

namespace caspian::snapshot {

enum class Detail : std::uint8_t { Bare, Resumable };

/// The engine is paused (`Outcome::can_save`), just started or just restored. This draws the IDs
/// of platters and helpers that no snapshot has shown yet.
Image capture(vm::Engine& engine, Detail detail);

}  // namespace caspian::snapshot
