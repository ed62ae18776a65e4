// An image as JSON text.
#pragma once

#include <string>

#include "snapshot/image.hpp"
#include "snapshot/text_output.hpp"

namespace caspian::snapshot {

struct WriteOptions {
    /// No white space but the final newline.
    bool compact = false;
    /// Leaves out `resume`.
    bool bare = false;
};

/// `image` must be finished. Whatever `sink` throws passes through.
void write(const Image& image, const Sink& sink, WriteOptions options = {});
std::string to_json(const Image& image, WriteOptions options = {});

}  // namespace caspian::snapshot
