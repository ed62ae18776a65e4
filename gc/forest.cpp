#include "gc/forest.hpp"

#include <algorithm>
#include <vector>

namespace caspian::gc {

const Object* plant_forest(Heap& heap, std::span<Object* const> objects) {
    std::vector<Object*> reached;
    for (Object* object : objects) {
        object->parent = nullptr;
        if (--object->roots > 0) {
            reached.push_back(object);
        } else {
            object->marks |= Loose;
        }
    }
    for (std::size_t next = 0; next < reached.size(); ++next) {
        Object& holder = *reached[next];
        holder.rank = heap.next_rank();
        heap.for_each_slot(holder, [&](const Value& slot, const Reference*) {
            if (slot.is_object() && slot.as_object()->is(Loose)) {
                slot.as_object()->unmark(Loose);
                slot.as_object()->parent = &holder;
                reached.push_back(slot.as_object());
            }
            return true;
        });
    }
    const auto lost =
        std::ranges::find_if(objects, [](const Object* object) { return object->is(Loose); });
    return lost == objects.end() ? nullptr : *lost;
}

}  // namespace caspian::gc
