#include "gc/passes.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <unordered_set>

#include "gc/closing_order.hpp"
#include "gc/heap.hpp"

namespace caspian::gc {

namespace {

/// A holder with more slots is searched once for all the dying, not once for each.
constexpr std::size_t most_searched = 32;

std::size_t element_count(const Object& object) {
    if (object.kind == Kind::Array) return static_cast<const Array&>(object).size;
    const bool is_table = object.kind == Kind::Hash || object.kind == Kind::Instance;
    return is_table ? static_cast<const Table&>(object).used : 0;
}

Reference* element_at(Object& object, std::size_t place) {
    if (place >= element_count(object)) return nullptr;
    if (object.kind == Kind::Array) return &static_cast<Array&>(object).elements[place];
    Entry& entry = static_cast<Table&>(object).entries[place];
    return entry.key != nullptr ? &entry.element : nullptr;
}

bool points_at(Value slot, const Object& target) {
    return slot.is_object() && slot.as_object() == &target;
}

bool can_be_null(const Object& holder, const Value& slot, const Reference* reference) {
    if (reference != nullptr) return true;
    if (holder.kind != Kind::Record) return false;
    const auto& record = static_cast<const Record&>(holder);
    return record.has_subject && &slot == record.holds();
}

using ObjectSet = std::unordered_set<const Object*>;

/// The holders of `targets`, and the objects behind them, that will outlive the pass. Searches
/// backwards through what handlers made, and then forwards from whatever is old or rooted.
ObjectSet outside_holders(const References& references, std::span<Object* const> targets) {
    std::unordered_map<const Object*, std::vector<const Object*>> held;
    std::vector<const Object*> pending;
    const auto meet_holders = [&](const Object& object, bool is_target) {
        InverseIndex::for_each_holder(object, [&](const Object& holder) {
            if ((holder.marks & (Dying | Queued)) != 0) return true;
            const auto [place, is_new] = held.try_emplace(&holder);
            if (is_new) pending.push_back(&holder);
            if (!is_target) place->second.push_back(&object);
            return true;
        });
    };
    for (const Object* target : targets) {
        if (target->is(Dying)) meet_holders(*target, true);
    }
    std::vector<const Object*> reached;
    while (!pending.empty()) {
        const Object& object = *pending.back();
        pending.pop_back();
        if (object.roots > 0 || references.outlives_pass(object)) {
            reached.push_back(&object);
        } else {
            meet_holders(object, false);
        }
    }
    ObjectSet outside;
    while (!reached.empty()) {
        const Object* object = reached.back();
        reached.pop_back();
        if (!outside.insert(object).second) continue;
        reached.insert(reached.end(), held[object].begin(), held[object].end());
    }
    return outside;
}

}  // namespace

bool Passes::accept(std::vector<Object*> survivors) {
    if (pass_) {
        enqueue(std::move(survivors));
        return false;
    }
    for (Object* object : survivors) object->marks |= Dying;
    const std::vector<Object*> order = closing_order(heap_, survivors);
    std::erase_if(survivors, [](const Object* object) {
        return object->has(Closable) && !object->is(Closed);
    });
    pass_ = Pass{
        {order.begin(), order.end()}, std::move(survivors), heap_.references.sequence().next(), 0};
    heap_.references.begin_pass(pass_->first_new);
    return true;
}

void Passes::enqueue(std::vector<Object*> objects) {
    for (Object* object : objects) object->marks |= Queued;
    queued_.push_back(std::move(objects));
}

void Passes::settle_into_queue() {
    heap_.collector.settle();
    if (heap_.collector.has_survivors()) enqueue(heap_.collector.take_survivors());
}

void Passes::advance() {
    Object& closed = *pass_->order.front();
    pass_->order.pop_front();
    closed.marks |= Closed;
    std::vector<Slot> slots = slots_into(closed);
    std::erase_if(slots, [&](const Slot& slot) { return slot.holder == &closed; });
    const bool is_still_held = std::erase_if(slots, [](const Slot& slot) {
                                   return !can_be_null(*slot.holder, *slot.value, slot.reference);
                               }) != 0;
    if (!slots.empty()) {
        const ObjectSet outside = outside_holders(heap_.references, std::array{&closed});
        for (const Slot& slot : slots) pass_->escapes += outside.count(slot.holder);
        set_null(slots);
    }
    places_.erase(&closed);
    if (is_still_held) {
        // Were it no longer dying, what it holds would seem to have escaped.
        pass_->members.push_back(&closed);
    } else {
        closed.unmark(Dying);
        heap_.references.release(Value::of(&closed));
    }
    settle_into_queue();
}

std::size_t Passes::end() {
    if (!pass_->members.empty()) cut_escapes();
    for (Object* member : pass_->members) {
        member->unmark(Dying);
        heap_.references.release(Value::of(member));
    }
    const std::size_t escapes = pass_->escapes;
    pass_.reset();
    places_.clear();
    settle_into_queue();
    return escapes;
}

/// What dies with a queued pass is known only now that the earlier passes have let go.
bool Passes::begin_next() {
    while (!queued_.empty()) {
        for (Object* object : queued_.front()) {
            object->unmark(Queued);
            heap_.references.release(Value::of(object));
        }
        queued_.pop_front();
        if (heap_.collect()) return true;
    }
    return false;
}

std::vector<Passes::Slot> Passes::slots_into(Object& target) {
    std::vector<Object*> holders;
    InverseIndex::for_each_holder(target, [&](Object& holder) {
        holders.push_back(&holder);
        return true;
    });
    std::sort(holders.begin(), holders.end());

    std::vector<Slot> slots;
    for (auto first = holders.begin(); first != holders.end();) {
        Object& holder = **first;
        const auto last = std::upper_bound(first, holders.end(), &holder);
        const auto count = static_cast<std::size_t>(last - first);
        first = last;
        const std::size_t before = slots.size();
        if (element_count(holder) > most_searched) find_in_large(holder, target, count, slots);
        if (slots.size() - before == count) continue;
        slots.resize(before);
        heap_.for_each_slot(holder, [&](Value& slot, Reference* reference) {
            if (points_at(slot, target)) slots.push_back({&holder, &slot, reference});
            return true;
        });
    }
    return slots;
}

void Passes::find_in_large(Object& holder, const Object& target, std::size_t count,
                           std::vector<Slot>& slots) {
    const std::size_t before = slots.size();
    Places& places = places_[&holder];
    const auto look = [&] {
        slots.resize(before);
        for (auto [place, last] = places.equal_range(&target); place != last; ++place) {
            Reference* element = element_at(holder, place->second);
            if (element != nullptr && points_at(element->value, target)) {
                slots.push_back({&holder, &element->value, element});
            }
        }
        return slots.size() - before == count;
    };
    if (look()) return;
    places.clear();
    for (std::uint32_t place = 0; place < element_count(holder); ++place) {
        const Reference* element = element_at(holder, place);
        if (element != nullptr && element->value.is_object() &&
            element->value.as_object()->is(Dying)) {
            places.emplace(element->value.as_object(), place);
        }
    }
    look();
}

void Passes::set_null(std::vector<Slot>& slots) {
    const auto id_of = [](const Slot& slot) {
        return slot.reference != nullptr ? slot.reference->id : 0;
    };
    std::sort(slots.begin(), slots.end(),
              [&](const Slot& left, const Slot& right) { return id_of(left) < id_of(right); });
    for (const Slot& slot : slots) {
        if (id_of(slot) != 0) {
            heap_.references.set(*slot.holder, *slot.reference, Value::null());
        } else {
            heap_.references.unhold(*slot.holder, *slot.value);
        }
    }
}

/// A captured variable or a class cannot be taken from what holds it. It lives on instead, and is
/// then an outside holder of whatever it points at.
void Passes::cut_escapes() {
    std::vector<Slot> escaped;
    for (bool changed = true; changed;) {
        changed = false;
        escaped.clear();
        const ObjectSet outside = outside_holders(heap_.references, pass_->members);
        if (outside.empty()) break;
        const auto is_inside = [&](const Object& holder) { return !outside.contains(&holder); };
        for (Object* member : pass_->members) {
            if (!member->is(Dying) || InverseIndex::for_each_holder(*member, is_inside)) continue;
            for (const Slot& slot : slots_into(*member)) {
                if (is_inside(*slot.holder)) continue;
                escaped.push_back(slot);
                if (can_be_null(*slot.holder, *slot.value, slot.reference)) continue;
                member->unmark(Dying);
                changed = true;
            }
        }
    }
    pass_->escapes += escaped.size();
    set_null(escaped);
}

void Passes::restore(Pass pass, std::deque<std::vector<Object*>> queued) {
    const auto pin = [](const auto& objects, Mark mark) {
        for (Object* object : objects) {
            InverseIndex::add_root(*object);
            object->marks |= mark;
        }
    };
    pin(pass.order, Dying);
    pin(pass.members, Dying);
    for (const std::vector<Object*>& objects : queued) pin(objects, Queued);
    heap_.references.begin_pass(pass.first_new);
    pass_ = std::move(pass);
    queued_ = std::move(queued);
}

}  // namespace caspian::gc
