// Lengauer and Tarjan's algorithm with path compression, O(m log n) on any shape. Vertices are
// numbered in depth-first order, and vertex 0 stands for all the frames together.

#include "snapshot/dominators.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "snapshot/inverse_index.hpp"

namespace caspian::snapshot {

namespace {

using Vertex = std::uint32_t;
constexpr Vertex root = 0;
constexpr Vertex none = ~Vertex{0};

class DominatorTree {
public:
    explicit DominatorTree(const Image& image) : image_(image) {
        number_vertices();
        find_dominators();
    }

    Vertex size() const { return static_cast<Vertex>(rows_.size()); }
    Row row(Vertex vertex) const { return rows_[vertex]; }
    Vertex dominator(Vertex vertex) const { return dominators_[vertex]; }

private:
    void number_vertices() {
        vertices_.assign(image_.objects().size(), none);
        rows_ = {no_row};
        parents_ = {root};
        std::vector<std::pair<Row, Vertex>> pending;
        image_.for_each_root([&](Id id) { pending.emplace_back(image_.row_of(id), root); });
        while (!pending.empty()) {
            const auto [next, parent] = pending.back();
            pending.pop_back();
            if (vertices_[next] != none) continue;
            const Vertex vertex = vertices_[next] = size();
            rows_.push_back(next);
            parents_.push_back(parent);
            image_.for_each_edge(image_.objects()[next],
                                 [&](Id id) { pending.emplace_back(image_.row_of(id), vertex); });
        }
    }

    void find_dominators() {
        const InverseIndex index(image_);
        labels_.resize(size());
        std::iota(labels_.begin(), labels_.end(), root);
        semis_ = labels_;
        std::vector<bool> in_a_frame(size());
        image_.for_each_root([&](Id id) { in_a_frame[vertices_[image_.row_of(id)]] = true; });
        ancestors_.assign(size(), none);
        dominators_.assign(size(), root);
        // For each vertex, a linked list of those that it is the semidominator of.
        std::vector<Vertex> first_waiting(size(), none);
        std::vector<Vertex> next_waiting(size(), none);

        for (Vertex vertex = size() - 1; vertex != root; --vertex) {
            if (in_a_frame[vertex]) semis_[vertex] = root;
            for (const Row holder : index.holders(rows_[vertex])) {
                semis_[vertex] = std::min(semis_[vertex], semis_[lowest_above(vertices_[holder])]);
            }
            next_waiting[vertex] = std::exchange(first_waiting[semis_[vertex]], vertex);
            const Vertex parent = ancestors_[vertex] = parents_[vertex];
            for (Vertex waiting = std::exchange(first_waiting[parent], none); waiting != none;
                 waiting = next_waiting[waiting]) {
                const Vertex lowest = lowest_above(waiting);
                dominators_[waiting] = semis_[lowest] < semis_[waiting] ? lowest : parent;
            }
        }
        for (Vertex vertex = 1; vertex < size(); ++vertex) {
            Vertex& found = dominators_[vertex];
            if (found != semis_[vertex]) found = dominators_[found];
        }
    }

    /// The vertex with the least semidominator on the way up from `start` through those done.
    Vertex lowest_above(Vertex start) {
        if (ancestors_[start] == none) return start;
        for (Vertex at = start; ancestors_[ancestors_[at]] != none; at = ancestors_[at]) {
            climbed_.push_back(at);
        }
        for (; !climbed_.empty(); climbed_.pop_back()) {
            const Vertex at = climbed_.back();
            const Vertex above = ancestors_[at];
            if (semis_[labels_[above]] < semis_[labels_[at]]) labels_[at] = labels_[above];
            ancestors_[at] = ancestors_[above];
        }
        return labels_[start];
    }

    const Image& image_;
    std::vector<Vertex> vertices_;
    std::vector<Row> rows_;
    std::vector<Vertex> parents_;
    std::vector<Vertex> semis_;
    std::vector<Vertex> labels_;
    std::vector<Vertex> ancestors_;
    std::vector<Vertex> dominators_;
    std::vector<Vertex> climbed_;
};

/// Links of one list have the same class and keys. Only the ends of a large bucket are compared.
bool have_one_shape(const Image& image, const Object& first, const Object& second) {
    const std::span<const Entry> ours = image.entries(first);
    const std::span<const Entry> theirs = image.entries(second);
    if (image.platters(first)[0].class_id != image.platters(second)[0].class_id) return false;
    if (ours.size() != theirs.size()) return false;
    return ours.empty() || (image.text(ours.front().key) == image.text(theirs.front().key) &&
                            image.text(ours.back().key) == image.text(theirs.back().key));
}

/// Whether `row` is most of what a value of its own shape retains. Links may be wrapped in other
/// values, as in `{children: [...]}`, so a few of its dominators are tried.
bool continues_a_chain(const Image& image, const std::vector<Retained>& sizes, Row row) {
    constexpr int dominators_tried = 8;
    const std::span<const Object> objects = image.objects();
    Row holder = sizes[row].dominator;
    for (int tried = 0; tried < dominators_tried && holder != no_row; ++tried) {
        if (2 * sizes[row].bytes <= sizes[holder].bytes) return false;
        if (have_one_shape(image, objects[holder], objects[row])) return true;
        holder = sizes[holder].dominator;
    }
    return false;
}

}  // namespace

std::uint64_t size_of(const Image& image, const Object& object) {
    constexpr std::uint64_t slot_bytes = 16;
    if (object.kind == Kind::String) return slot_bytes + image.text(object.string()).size();
    const bool has_key = object.kind == Kind::Element && !object.indexed;
    return slot_bytes + (has_key ? image.text(object.key()).size() : 0);
}

std::vector<Retained> retained_sizes(const Image& image) {
    const DominatorTree tree(image);
    std::vector<Retained> sizes(image.objects().size());
    // A dominator has a lower number than all that it dominates.
    for (Vertex vertex = tree.size() - 1; vertex != root; --vertex) {
        Retained& own = sizes[tree.row(vertex)];
        own.dominator = tree.row(tree.dominator(vertex));
        own.objects += 1;
        own.bytes += size_of(image, image.objects()[tree.row(vertex)]);
        if (own.dominator == no_row) continue;
        sizes[own.dominator].objects += own.objects;
        sizes[own.dominator].bytes += own.bytes;
    }
    return sizes;
}

std::vector<Row> top_retainers(const Image& image, const std::vector<Retained>& sizes,
                               std::size_t count) {
    std::vector<Row> rows;
    for (Row row = 0; row < sizes.size(); ++row) {
        if (image.objects()[row].is_reference() || continues_a_chain(image, sizes, row)) continue;
        rows.push_back(row);
    }
    const auto last = rows.begin() + static_cast<std::ptrdiff_t>(std::min(count, rows.size()));
    std::partial_sort(rows.begin(), last, rows.end(), [&](Row a, Row b) {
        return std::pair(sizes[b].bytes, a) < std::pair(sizes[a].bytes, b);
    });
    rows.erase(last, rows.end());
    return rows;
}

}  // namespace caspian::snapshot
