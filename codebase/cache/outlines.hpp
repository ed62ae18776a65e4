// Outlines by the content of their files: from memory, else the disk, else the parser.
#pragma once

#include <mutex>
#include <unordered_map>

#include "codebase/cache/folder.hpp"
#include "codebase/cache/outline.hpp"

namespace caspian::cache {

struct KnownFile {
    Hash content;
    Outline outline;
    /// The places of the definitions in `Outline::parts`.
    std::unordered_map<std::string_view, std::uint32_t> by_name;
};

/// Threads may share it.
class Outlines {
public:
    explicit Outlines(Folder& folder) : folder_(folder) {}

    /// `text` comes from `decode_text`. The result lasts as long as this object.
    const KnownFile& find(std::string text);

private:
    struct Slot {
        std::mutex filling;
        bool is_filled = false;
        KnownFile file;
    };

    Folder& folder_;
    std::mutex mutex_;
    std::unordered_map<Hash, Slot> slots_;
};

}  // namespace caspian::cache
