// Files as people save them, turned into the one form that the readers take.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace caspian::syntax {

struct DecodeError {
    /// Does not repeat the place.
    std::string message;
    /// Both count from 1; a column counts code points.
    std::size_t line = 1;
    std::size_t column = 1;
};

struct DecodedText {
    /// UTF-8 without a byte order mark; empty after an error.
    std::string text;
    std::optional<DecodeError> error;

    bool ok() const { return !error.has_value(); }
};

enum class LineEnds : std::uint8_t {
    Normalise,  // CRLF and CR become `\n`
    Keep,
};

/// Takes UTF-8 or UTF-16 (either byte order), with or without a byte order mark, and UTF-32 with
/// one. UTF-8 is decoded in place, so move the bytes in.
DecodedText decode_text(std::string bytes, LineEnds line_ends = LineEnds::Normalise);

}  // namespace caspian::syntax
