#include "engine/interface/wiring.hpp"

#include <algorithm>
#include <compare>
#include <map>
#include <numeric>

namespace caspian::interface {

namespace {

constexpr std::uint8_t group_tag = 0x19;
constexpr std::uint8_t group_member_tag = 0x1a;
constexpr std::uint32_t unnumbered = UINT32_MAX;

/// Goes only as far as it is asked to, since most comparisons end early.
class Walk {
public:
    explicit Walk(const Edges& children)
        : children_(&children), numbers_(children.size(), unnumbered) {}

    void start(std::uint32_t root) {
        for (const std::uint32_t node : order_) numbers_[node] = unnumbered;
        order_.assign(1, root);
        numbers_[root] = 0;
        expanded_ = 0;
    }
    /// The node of that number, whose children then have numbers too.
    std::uint32_t node(std::size_t number) {
        for (; expanded_ <= number; ++expanded_) {
            for (const std::uint32_t child : (*children_)[order_[expanded_]]) {
                if (numbers_[child] != unnumbered) continue;
                numbers_[child] = static_cast<std::uint32_t>(order_.size());
                order_.push_back(child);
            }
        }
        return order_[number];
    }
    std::uint32_t number(std::uint32_t node) const { return numbers_[node]; }

private:
    const Edges* children_;
    std::vector<std::uint32_t> numbers_;
    std::vector<std::uint32_t> order_;
    std::size_t expanded_ = 0;
};

/// Sets of nodes that a symmetry of the graph exchanges. Each is known by its lowest node.
class Orbits {
public:
    explicit Orbits(std::size_t size) : parents_(size) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    std::uint32_t find(std::uint32_t node) {
        while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
        return node;
    }
    void join(std::uint32_t one, std::uint32_t other) {
        one = find(one);
        other = find(other);
        parents_[std::max(one, other)] = std::min(one, other);
    }

private:
    std::vector<std::uint32_t> parents_;
};

std::vector<std::uint32_t> with_rarest_label(const std::vector<Digest>& labels) {
    std::map<Digest, std::vector<std::uint32_t>> by_label;
    for (std::uint32_t node = 0; node < labels.size(); ++node)
        by_label[labels[node]].push_back(node);
    const auto size = [](const auto& entry) { return entry.second.size(); };
    return std::ranges::min_element(by_label, {}, size)->second;
}

std::strong_ordering compare_walks(Walk& one, Walk& other, const std::vector<Digest>& labels,
                                   const Edges& children, std::size_t& work) {
    for (std::size_t number = 0; number < labels.size(); ++number) {
        const std::uint32_t left = one.node(number);
        const std::uint32_t right = other.node(number);
        work += children[left].size();
        if (labels[left] != labels[right]) return labels[left] <=> labels[right];
        for (std::size_t at = 0; at < children[left].size(); ++at) {
            const auto order = one.number(children[left][at]) <=> other.number(children[right][at]);
            if (std::is_neq(order)) return order;
        }
    }
    return std::strong_ordering::equal;
}

}  // namespace

std::optional<std::vector<Digest>> hash_wiring(const std::vector<Digest>& labels,
                                               const Edges& children, std::size_t& allowance) {
    const std::size_t size = labels.size();
    const std::vector<std::uint32_t> roots = with_rarest_label(labels);
    Orbits orbits(size);
    Walk best(children);
    Walk rival(children);
    best.start(roots.front());
    for (const std::uint32_t root : roots) {
        // A lower node of its orbit has been tried, and gave the same description.
        if (root == roots.front() || orbits.find(root) != root) continue;
        rival.start(root);
        std::size_t work = 0;
        const std::strong_ordering order = compare_walks(rival, best, labels, children, work);
        if (work > allowance) return std::nullopt;
        allowance -= work;
        if (std::is_lt(order)) std::swap(best, rival);
        if (std::is_neq(order)) continue;
        for (std::size_t at = 0; at < size; ++at) orbits.join(best.node(at), rival.node(at));
    }

    Encoding description(group_tag);
    description.count(size);
    std::vector<std::uint32_t> least(size, unnumbered);
    for (std::uint32_t number = 0; number < size; ++number) {
        const std::uint32_t node = best.node(number);
        description.child(labels[node]);
        for (const std::uint32_t child : children[node]) description.count(best.number(child));
        std::uint32_t& of_orbit = least[orbits.find(node)];
        of_orbit = std::min(of_orbit, number);
    }
    const Digest group = description.digest();
    std::vector<Digest> hashes;
    for (std::uint32_t node = 0; node < size; ++node) {
        Encoding member(group_member_tag);
        member.child(group);
        member.count(least[orbits.find(node)]);
        hashes.push_back(member.digest());
    }
    return hashes;
}

}  // namespace caspian::interface
