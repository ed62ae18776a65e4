#include "gc/audit.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

namespace caspian::gc {

namespace {

std::string name_of(const Object& object) {
    constexpr std::array kinds{"array ", "hash ", "instance ", "cell ", "record "};
    return kinds.at(static_cast<std::size_t>(object.kind)) + std::to_string(number_of(object.id));
}

class Audit {
public:
    Audit(Heap& heap, const Roots& roots) : heap_(heap) {
        const std::vector<Object*> objects = reachable(heap, roots);
        for (const Object* root : root_objects(heap, roots)) ++expected_[root].roots;
        for (const Value value : roots.working) count_string(value);
        for (const Reference* variable : roots.variables) read_variable(*variable);
        for (Object* object : objects) read_object(*object);
        read_passes();

        for (const Object* object : objects) {
            check_counts(*object);
            check_index(*object);
            check_forest(*object);
        }
        for (const auto& [string, count] : strings_) {
            if (string->count < count) fail("a string is held more often than it is counted");
        }
        if (heap.objects_alive() != objects.size()) {
            fail(std::to_string(heap.objects_alive()) + " objects are alive, but " +
                 std::to_string(objects.size()) + " are reachable");
        }
    }

    const std::optional<std::string>& fault() const { return fault_; }

private:
    /// A holder and the place in the index that its slot names, null for the one in the object.
    using Link = std::pair<const Object*, const Edge*>;

    struct Expected {
        std::uint32_t roots = 0;
        unsigned marks = 0;
        std::vector<Link> links;
    };

    void fail(const std::string& text) {
        if (!fault_) fault_ = text;
    }
    void fail(const Object& object, const std::string& text) { fail(name_of(object) + " " + text); }

    void claim(Id id) {
        if (id == 0) return;
        if (id >= heap_.references.sequence().next()) {
            fail("ID " + std::to_string(number_of(id)) + " has not been drawn yet");
        } else if (!ids_.insert(id).second) {
            fail("ID " + std::to_string(number_of(id)) + " is used twice");
        }
    }

    void count_string(Value value) {
        if (value.is_string()) ++strings_[value.as_string()];
    }

    void read_target(Id reference, Value value) {
        if (reference == 0 || value.is_unbound()) return;
        const Id id = value.is_object() ? value.as_object()->id : value.scalar_id();
        if (id == 0) {
            fail("the target of reference " + std::to_string(number_of(reference)) + " has no ID");
        } else if (!value.is_object() && scalars_.insert(id).second) {
            claim(id);
        }
    }

    void read_variable(const Reference& variable) {
        count_string(variable.value);
        if (!variable.is_captured()) {
            claim(variable.id);
            return read_target(variable.id, variable.value);
        }
        const Cell& cell = *variable.cell();
        if (cell.location != &variable) fail(cell, "does not point at its variable");
        read_target(cell.id, variable.value);
    }

    void read_object(Object& object) {
        claim(object.id);
        if (const Object* klass = leaf_class(object)) ++expected_[klass].roots;
        if (object.kind == Kind::Hash || object.kind == Kind::Instance) {
            for (const Entry& entry : static_cast<Table&>(object).slots()) {
                if (entry.key != nullptr) ++strings_[entry.key];
            }
        }
        heap_.for_each_slot(object, [&](const Value& slot, const Reference* reference) {
            count_string(slot);
            if (slot.is_object()) {
                const auto* edge = reinterpret_cast<const Edge*>(slot.meta >> id_shift);
                expected_[slot.as_object()].links.emplace_back(&object, edge);
            }
            if (reference == nullptr) return true;
            if (object.kind != Kind::Cell) claim(reference->id);
            read_target(reference->id, slot);
            return true;
        });
    }

    void read_passes() {
        const auto expect = [&](const auto& objects, Mark mark) {
            for (const Object* object : objects) expected_[object].marks |= mark;
        };
        if (const std::optional<Pass>& pass = heap_.passes.in_progress()) {
            expect(pass->order, Dying);
            expect(pass->members, Dying);
        }
        for (const std::vector<Object*>& queued : heap_.passes.queued()) expect(queued, Queued);
    }

    void check_counts(const Object& object) {
        const Expected& expected = expected_[&object];
        if (object.roots != expected.roots) {
            fail(object, "counts " + std::to_string(object.roots) + " roots, but has " +
                             std::to_string(expected.roots));
        }
        if ((object.marks & ~unsigned{Closed}) != expected.marks) {
            fail(object, "has the marks " + std::to_string(object.marks) + ", not " +
                             std::to_string(expected.marks));
        }
    }

    void check_index(const Object& object) {
        std::vector<Link>& slots = expected_[&object].links;
        std::vector<Link> indexed;
        if (object.holder != nullptr) indexed.emplace_back(object.holder, nullptr);
        const Edge* previous = nullptr;
        for (const Edge* edge = object.edges; edge != nullptr; edge = edge->next) {
            if (edge->previous != previous) return fail(object, "has a broken list of holders");
            indexed.emplace_back(edge->holder, edge);
            previous = edge;
        }
        std::sort(slots.begin(), slots.end());
        std::sort(indexed.begin(), indexed.end());
        if (slots != indexed) {
            fail(object, "has " + std::to_string(indexed.size()) +
                             " holders in the index, which are not the " +
                             std::to_string(slots.size()) + " slots that point at it");
        }
    }

    void check_forest(const Object& object) {
        const std::vector<Link>& links = expected_[&object].links;
        const auto is_parent = [&](const Link& link) { return link.first == object.parent; };
        if (object.parent == nullptr) {
            if (object.roots == 0) fail(object, "has neither a root nor a parent");
        } else if (std::none_of(links.begin(), links.end(), is_parent)) {
            fail(object, "is not held by its parent");
        } else if (object.parent->rank >= object.rank) {
            fail(object, "does not rank above its parent, " + name_of(*object.parent));
        }
    }

    Heap& heap_;
    std::unordered_map<const Object*, Expected> expected_;
    std::unordered_map<const String*, std::uint32_t> strings_;
    std::unordered_set<Id> ids_;
    std::unordered_set<Id> scalars_;
    std::optional<std::string> fault_;
};

}  // namespace

std::optional<std::string> audit(Heap& heap, const Roots& roots) {
    if (heap.needs_collection()) return "something was dropped and has not been collected";
    return Audit(heap, roots).fault();
}

}  // namespace caspian::gc
