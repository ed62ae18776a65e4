#include "tests/gc/twin_heaps.hpp"

#include <algorithm>
#include <stdexcept>

#include "gc/arrays.hpp"
#include "gc/audit.hpp"
#include "gc/platters.hpp"
#include "gc/queries.hpp"
#include "gc/tables.hpp"

namespace caspian::gc {

using model::Node;
using model::Role;
using model::Slot;

namespace {

Id id_of(Value value) {
    return value.is_object() ? value.as_object()->id : value.scalar_id();
}

template <class T>
T& real(const Node& node) {
    return *static_cast<T*>(node.object);
}

}  // namespace

void Mirror::after_set(Id reference, const Object* /*holder*/, Value target) {
    table[reference] = id_of(target);
    sets.push_back(reference);
}

void Mirror::after_delete(Id reference, const Object* /*holder*/) {
    if (table.erase(reference) == 0) ++stray_deletes;
}

void Mirror::before_free(const Object& /*object*/) {
    ++freed;
}

TwinHeaps::TwinHeaps(bool is_observed) : is_observed_(is_observed) {
    if (is_observed) heap.references.add_observer(mirror);
}

void TwinHeaps::require(bool holds, const char* what) {
    if (!holds) throw std::logic_error(std::string("the heap and the model differ in ") + what);
}

Node& TwinHeaps::adopt(Role role, Object& object) {
    model.nodes.push_back({role, role == Role::Scratch ? 0 : model.draw(), &object});
    return *model.working.emplace_back(&model.nodes.back());
}

Node& TwinHeaps::make(Role role, std::size_t capacity) {
    if (role == Role::Table) return adopt(role, heap.make_hash(capacity));
    return adopt(role, role == Role::Array ? heap.make_array(capacity) : heap.make_scratch());
}

Node& TwinHeaps::make_instance(Node& klass, std::size_t capacity) {
    Node& node = adopt(Role::Table, heap.make_instance(real<Record>(klass), capacity));
    node.holds.push_back({0, Twin::of(klass).target, false});
    return node;
}

Node& TwinHeaps::make_record(Role role, const std::vector<Twin>& holds) {
    Record& record = heap.make_record(0, holds.size(), Numbering::Now);
    record.has_subject = !holds.empty();
    if (role == Role::LeafClass) record.traits |= Leaf;
    if (role == Role::Class) heap.attach(record, std::make_unique<Payload>());
    Node& node = adopt(role, record);
    for (std::size_t at = 0; at < holds.size(); ++at) {
        heap.references.hold(record, record.holds()[at], holds[at].value);
        node.holds.push_back({0, holds[at].target, at == 0});
    }
    return node;
}

void TwinHeaps::hold(Node& node) {
    References::retain(Value::of(node.object));
    model.working.push_back(&node);
}

void TwinHeaps::release(std::size_t place) {
    heap.references.release(Value::of(model.working[place]->object));
    model.working.erase(model.working.begin() + static_cast<std::ptrdiff_t>(place));
}

void TwinHeaps::set_closable(Node& node) {
    heap.set_closable(*node.object);
    node.awaits_close = true;
}

void TwinHeaps::add_platter(Node& node, Node& klass) {
    Platter& platter = heap.stack_of(*node.object).platters.emplace_back();
    heap.references.hold(*node.object, platter.klass, Value::of(klass.object));
    node.holds.push_back({0, Twin::of(klass).target, false});
}

void TwinHeaps::declare() {
    heap.references.declare(variables_.emplace_back());
    model.variables.push_back({model.draw()});
}

void TwinHeaps::bind(std::size_t place, Twin twin) {
    heap.references.bind(variables_[place], References::retain(twin.value));
    model.variables[place].target = model.numbered(twin.target);
}

Twin TwinHeaps::read(std::size_t place) const {
    return {variables_[place].value, model.variables[place].target};
}

Node& TwinHeaps::capture(std::size_t place) {
    Cell& cell = heap.capture(variables_[place]);
    model::Variable& variable = model.variables[place];
    if (variable.cell == nullptr) {
        model.nodes.push_back({Role::Cell, variable.id, &cell});
        variable.cell = &model.nodes.back();
    }
    return *variable.cell;
}

void TwinHeaps::undeclare() {
    heap.references.undeclare(variables_.back());
    variables_.pop_back();
    const model::Variable& variable = model.variables.back();
    if (variable.cell != nullptr && variable.target.id != 0) {
        variable.cell->elements.push_back({variable.id, variable.target});
    }
    model.variables.pop_back();
}

bool TwinHeaps::store(Node& holder, std::size_t place, Twin twin) {
    bool is_refused = false;
    try {
        store_in_heap(holder, place, twin.value);
    } catch (const Resurrection&) {
        is_refused = true;
    }
    require(is_refused == model.is_resurrection(holder, twin.target), "refusing a resurrection");
    if (!is_refused) store_in_model(holder, place, twin.target);
    return !is_refused;
}

void TwinHeaps::store_in_heap(Node& holder, std::size_t place, Value value) {
    if (holder.role == Role::Cell) {
        heap.references.set_captured(real<Cell>(holder), value);
    } else if (holder.role == Role::Table) {
        heap.references.check_store(*holder.object, value);
        String* key = heap.strings.make(std::to_string(place));
        gc::store(heap, real<Table>(holder), *key, value);
        heap.strings.release(key);
    } else {
        gc::store(heap, real<Array>(holder), std::min(place, holder.elements.size()), value);
    }
}

void TwinHeaps::store_in_model(Node& holder, std::size_t place, model::Target target) {
    std::vector<Slot>& slots = holder.elements;
    if (holder.role == Role::Cell) {
        const auto open = std::ranges::find(model.variables, &holder, &model::Variable::cell);
        if (open != model.variables.end()) {
            open->target = model.numbered(target);
        } else {
            slots = {{holder.id, model.numbered(target)}};
        }
        return;
    }
    const bool has_ids = holder.role != Role::Scratch;
    const std::size_t at = holder.role == Role::Table
                               ? std::ranges::find(slots, place, &Slot::key) - slots.begin()
                               : std::min(place, slots.size());
    if (at == slots.size()) slots.push_back({has_ids ? model.draw() : 0, {}, true, place});
    slots[at].target = has_ids ? model.numbered(target) : target;
}

void TwinHeaps::erase(Node& holder, std::size_t place) {
    if (holder.role == Role::Table) {
        auto& table = real<Table>(holder);
        gc::erase(heap, table, *find(heap, table, std::to_string(holder.elements[place].key)));
    } else {
        gc::erase(heap, real<Array>(holder), place);
    }
    holder.elements.erase(holder.elements.begin() + static_cast<std::ptrdiff_t>(place));
}

void TwinHeaps::clear(Node& holder) {
    if (holder.role == Role::Table) {
        gc::clear(heap, real<Table>(holder));
    } else {
        truncate(heap, real<Array>(holder), 0);
    }
    holder.elements.clear();
}

Roots TwinHeaps::roots() const {
    Roots roots;
    for (const Reference& variable : variables_) roots.variables.push_back(&variable);
    for (const Node* node : model.working) roots.working.push_back(Value::of(node->object));
    return roots;
}

void TwinHeaps::compare() {
    if (const auto fault = audit(heap, roots())) throw std::logic_error(*fault);
    require(heap.references.sequence().next() == model.next_id(), "the sequence");

    std::vector<Object*> survivors = reachable(heap, roots());
    std::vector<Object*> expected;
    for (const Node& node : model.nodes) expected.push_back(node.object);
    std::ranges::sort(survivors);
    std::ranges::sort(expected);
    require(survivors == expected, "the survivors");

    for (const Node& node : model.nodes) {
        auto next = node.elements.begin();
        const auto matches = [&](const Value& slot, const Reference* reference) {
            if (reference == nullptr || slot.is_unbound()) return true;
            if (next == node.elements.end()) return false;
            const Slot& row = *next++;
            return row.id == reference->id && row.target.id == id_of(slot);
        };
        require(heap.for_each_slot(*node.object, matches) && next == node.elements.end(),
                "the elements");
    }
    if (!is_observed_) return;
    require(mirror.table == model.table() && mirror.stray_deletes == 0, "what observers are told");
    require(mirror.freed == heap.objects_made() - model.nodes.size(), "the frees told");
}

void TwinHeaps::compare_queries(const Node& node) {
    const std::map<Id, Id> table = model.table();
    const auto rows_to = [&](Id id) {
        std::vector<Id> found;
        for (const auto& [reference, target_id] : table) {
            if (target_id == id) found.push_back(reference);
        }
        return found;
    };
    require(referrers(heap, roots(), *node.object) == rows_to(node.id), "an object's referrers");
    if (node.elements.empty() || node.elements.back().id == 0) return;
    const Slot& slot = node.elements.back();
    const std::optional<Value> found = target(heap, roots(), slot.id);
    require(found && id_of(*found) == slot.target.id, "a target");
    require(referrers(heap, roots(), slot.target.id) == rows_to(slot.target.id), "referrers by ID");
}

}  // namespace caspian::gc
