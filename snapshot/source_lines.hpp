// The program's text, where a snapshot carries it.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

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
