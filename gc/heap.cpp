#include "gc/heap.hpp"

#include "gc/arrays.hpp"
#include "gc/platters.hpp"
#include "gc/tables.hpp"

namespace caspian::gc {

namespace {

/// What the side tables are taken to cost, for the memory limit.
constexpr std::size_t side_entry_bytes = 256;

}  // namespace

Heap::Heap() = default;
Heap::~Heap() = default;

void Heap::attach(Record& record, std::unique_ptr<Payload> payload) {
    pool.charge(side_entry_bytes);
    record.data = payload.get();
    record.has_payload = true;
    payloads_[&record] = std::move(payload);
}

PlatterStack& Heap::stack_of(Object& object) {
    std::unique_ptr<PlatterStack>& stack = stacks_[&object];
    if (!stack) {
        pool.charge(side_entry_bytes);
        stack = std::make_unique<PlatterStack>();
        object.traits |= HasStack;
    }
    return *stack;
}

PlatterStack* Heap::find_stack(const Object& object) const {
    return object.has(HasStack) ? stacks_.at(&object).get() : nullptr;
}

std::vector<Value*> Heap::stack_slots(const Object& object) const {
    PlatterStack& stack = *find_stack(object);
    std::vector<Value*> slots{&stack.shadow_bucket};
    for (Value& method : stack.shadow_methods) slots.push_back(&method);
    for (Platter& platter : stack.platters) {
        slots.push_back(&platter.klass);
        slots.push_back(&platter.bucket);
    }
    return slots;
}

template <Hooks hooks>
void Heap::empty_slots(Object& object) {
    for_each_slot(object, [&](Value& slot, Reference* reference) {
        if (reference != nullptr && !slot.is_unbound()) {
            references.remove<hooks>(object, *reference);
        } else {
            references.unhold(object, slot);
        }
        return true;
    });
}

void Heap::empty(Object& object) {
    if (references.observers().empty()) {
        empty_slots<Hooks::Quiet>(object);
    } else {
        for (Observer* observer : references.observers()) observer->before_free(object);
        empty_slots<Hooks::All>(object);
    }
    // A class that was an edge is null by now.
    if (object.kind == Kind::Instance) references.release(static_cast<Table&>(object).klass);
}

void Heap::free(Object& object) {
    ++freed_;
    if ((object.traits & (Closable | HasStack)) != 0) [[unlikely]] {
        if (object.has(Closable)) --closable_count_;
        if (stacks_.erase(&object) != 0) pool.refund(side_entry_bytes);
    }
    switch (object.kind) {
        case Kind::Array:
            free_storage(*this, static_cast<Array&>(object));
            return pool.free(&object, sizeof(Array) + object.variant * sizeof(Reference));
        case Kind::Hash:
        case Kind::Instance:
            free_storage(*this, static_cast<Table&>(object));
            return pool.free(&object, sizeof(Table) + object.variant * sizeof(Entry));
        case Kind::Cell: return pool.free(&object, sizeof(Cell));
        case Kind::Record: {
            auto& record = static_cast<Record&>(object);
            if (record.has_payload) {
                payloads_.erase(&record);
                pool.refund(side_entry_bytes);
            }
            return pool.free(&record, sizeof(Record) + record.count * sizeof(Value));
        }
    }
}

}  // namespace caspian::gc
