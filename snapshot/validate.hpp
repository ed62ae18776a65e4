// The rules that tie the parts of a snapshot together.
#pragma once

#include "snapshot/image.hpp"

namespace caspian::snapshot {

/// Throws Invalid unless every ID is unique, below `sequence`, present and of the right kind, every
/// element agrees with its container, every src names a file and every object is reachable.
/// `image` must be finished. The loader calls this; `resume` is not looked at.
void validate(const Image& image);

}  // namespace caspian::snapshot
