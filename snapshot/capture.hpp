// From a paused engine to the image of its state.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "engine/vm/engine.hpp"
#include "snapshot/image.hpp"

namespace caspian::snapshot {

enum class Detail : std::uint8_t { Bare, Resumable };

/// For each of the machine's modules, the names and hashes of its definitions.
using CodeHashes = std::vector<std::vector<std::pair<std::string, std::string>>>;

/// The engine is paused (`Outcome::can_save`), just started or just restored. This draws the IDs
/// of platters and helpers that no snapshot has shown yet. A resumable image records `hashes`.
Image capture(vm::Engine& engine, Detail detail, const CodeHashes& hashes = {});

}  // namespace caspian::snapshot
