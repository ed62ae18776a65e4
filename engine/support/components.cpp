#include "engine/support/components.hpp"

#include <algorithm>

namespace caspian::support {

std::vector<Nodes> components(const Edges& edges) {
    constexpr std::uint32_t unseen = 0;
    constexpr std::uint32_t done = UINT32_MAX;
    struct Visit {
        std::uint32_t node;
        /// Its place in `open`, from 1.
        std::uint32_t height;
        std::uint32_t next_edge = 0;
    };
    std::vector<Nodes> found;
    std::vector<std::uint32_t> lowest(edges.size(), unseen);
    std::vector<std::uint32_t> open;
    std::vector<Visit> visits;
    const auto enter = [&](std::uint32_t node) {
        open.push_back(node);
        lowest[node] = static_cast<std::uint32_t>(open.size());
        visits.push_back({node, lowest[node]});
    };
    for (std::uint32_t root = 0; root < edges.size(); ++root) {
        if (lowest[root] == unseen) enter(root);
        while (!visits.empty()) {
            Visit& visit = visits.back();
            if (visit.next_edge < edges[visit.node].size()) {
                const std::uint32_t target = edges[visit.node][visit.next_edge];
                if (lowest[target] == unseen) {
                    enter(target);
                } else {
                    lowest[visit.node] = std::min(lowest[visit.node], lowest[target]);
                    ++visit.next_edge;
                }
                continue;
            }
            if (lowest[visit.node] == visit.height) {
                found.emplace_back(open.begin() + (visit.height - 1), open.end());
                open.resize(visit.height - 1);
                for (const std::uint32_t node : found.back()) lowest[node] = done;
            }
            visits.pop_back();
        }
    }
    return found;
}

}  // namespace caspian::support
