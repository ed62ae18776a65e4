// Replacing a snapshot's file so that a crash leaves the old one or the new one, whole.
#pragma once

#include <string>

#include "snapshot/write.hpp"

namespace caspian::snapshot {

/// The file is on disk when this returns, and only its owner can read it. A symbolic link is
/// followed. A device, a pipe or an open descriptor (`/dev/stdout`) is written in place.
/// Throws FileError.
void save_atomically(const Image& image, const std::string& path, WriteOptions options = {});

}  // namespace caspian::snapshot
