// Parses JSON text as it arrives, handing on its large parts in batches.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string_view>

#include "snapshot/json_reader.hpp"

namespace caspian::snapshot {

inline constexpr std::size_t max_json_depth = 1000;

/// Fills a buffer with up to `size` bytes and gives their number, which is 0 only at the end.
using ByteSource = std::function<std::size_t(char* buffer, std::size_t size)>;

/// A top-level key whose value is an object too large to hold as tokens.
struct StreamedObject {
    std::string_view key;
    /// Called for each batch with an object of the next few members.
    std::function<void(JsonReader&)> read;
};

/// Gives the document with the streamed objects left empty; throws Invalid if it is malformed.
/// Takes the encodings of `syntax::decode_text`, of which all but UTF-8 are read whole first.
JsonReader parse_json(const ByteSource& source, std::span<const StreamedObject> streamed);

}  // namespace caspian::snapshot
