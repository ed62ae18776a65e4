// A snapshot named on the command line, where `-` stands for standard input.
#pragma once

#include <string>

#include "cli/status.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/image.hpp"

namespace caspian::cli {

/// Throws snapshot::Invalid or snapshot::FileError.
snapshot::Image read_snapshot(const std::string& path);
/// How a fault in the snapshot at `path` ends a command.
Exit invalid_snapshot(const std::string& path, const snapshot::Invalid& fault);
/// Like `read_snapshot`, but turns a fault into that Exit.
snapshot::Image load_snapshot(const std::string& path);

}  // namespace caspian::cli
