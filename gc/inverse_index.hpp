// From an object to what points at it. Only the hooks of `References` write it.
#pragma once

#include <cstdint>
#include <new>
#include <vector>

#include "gc/object.hpp"
#include "gc/pool.hpp"

namespace caspian::gc {

/// The room left between the ranks of neighbours in the forest.
inline constexpr std::int64_t rank_gap = std::int64_t{1} << 16U;

/// Variables and working values are a count on their target, and scalars are left out. An object
/// that loses its last root and its parent is put on a list for the collector; the list counts as
/// a root, so nothing is freed before the collector runs.
class InverseIndex {
public:
    explicit InverseIndex(Pool& pool) : pool_(pool) { orphans_.reserve(first_room); }

    static void add_root(Object& target) { ++target.roots; }

    void remove_root(Object& target) {
        if (--target.roots == 0 && target.parent == nullptr) report_orphan(target);
    }

    /// `slot` belongs to `holder` and has just been pointed at an object.
    void add_edge(Object& holder, Value& slot) {
        Object& target = *slot.as_object();
        slot.meta = static_cast<std::uint64_t>(Tag::Object);
        if (target.holder == nullptr) {
            target.holder = &holder;
        } else {
            slot.meta |= reinterpret_cast<std::uintptr_t>(list_edge(holder, target)) << id_shift;
        }
        if (target.parent != nullptr) return;
        if (holder.rank >= target.rank) {
            // The top of a tree can always sink, since its children rank higher still.
            if (holder.parent != nullptr || &holder == &target) return;
            holder.rank = target.rank - 1;
        }
        target.parent = &holder;
    }

    /// `slot` is what a slot of `holder` held.
    void remove_edge(const Object& holder, Value slot) {
        Object& target = *slot.as_object();
        if (auto* edge = reinterpret_cast<Edge*>(slot.meta >> id_shift)) {
            (edge->previous != nullptr ? edge->previous->next : target.edges) = edge->next;
            if (edge->next != nullptr) edge->next->previous = edge->previous;
            pool_.free(edge, sizeof(Edge));
        } else {
            target.holder = nullptr;
        }
        if (target.parent != &holder) return;
        target.parent = nullptr;
        if (target.roots == 0) report_orphan(target);
    }

    /// Calls `visit(holder)` for each edge into `target`, newest first, until it gives false.
    template <class Visit>
    static bool for_each_holder(const Object& target, Visit visit) {
        for (const Edge* edge = target.edges; edge != nullptr; edge = edge->next) {
            if (!visit(*edge->holder)) return false;
        }
        return target.holder == nullptr || visit(*target.holder);
    }

    bool has_orphans() const { return !orphans_.empty(); }

    /// The list's root count passes to the caller. Throws `std::bad_alloc` if the list lacks one.
    Object& take_orphan() {
        if (has_lost_one_) throw std::bad_alloc();
        Object& orphan = *orphans_.back();
        orphans_.pop_back();
        return orphan;
    }

private:
    static constexpr std::size_t first_room = 16;

    /// Destructors release values, so this cannot throw. A list that cannot grow is not empty, and
    /// so the collector soon meets the failure.
    [[gnu::noinline]] void report_orphan(Object& orphan) noexcept {
        orphan.roots = 1;
        try {
            orphans_.push_back(&orphan);
        } catch (const std::bad_alloc&) {
            has_lost_one_ = true;
        }
    }

    Edge* list_edge(Object& holder, Object& target) {
        auto* edge = static_cast<Edge*>(pool_.allocate(sizeof(Edge)));
        *edge = {&holder, nullptr, target.edges};
        if (target.edges != nullptr) target.edges->previous = edge;
        target.edges = edge;
        return edge;
    }

    std::vector<Object*> orphans_;
    Pool& pool_;
    bool has_lost_one_ = false;
};

}  // namespace caspian::gc
