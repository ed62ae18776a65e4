#include "codebase/store/components.hpp"

#include <algorithm>
#include <cstdint>

namespace caspian::store {

std::vector<Nodes> components_of(const std::vector<Nodes>& edges) {
    constexpr std::size_t finished = SIZE_MAX;
    struct Step {
        std::size_t node = 0;
        std::size_t open_before = 0;
        std::size_t next_edge = 0;
    };
    std::vector<Nodes> components;
    std::vector<Step> path;
    Nodes open;
    // The lowest place in `open` that a node reaches, counted from 1.
    Nodes lowest(edges.size(), 0);
    const auto enter = [&](std::size_t node) {
        path.push_back({node, open.size()});
        open.push_back(node);
        lowest[node] = open.size();
    };
    for (std::size_t root = 0; root < edges.size(); ++root) {
        if (lowest[root] == 0) enter(root);
        while (!path.empty()) {
            Step& step = path.back();
            if (step.next_edge < edges[step.node].size()) {
                const std::size_t target = edges[step.node][step.next_edge];
                if (lowest[target] == 0) {
                    enter(target);
                } else {
                    lowest[step.node] = std::min(lowest[step.node], lowest[target]);
                    ++step.next_edge;
                }
                continue;
            }
            if (lowest[step.node] == step.open_before + 1) {
                components.emplace_back(open.begin() + step.open_before, open.end());
                open.resize(step.open_before);
                for (const std::size_t member : components.back()) lowest[member] = finished;
            }
            path.pop_back();
        }
    }
    return components;
}

}  // namespace caspian::store
