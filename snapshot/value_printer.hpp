// Values on one line each, for a person.
#pragma once

#include <string>
#include <unordered_map>

#include "snapshot/image.hpp"
#include "snapshot/paths.hpp"

namespace caspian::snapshot {

/// Remembers what it has shown. A collection met again is `<same as $shared>`, or inside itself
/// `<cycle to $node>`.
class ValuePrinter {
public:
    /// `image` must be sound, and outlive this.
    explicit ValuePrinter(const Image& image) : image_(image), paths_(image) {}

    /// The value of one of a frame's locals or holds, which `edge` counts in that order.
    std::string show_root(std::size_t frame, std::size_t edge);

private:
    struct Shown {
        PathTree::Path path;
        bool is_open;
    };

    void show(Id id, PathTree::Path path, std::size_t depth);
    void show_entries(const Object& container, PathTree::Path path, std::size_t depth);
    void show_key(const Object& container, const Entry& entry);

    const Image& image_;
    PathTree paths_;
    std::unordered_map<Row, Shown> shown_;
    std::string line_;
};

}  // namespace caspian::snapshot
