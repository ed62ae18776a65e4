// JSON text as a validated image.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "snapshot/errors.hpp"
#include "snapshot/image.hpp"

namespace caspian::snapshot {

inline constexpr std::uint64_t max_snapshot_bytes = std::uint64_t{16} << 30U;

/// Checks everything but the meaning of `resume`, and throws Invalid at the first fault.
Image load(std::string_view bytes);
/// The same, read piece by piece. Also throws FileError.
Image load_file(const std::string& path, std::uint64_t max_bytes = max_snapshot_bytes);
/// The same from an open descriptor, which `name` stands for in messages.
Image load_descriptor(int descriptor, const std::string& name,
                      std::uint64_t max_bytes = max_snapshot_bytes);

}  // namespace caspian::snapshot
