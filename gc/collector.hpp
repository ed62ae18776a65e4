// Finds what a mutation has made unreachable, at a cost that follows what it touches.
//
// The invariant: every live object has a root, or a parent that holds it and has a lower rank.
// Ranks fall along a chain of parents, so no chain is a cycle and each ends at a root; an object
// with a parent is therefore reachable, and dropping any other edge needs no work. An object left
// with neither is an orphan. `settle` restores the invariant for each, either by finding it a
// holder that does not hang from it, or by cutting its subtree loose and keeping what the rest of
// the heap still points at.
//
// The forest is that of Arborescent Garbage Collection (Lahaie-Bertrand et al., ISMM 2025).
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "gc/object.hpp"

namespace caspian::gc {

class Heap;

class Collector {
public:
    explicit Collector(Heap& heap) : heap_(heap) {}

    /// Frees every unreachable object, except those that have an `on_close` and the unreachable
    /// ones that they hold. Those survive, each with one root.
    void settle();

    bool has_survivors() const { return !survivors_.empty(); }
    /// Their roots pass to the caller.
    std::vector<Object*> take_survivors() { return std::exchange(survivors_, {}); }

    /// The objects and edges that searches have looked at.
    std::uint64_t visits() const { return visits_; }

private:
    enum class Search : std::uint8_t { Found, Failed, OutOfBudget };

    void drain_orphans();
    void resolve_alone(Object& orphan);
    void resolve_together();
    bool resolve_group(std::uint64_t budget);
    Search adopt(Object& orphan, std::uint64_t budget);
    Search climb(Object& orphan, Object& holder);
    bool loosen();
    bool spare(Object& child, std::int64_t lowest_rank);
    void catch_held();
    void bury_loose();
    void sort_dead();
    void free_all(const std::vector<Object*>& objects);

    /// Counts one visit; false once the budget is spent.
    bool visit() { return ++visits_ <= last_visit_; }

    Heap& heap_;
    /// Orphans that something still points at, each with one root while it waits.
    std::vector<Object*> suspects_;
    /// Suspects that a short search did not decide, and those being searched now.
    std::vector<Object*> unresolved_;
    std::vector<Object*> group_;
    std::vector<Object*> chain_;
    std::vector<Object*> loose_;
    std::vector<Object*> spared_;
    /// Kept whole from the first `on_close` found until the end of `settle`.
    std::vector<Object*> dead_;
    std::vector<Object*> survivors_;
    std::uint64_t visits_ = 0;
    std::uint64_t last_visit_ = 0;
};

}  // namespace caspian::gc
