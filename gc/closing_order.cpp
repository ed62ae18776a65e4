#include "gc/closing_order.hpp"

#include <algorithm>
#include <cstdint>
#include <queue>

#include "gc/heap.hpp"

namespace caspian::gc {

namespace {

using Index = std::uint32_t;
constexpr Index none = UINT32_MAX;

/// The edges among the dying, by their places in the list.
struct Graph {
    std::vector<std::size_t> starts{0};
    std::vector<Index> targets;

    Graph(const Heap& heap, const std::vector<Object*>& dying) {
        for (std::size_t at = 0; at < dying.size(); ++at) {
            dying[at]->rank = static_cast<std::int64_t>(at);
        }
        for (Object* object : dying) {
            heap.for_each_slot(*object, [&](const Value& slot, const Reference*) {
                if (slot.is_object() && slot.as_object()->is(Dying)) {
                    targets.push_back(static_cast<Index>(slot.as_object()->rank));
                }
                return true;
            });
            starts.push_back(targets.size());
        }
    }

    Index size() const { return static_cast<Index>(starts.size() - 1); }
};

/// Tarjan's strongly connected components, each named after one of its nodes.
std::vector<Index> components(const Graph& graph) {
    std::vector<Index> component(graph.size(), none);
    std::vector<Index> entered(graph.size(), none);
    std::vector<Index> lowest(graph.size());
    std::vector<std::size_t> next_edge(graph.starts);
    std::vector<Index> path;
    std::vector<Index> open;
    Index clock = 0;
    const auto enter = [&](Index node) {
        entered[node] = lowest[node] = clock++;
        path.push_back(node);
        open.push_back(node);
    };
    for (Index start = 0; start < graph.size(); ++start) {
        if (entered[start] == none) enter(start);
        while (!path.empty()) {
            const Index node = path.back();
            if (next_edge[node] < graph.starts[node + 1]) {
                const Index target = graph.targets[next_edge[node]++];
                if (entered[target] == none) {
                    enter(target);
                } else if (component[target] == none) {
                    lowest[node] = std::min(lowest[node], entered[target]);
                }
                continue;
            }
            path.pop_back();
            if (!path.empty()) lowest[path.back()] = std::min(lowest[path.back()], lowest[node]);
            for (; lowest[node] == entered[node] && component[node] == none; open.pop_back()) {
                component[open.back()] = node;
            }
        }
    }
    return component;
}

struct Group {
    std::vector<Object*> closables;
    /// One for each edge from another group.
    std::vector<Index> holders;
    std::size_t unfinished_targets = 0;
    std::size_t unclosed = 0;
};

std::vector<Object*> schedule(std::vector<Group>& groups) {
    struct Ready {
        Object* object;
        Index group;
        bool operator<(const Ready& other) const { return object->id > other.object->id; }
    };
    std::priority_queue<Ready> ready;
    std::vector<Index> finished;
    const auto start = [&](Index group) {
        groups[group].unclosed = groups[group].closables.size();
        for (Object* object : groups[group].closables) ready.push({object, group});
        if (groups[group].closables.empty()) finished.push_back(group);
    };
    for (Index group = 0; group < groups.size(); ++group) {
        if (groups[group].unfinished_targets == 0) start(group);
    }

    std::vector<Object*> order;
    while (!finished.empty() || !ready.empty()) {
        if (finished.empty()) {
            const Ready next = ready.top();
            ready.pop();
            order.push_back(next.object);
            if (--groups[next.group].unclosed == 0) finished.push_back(next.group);
            continue;
        }
        const Index group = finished.back();
        finished.pop_back();
        for (const Index holder : groups[group].holders) {
            if (--groups[holder].unfinished_targets == 0) start(holder);
        }
    }
    return order;
}

}  // namespace

std::vector<Object*> closing_order(Heap& heap, const std::vector<Object*>& dying) {
    const auto awaits_close = [](const Object* object) {
        return object->has(Closable) && !object->is(Closed);
    };
    if (std::count_if(dying.begin(), dying.end(), awaits_close) == 1) {
        return {*std::find_if(dying.begin(), dying.end(), awaits_close)};
    }

    const Graph graph(heap, dying);
    const std::vector<Index> component = components(graph);
    std::vector<Group> groups(graph.size());
    for (Index node = 0; node < graph.size(); ++node) {
        Group& group = groups[component[node]];
        if (awaits_close(dying[node])) group.closables.push_back(dying[node]);
        for (std::size_t edge = graph.starts[node]; edge < graph.starts[node + 1]; ++edge) {
            const Index target = component[graph.targets[edge]];
            if (target == component[node]) continue;
            ++group.unfinished_targets;
            groups[target].holders.push_back(component[node]);
        }
        dying[node]->rank = heap.next_rank();
    }
    return schedule(groups);
}

}  // namespace caspian::gc
