#include "gc/queries.hpp"

#include <algorithm>

namespace caspian::gc {

namespace {

/// Calls `visit(id, target)` for each bound variable, and each reference in `holders`.
template <class Visit>
void for_each_row(const Heap& heap, const Roots& roots, const std::vector<Object*>& holders,
                  Visit visit) {
    const auto offer = [&](Id id, Value value) {
        if (id != 0 && !value.is_unbound()) visit(id, value);
    };
    for (const Reference* variable : roots.variables) {
        offer(variable->is_captured() ? variable->cell()->id : variable->id, variable->value);
    }
    for (Object* holder : holders) {
        heap.for_each_slot(*holder, [&](const Value& slot, const Reference* reference) {
            if (reference != nullptr) offer(reference->id, slot);
            return true;
        });
    }
}

std::vector<Id> referrers_in(const Heap& heap, const Roots& roots,
                             const std::vector<Object*>& holders, Id id) {
    std::vector<Id> found;
    if (id == 0) return found;
    for_each_row(heap, roots, holders, [&](Id reference, Value value) {
        if ((value.is_object() ? value.as_object()->id : value.scalar_id()) == id) {
            found.push_back(reference);
        }
    });
    std::sort(found.begin(), found.end());
    return found;
}

}  // namespace

std::optional<Value> target(const Heap& heap, const Roots& roots, Id reference) {
    std::optional<Value> found;
    for_each_row(heap, roots, reachable(heap, roots), [&](Id id, Value value) {
        if (id == reference) found = value;
    });
    return found;
}

std::vector<Id> referrers(const Heap& heap, const Roots& roots, Id id) {
    return referrers_in(heap, roots, reachable(heap, roots), id);
}

std::vector<Id> referrers(const Heap& heap, const Roots& roots, const Object& object) {
    std::vector<Object*> holders;
    InverseIndex::for_each_holder(object, [&](Object& holder) {
        holders.push_back(&holder);
        return true;
    });
    std::sort(holders.begin(), holders.end());
    holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
    return referrers_in(heap, roots, holders, object.id);
}

}  // namespace caspian::gc
