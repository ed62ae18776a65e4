#include "snapshot/paths.hpp"

#include <algorithm>

#include "snapshot/json_path.hpp"
#include "snapshot/notation.hpp"

namespace caspian::snapshot {

namespace {

constexpr std::size_t steps_at_each_end = 6;

bool is_bound(const Object& object) {
    return object.is_reference() && object.target() != no_id;
}

}  // namespace

std::size_t first_hold_edge(const Image& image, const Object& holder) {
    return is_bound(holder) ? 1 : image.entries(holder).size();
}

std::string edge_step(const Image& image, const Object& holder, std::size_t edge) {
    const std::span<const Entry> entries = image.entries(holder);
    if (edge >= entries.size()) {
        return ".holds" + index_step(edge - first_hold_edge(image, holder));
    }
    if (holder.kind == Kind::Array) return index_step(edge);
    const std::string_view key = image.text(entries[edge].key);
    if (holder.kind == Kind::Hash) return "[" + string_literal(key) + "]";
    switch (image.at(entries[edge].id).kind) {
        case Kind::Variable: return ".$" + printable(key);
        case Kind::Element: return ".@" + printable(key);
        default: return "." + printable(key);
    }
}

std::string root_step(const Image& image, std::size_t frame, std::size_t edge) {
    const std::vector<Local>& locals = image.frames[frame].locals;
    const std::string prefix = "frame" + index_step(frame) + ".";
    if (edge >= locals.size()) return prefix + "holds" + index_step(edge - locals.size());
    return (frame == 0 ? "$" : prefix + "$") + printable(locals[edge].name);
}

PathTree::Path PathTree::from_frame(std::size_t frame, std::size_t edge) {
    const auto path = static_cast<Path>(nodes_.size());
    nodes_.push_back(
        {nullptr, static_cast<std::uint32_t>(frame), static_cast<std::uint32_t>(edge), 1, path});
    return path;
}

PathTree::Path PathTree::extend(Path path, const Object& holder, std::size_t edge) {
    if (edge == 0 && is_bound(holder)) return path;
    const auto longer = static_cast<Path>(nodes_.size());
    const Node last = nodes_[path];
    nodes_.push_back({&holder, path, static_cast<std::uint32_t>(edge), last.length + 1,
                      last.length < steps_at_each_end ? longer : last.head});
    return longer;
}

std::string PathTree::last_step(Path path) const {
    const Node& node = nodes_[path];
    return node.holder == nullptr ? root_step(image_, node.previous, node.edge)
                                  : edge_step(image_, *node.holder, node.edge);
}

std::string PathTree::last_steps(Path path, std::size_t count) const {
    std::string steps;
    for (; count > 0; --count, path = nodes_[path].previous) steps.insert(0, last_step(path));
    return steps;
}

std::string PathTree::text(Path path) const {
    const Node& node = nodes_[path];
    if (node.length <= 3 * steps_at_each_end) return last_steps(path, node.length);
    return last_steps(node.head, steps_at_each_end) + "...(" +
           counted(node.length - 2 * steps_at_each_end, "step") + ")..." +
           last_steps(path, steps_at_each_end);
}

std::size_t PathTree::frame_of(Path path) const {
    const Node* node = &nodes_[nodes_[path].head];
    while (node->holder != nullptr) node = &nodes_[node->previous];
    return node->previous;
}

ShortestPaths::ShortestPaths(const Image& image)
    : image_(image), tree_(image), links_(image.objects().size()) {
    order_.reserve(links_.size());
    for (std::size_t frame = 0; frame < image.frames.size(); ++frame) {
        std::size_t edge = 0;
        for (const Local& local : image.frames[frame].locals) {
            reach(local.variable, no_row, tree_.from_frame(frame, edge++));
        }
    }
    spread_from(0);
    const std::size_t named = order_.size();
    for (std::size_t frame = 0; frame < image.frames.size(); ++frame) {
        std::size_t edge = image.frames[frame].locals.size();
        for (const Id id : image.frames[frame].holds) {
            reach(id, no_row, tree_.from_frame(frame, edge++));
        }
    }
    spread_from(named);
}

void ShortestPaths::reach(Id id, Row holder, PathTree::Path path) {
    const Row row = image_.row_of(id);
    if (links_[row].reached) return;
    links_[row] = {true, holder, path};
    order_.push_back(row);
}

void ShortestPaths::spread_from(std::size_t first) {
    for (std::size_t next = first; next < order_.size(); ++next) {
        const Row row = order_[next];
        const Object& holder = image_.objects()[row];
        std::size_t edge = 0;
        image_.for_each_edge(
            holder, [&](Id id) { reach(id, row, tree_.extend(links_[row].path, holder, edge++)); });
    }
}

std::vector<Row> ShortestPaths::chain_to(Row row) const {
    std::vector<Row> chain;
    for (; row != no_row; row = links_[row].holder) chain.push_back(row);
    std::ranges::reverse(chain);
    return chain;
}

}  // namespace caspian::snapshot
