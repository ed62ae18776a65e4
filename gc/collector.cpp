#include "gc/collector.hpp"

#include <algorithm>

#include "gc/heap.hpp"

namespace caspian::gc {

namespace {

constexpr std::uint64_t first_budget = 8;
constexpr std::uint64_t budget_growth = 4;
constexpr std::uint64_t last_budget_alone = 32;

bool awaits_close(const Object& object) {
    return object.has(Closable) && !object.is(Closed);
}

/// Whether it may be a parent, as far as its marks tell.
bool is_standing(const Object& object) {
    return (object.marks & (Loose | Dead)) == 0;
}

/// Tries only the two places where the latest edge can be: a reference that has just moved from
/// the orphan to one of its descendants is often the only way in.
Object* recent_holder_below(const Object& object, std::int64_t rank) {
    for (Object* holder :
         {object.edges != nullptr ? object.edges->holder : nullptr, object.holder}) {
        if (holder != nullptr && holder->rank < rank && is_standing(*holder)) return holder;
    }
    return nullptr;
}

template <class Visit>
void for_each_target(const Heap& heap, Object& object, Visit visit) {
    heap.for_each_slot(object, [&](const Value& slot, const Reference*) {
        if (slot.is_object()) visit(*slot.as_object());
        return true;
    });
}

}  // namespace

void Collector::settle() {
    for (;;) {
        drain_orphans();
        if (!suspects_.empty()) {
            Object& suspect = *suspects_.back();
            suspects_.pop_back();
            resolve_alone(suspect);
        } else if (!unresolved_.empty()) {
            resolve_together();
        } else if (!dead_.empty()) {
            sort_dead();
        } else {
            return;
        }
    }
}

/// Frees what nothing points at before any search, since that often leaves nothing to search for.
void Collector::drain_orphans() {
    InverseIndex& index = heap_.references.index();
    while (index.has_orphans()) {
        Object& orphan = index.take_orphan();
        ++visits_;
        if (orphan.roots > 1 || orphan.parent != nullptr) {
            --orphan.roots;
        } else if (orphan.has_holders() || awaits_close(orphan)) {
            suspects_.push_back(&orphan);
        } else {
            heap_.empty(orphan);
            heap_.free(orphan);
        }
    }
}

/// Only a short search: a long one might hand a subtree to another suspect, and so on through them
/// all, as when an array of the nodes of a list is dropped.
void Collector::resolve_alone(Object& orphan) {
    group_.assign(1, &orphan);
    for (std::uint64_t budget = first_budget; budget <= last_budget_alone;
         budget *= budget_growth) {
        if (resolve_group(budget)) return;
    }
    unresolved_.push_back(&orphan);
}

void Collector::resolve_together() {
    group_.swap(unresolved_);
    unresolved_.clear();
    for (std::uint64_t budget = first_budget; !resolve_group(budget);) budget *= budget_growth;
}

/// Either search can be long where the other is short, so they take turns, with `budget` visits
/// for each orphan.
bool Collector::resolve_group(std::uint64_t budget) {
    bool is_last_resort = suspects_.empty() && unresolved_.empty();
    std::erase_if(group_, [&](Object* orphan) {
        const Search adoption = adopt(*orphan, budget);
        if (adoption == Search::OutOfBudget) is_last_resort = false;
        if (adoption == Search::Found) --orphan->roots;
        return adoption == Search::Found;
    });
    if (group_.empty()) return true;

    last_visit_ = is_last_resort ? UINT64_MAX : visits_ + budget * group_.size();
    const bool complete = loosen();
    for (Object* object : spared_) object->unmark(Spared);
    spared_.clear();
    if (!complete) {
        for (Object* object : loose_) object->unmark(Loose);
        return false;
    }
    for (Object* orphan : group_) --orphan->roots;
    catch_held();
    bury_loose();
    return true;
}

Collector::Search Collector::adopt(Object& orphan, std::uint64_t budget) {
    const std::uint64_t last = visits_ + budget;
    const std::uint64_t last_of_scan = visits_ + budget / 2;
    InverseIndex::for_each_holder(orphan, [&](Object& holder) {
        if (is_standing(holder) && holder.rank < orphan.rank) orphan.parent = &holder;
        return ++visits_ < last_of_scan && orphan.parent == nullptr;
    });
    if (orphan.parent != nullptr) return Search::Found;

    Search search = Search::Failed;
    InverseIndex::for_each_holder(orphan, [&](Object& holder) {
        if (++visits_ > last) {
            search = Search::OutOfBudget;
            return false;
        }
        if (!is_standing(holder)) return true;
        // Half of what is left, so that a long climb does not hide a short one behind it.
        last_visit_ = visits_ + (last - visits_) / 2;
        const Search result = holder.rank < orphan.rank ? Search::Found : climb(orphan, holder);
        if (result != Search::Failed) search = result;
        if (result == Search::Found) orphan.parent = &holder;
        return result != Search::Found;
    });
    return search;
}

/// Lowers the ranks of `holder` and its ancestors below the orphan's, unless it hangs from it.
/// A chain of n links is spaced n apart, as in Dietz and Sleator's order maintenance: a short one
/// uses up little room, and a long one leaves enough to pay for the climb.
Collector::Search Collector::climb(Object& orphan, Object& holder) {
    chain_.clear();
    std::int64_t gap = 0;
    for (Object* link = &holder;; link = link->parent) {
        if (link == &orphan) return Search::Failed;
        chain_.push_back(link);
        if (link->parent != nullptr && link->parent->rank >= orphan.rank) {
            if (Object* shortcut = recent_holder_below(*link, orphan.rank)) link->parent = shortcut;
        }
        const auto places = static_cast<std::int64_t>(chain_.size()) + 1;
        gap = std::min(places, rank_gap);
        if (link->parent != nullptr && orphan.rank - link->parent->rank >= places * gap) break;
        if (link->roots > 0) {
            link->parent = nullptr;
            break;
        }
        if (!visit()) return Search::OutOfBudget;
    }
    std::int64_t rank = orphan.rank;
    for (Object* link : chain_) link->rank = std::min(link->rank, rank -= gap);
    return Search::Found;
}

/// Marks the group's subtrees. Giving up half-way leaves a sound forest once the marks are gone.
bool Collector::loosen() {
    loose_ = group_;
    std::int64_t lowest_rank = INT64_MAX;
    for (Object* orphan : group_) {
        orphan->marks |= Loose;
        lowest_rank = std::min(lowest_rank, orphan->rank);
    }
    for (std::size_t next = 0; next < loose_.size(); ++next) {
        Object& holder = *loose_[next];
        const bool complete = heap_.for_each_slot(holder, [&](const Value& slot, const Reference*) {
            Object* child = slot.as_object();
            if (slot.is_object() && child->parent == &holder && !child->is(Loose) &&
                !spare(*child, lowest_rank)) {
                child->marks |= Loose;
                loose_.push_back(child);
            }
            return visit();
        });
        if (!complete) return false;
    }
    return true;
}

/// An adopter may itself come loose later, and the child with it. Only one such chance is taken,
/// or a child of many holders would search them all again for each.
bool Collector::spare(Object& child, std::int64_t lowest_rank) {
    if (child.roots > 0) {
        child.parent = nullptr;
        return true;
    }
    const std::int64_t below = child.is(Spared) ? lowest_rank + 1 : child.rank;
    Object* adopter = nullptr;
    InverseIndex::for_each_holder(child, [&](Object& holder) {
        if (is_standing(holder) && holder.rank < below) adopter = &holder;
        return adopter == nullptr && (&holder == child.parent || visit());
    });
    if (adopter == nullptr) return false;
    child.parent = adopter;
    child.marks |= Spared;
    spared_.push_back(&child);
    return true;
}

/// Hangs back every loose object that a standing one holds, and then all that it holds. A loose
/// object has only loose children, so it may take any rank.
void Collector::catch_held() {
    const auto hang = [&](Object& object, Object& parent) {
        object.unmark(Loose);
        object.parent = &parent;
        object.rank = heap_.next_rank();
        chain_.push_back(&object);
    };
    for (Object* object : loose_) {
        if (!object->is(Loose)) continue;
        chain_.clear();
        InverseIndex::for_each_holder(*object, [&](Object& holder) {
            ++visits_;
            if (is_standing(holder)) hang(*object, holder);
            return chain_.empty();
        });
        for (std::size_t next = 0; next < chain_.size(); ++next) {
            Object& holder = *chain_[next];
            ++visits_;
            for_each_target(heap_, holder, [&](Object& target) {
                if (target.is(Loose)) hang(target, holder);
            });
        }
    }
}

void Collector::bury_loose() {
    std::erase_if(loose_, [](const Object* object) { return !object->is(Loose); });
    bool keep = !dead_.empty();
    for (Object* object : loose_) {
        object->unmark(Loose);
        object->marks |= Dead;
        object->parent = nullptr;
        keep = keep || awaits_close(*object);
    }
    if (keep) {
        dead_.insert(dead_.end(), loose_.begin(), loose_.end());
    } else {
        free_all(loose_);
    }
}

/// Handlers may read what their objects hold, so that much survives; the rest is freed now.
void Collector::sort_dead() {
    const auto revive = [&](Object& object) {
        object.unmark(Dead);
        object.roots = 1;
        survivors_.push_back(&object);
    };
    std::size_t next = survivors_.size();
    for (Object* object : dead_) {
        if (awaits_close(*object)) revive(*object);
    }
    for (; next < survivors_.size(); ++next) {
        for_each_target(heap_, *survivors_[next], [&](Object& target) {
            if (target.is(Dead)) revive(target);
        });
    }
    std::erase_if(dead_, [](const Object* object) { return !object->is(Dead); });
    free_all(dead_);
    dead_.clear();
}

void Collector::free_all(const std::vector<Object*>& objects) {
    for (Object* object : objects) heap_.empty(*object);
    for (Object* object : objects) heap_.free(*object);
}

}  // namespace caspian::gc
