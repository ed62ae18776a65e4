#include "gc/roots.hpp"

#include <unordered_set>

namespace caspian::gc {

std::vector<Object*> root_objects(const Heap& heap, const Roots& roots) {
    std::vector<Object*> objects;
    const auto add_all = [&](const auto& list) {
        objects.insert(objects.end(), list.begin(), list.end());
    };
    for (const Reference* variable : roots.variables) {
        if (variable->value.is_object()) objects.push_back(variable->value.as_object());
        if (variable->is_captured()) objects.push_back(variable->cell());
    }
    for (const Value value : roots.working) {
        if (value.is_object()) objects.push_back(value.as_object());
    }
    if (const std::optional<Pass>& pass = heap.passes.in_progress()) {
        add_all(pass->order);
        add_all(pass->members);
    }
    for (const std::vector<Object*>& queued : heap.passes.queued()) add_all(queued);
    return objects;
}

Object* leaf_class(const Object& object) {
    if (object.kind != Kind::Instance) return nullptr;
    const Value klass = static_cast<const Table&>(object).klass;
    return klass.is_object() && klass.as_object()->has(Leaf) ? klass.as_object() : nullptr;
}

std::vector<Object*> reachable(const Heap& heap, const Roots& roots) {
    std::vector<Object*> objects;
    std::unordered_set<const Object*> seen;
    const auto reach = [&](Object* object) {
        if (object != nullptr && seen.insert(object).second) objects.push_back(object);
    };
    for (Object* root : root_objects(heap, roots)) reach(root);
    std::size_t next = 0;
    while (next < objects.size()) {
        Object& object = *objects[next++];
        reach(leaf_class(object));
        heap.for_each_slot(object, [&](const Value& slot, const Reference*) {
            if (slot.is_object()) reach(slot.as_object());
            return true;
        });
    }
    return objects;
}

}  // namespace caspian::gc
