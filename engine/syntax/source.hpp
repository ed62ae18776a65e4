// A file's text, and the way from a byte offset to a line and column.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/syntax/tree.hpp"

namespace caspian::syntax {

inline constexpr std::size_t max_source_bytes = std::size_t{64} << 20U;

/// Both count from 1. A column counts code points, so a tab is one.
struct Location {
    std::uint32_t line = 1;
    std::uint32_t column = 1;
};

class Source {
public:
    /// `text` is UTF-8 with `\n` line ends: see `decode_text`.
    Source(std::string path, std::string text);

    const std::string& path() const { return path_; }
    const std::string& text() const { return text_; }

    std::uint32_t line_of(Offset offset) const;
    Location locate(Offset offset) const;
    /// The inverse of `locate`; nothing if the file has no such place.
    std::optional<Offset> offset_of(Location location) const;
    /// Without its line end; empty past the last line.
    std::string_view line_text(std::uint32_t line) const;
    /// The line of `offset`, clipped if long, and a caret under the place. Ends in a newline.
    std::string excerpt(Offset offset) const;

private:
    std::uint32_t code_points_before(std::size_t offset) const;

    std::string path_;
    std::string text_;
    std::vector<Offset> line_starts_;
    /// Code points before each kilobyte, so that a column on a very long line is still cheap.
    std::vector<std::uint32_t> stride_counts_;
};

}  // namespace caspian::syntax
