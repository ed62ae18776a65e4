// Places in text as the protocol counts them: lines and UTF-16 code units, both from 0.
#pragma once

#include <cstdint>
#include <string_view>

namespace caspian::cli::lsp {

struct Position {
    std::uint64_t line = 0;
    std::uint64_t character = 0;
};

/// The byte at `position` of UTF-8 text with any line ends. A place past the end of its line or of
/// the text means that end, and one inside a character means its start.
std::size_t byte_at(std::string_view text, Position position);

}  // namespace caspian::cli::lsp
