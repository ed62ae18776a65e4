// Names for objects: the way to each from a variable, such as `$crew[2]['rank']`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "snapshot/image.hpp"

namespace caspian::snapshot {

// An edge is known by its position among those that `Image::for_each_edge` visits, or for a frame
// among its locals and then its holds.

std::size_t first_hold_edge(const Image& image, const Object& holder);
/// `[2]`, `['rank']`, `.@field`, `.$captured` or `.holds[0]`; not for the edge to a target.
std::string edge_step(const Image& image, const Object& holder, std::size_t edge);
/// `$name` in the first frame and `frame[2].$name` in another, or `frame[2].holds[0]`.
std::string root_step(const Image& image, std::size_t frame, std::size_t edge);

/// Paths that share their beginnings. Each costs a few words until it is asked for as text.
class PathTree {
public:
    using Path = std::uint32_t;

    /// `image` must outlive this.
    explicit PathTree(const Image& image) : image_(image) {}

    Path from_frame(std::size_t frame, std::size_t edge);
    /// `holder` is the object at `path`. The way from a reference to its target adds no step.
    Path extend(Path path, const Object& holder, std::size_t edge);

    /// A long path has its middle left out, so this takes constant time.
    std::string text(Path path) const;
    std::string last_step(Path path) const;
    std::size_t frame_of(Path path) const;

private:
    struct Node {
        /// Null at the start of a path, where `previous` is the frame's index.
        const Object* holder;
        std::uint32_t previous;
        std::uint32_t edge;
        std::uint32_t length;
        /// The beginning that `text` shows.
        Path head;
    };

    std::string last_steps(Path path, std::size_t count) const;

    const Image& image_;
    std::vector<Node> nodes_;
};

/// The shortest path to every object: from a variable if there is one, else from a frame's holds.
class ShortestPaths {
public:
    /// `image` must be sound, and outlive this.
    explicit ShortestPaths(const Image& image);

    std::string path_to(Row row) const { return tree_.text(links_[row].path); }
    std::string last_step_to(Row row) const { return tree_.last_step(links_[row].path); }
    /// The frame where the path starts.
    std::size_t frame_of(Row row) const { return tree_.frame_of(links_[row].path); }
    /// The object before `row` on the path; `no_row` if a frame holds it directly.
    Row holder_of(Row row) const { return links_[row].holder; }
    /// The objects on the path, from the frame's end to `row` itself.
    std::vector<Row> chain_to(Row row) const;
    /// Every row, nearest first.
    const std::vector<Row>& nearest_first() const { return order_; }

private:
    struct Link {
        bool reached = false;
        Row holder = no_row;
        PathTree::Path path = 0;
    };

    void reach(Id id, Row holder, PathTree::Path path);
    void spread_from(std::size_t first);

    const Image& image_;
    PathTree tree_;
    std::vector<Link> links_;
    std::vector<Row> order_;
};

}  // namespace caspian::snapshot
