// The program's text, where a snapshot carries it.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

/// The whole of one of `Image::srcs`; nothing if the snapshot lacks it.
std::optional<std::string_view> source_text(const Image& image, std::size_t file);

class SourceLines {
public:
    /// Takes what it can from `resume.sources`, whatever shape that has. `image` must outlive this.
    explicit SourceLines(const Image& image);

    /// Without its indent and line end; nothing if the snapshot lacks it.
    std::optional<std::string_view> line(const std::optional<Src>& src) const;

private:
    std::vector<std::vector<std::string_view>> files_;
};

}  // namespace caspian::snapshot
