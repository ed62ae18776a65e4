// One engine's objects: makes them, lists their slots, and frees them for the collector.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <new>
#include <unordered_map>
#include <vector>

#include "gc/collector.hpp"
#include "gc/object.hpp"
#include "gc/passes.hpp"
#include "gc/pool.hpp"
#include "gc/references.hpp"
#include "gc/strings.hpp"

namespace caspian::gc {

struct PlatterStack;

/// Whether a new object draws its ID at once, or when a reference or a snapshot needs it.
enum class Numbering : std::uint8_t { Now, Later };

class Heap {
public:
    Heap();
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap();

    Pool pool;
    Strings strings{pool};
    References references{pool, strings};
    Collector collector{*this};
    Passes passes{*this};

    // A new object has one root, which belongs to the caller.

    Array& make_array(std::size_t capacity = 0, Numbering numbering = Numbering::Now) {
        const auto own = static_cast<std::uint8_t>(capacity <= most_own_slots ? capacity : 0);
        auto& array = make<Array>(Kind::Array, own, own * sizeof(Reference), numbering);
        array.elements = array.own_slots();
        array.size = array.front = 0;
        array.capacity = own;
        return array;
    }

    Array& make_scratch() {
        Array& array = make_array(0, Numbering::Later);
        array.traits = Scratch;
        return array;
    }

    Table& make_hash(std::size_t capacity = 0, Numbering numbering = Numbering::Now) {
        return make_table(Kind::Hash, capacity, numbering);
    }

    Table& make_instance(Record& klass, std::size_t capacity,
                         Numbering numbering = Numbering::Now) {
        Table& instance = make_table(Kind::Instance, capacity, numbering);
        hold_class(instance, klass);
        return instance;
    }

    /// The instance holds no class yet.
    [[gnu::always_inline]] void hold_class(Table& instance, const Record& klass) {
        if (klass.has(Leaf)) {
            instance.klass = References::retain(Value::of(&klass));
        } else {
            references.hold(instance, instance.klass, Value::of(&klass));
        }
    }

    /// Its holds start null.
    Record& make_record(std::uint8_t variant, std::size_t count, Numbering numbering) {
        auto& record = make<Record>(Kind::Record, variant, count * sizeof(Value), numbering);
        record.data = record.link = nullptr;
        record.number = 0;
        record.count = static_cast<std::uint32_t>(count);
        record.has_subject = record.has_payload = false;
        for (std::size_t at = 0; at < count; ++at) record.holds()[at] = Value::null();
        return record;
    }

    /// A cell outside any frame, unbound.
    Cell& make_cell() {
        auto& cell = make<Cell>(Kind::Cell, 0, 0, Numbering::Later);
        cell.location = &cell.own;
        cell.own = {Value::unbound(), 0};
        return cell;
    }

    /// The cell of a frame's variable, made on first use. No root passes to the caller.
    Cell& capture(Reference& variable) {
        if (!variable.is_captured()) References::capture(variable, make_cell());
        return *variable.cell();
    }

    /// Makes `payload` the record's `data`, for as long as the record lives.
    void attach(Record& record, std::unique_ptr<Payload> payload);

    /// Made on first use.
    PlatterStack& stack_of(Object& object);
    /// Null for an ordinary object.
    PlatterStack* find_stack(const Object& object) const;

    void set_closable(Object& object) {
        if (!object.has(Closable)) ++closable_count_;
        object.traits |= Closable;
    }
    void clear_closable(Object& object) {
        if (object.has(Closable)) --closable_count_;
        object.traits &= static_cast<std::uint8_t>(~Closable);
    }
    /// While this is false, nothing can observe the order in which things are dropped.
    bool has_closables() const { return closable_count_ != 0; }

    /// Whether anything has been dropped since `collect` last ran.
    bool needs_collection() { return references.index().has_orphans(); }

    /// Frees all that has become unreachable. If some of it has an `on_close`, that part goes to
    /// `passes`; true means that a pass has begun, which the caller must now run.
    bool collect() {
        collector.settle();
        return collector.has_survivors() && passes.accept(collector.take_survivors());
    }

    /// The one edge visitor. Calls `visit(slot, reference)` for each slot of `object`, with a null
    /// reference for a hold, until it gives false. A `Leaf` class is a root, and is left out.
    template <class Visit>
    bool for_each_slot(Object& object, Visit visit) const;

    /// Unbinds every slot. The object must then be freed.
    void empty(Object& object);
    void free(Object& object);

    std::int64_t next_rank() { return rank_ += rank_gap; }
    std::uint64_t objects_made() const { return made_; }
    std::uint64_t objects_alive() const { return made_ - freed_; }

private:
    static constexpr std::size_t most_own_slots = 8;

    template <class T>
    T& make(Kind kind, std::uint8_t variant, std::size_t extra, Numbering numbering) {
        T& object = *new (pool.allocate(sizeof(T) + extra)) T;
        const Id id = numbering == Numbering::Now ? references.sequence().draw() : 0;
        static_cast<Object&>(object) = {id, next_rank(), nullptr, nullptr, nullptr,
                                        1,  kind,        0,       0,       variant};
        ++made_;
        return object;
    }

    Table& make_table(Kind kind, std::size_t capacity, Numbering numbering) {
        const auto own = static_cast<std::uint8_t>(std::min(capacity, most_own_slots));
        auto& table = make<Table>(kind, own, own * sizeof(Entry), numbering);
        table.klass = Value::null();
        table.entries = table.own_slots();
        table.index = nullptr;
        table.used = table.size = 0;
        table.capacity = own;
        return table;
    }

    template <Hooks hooks>
    void empty_slots(Object& object);
    std::vector<Value*> stack_slots(const Object& object) const;

    std::int64_t rank_ = 0;
    std::uint64_t made_ = 0;
    std::uint64_t freed_ = 0;
    std::size_t closable_count_ = 0;
    std::unordered_map<const Object*, std::unique_ptr<PlatterStack>> stacks_;
    std::unordered_map<const Record*, std::unique_ptr<Payload>> payloads_;
};

template <class Visit>
bool Heap::for_each_slot(Object& object, Visit visit) const {
    constexpr Reference* hold = nullptr;
    switch (object.kind) {
        case Kind::Array:
            for (Reference& element : static_cast<Array&>(object).slots()) {
                if (!visit(element.value, &element)) return false;
            }
            break;
        case Kind::Hash:
        case Kind::Instance: {
            auto& table = static_cast<Table&>(object);
            for (Entry& entry : table.slots()) {
                if (entry.key != nullptr && !visit(entry.element.value, &entry.element)) {
                    return false;
                }
            }
            if (table.klass.is_object() && !table.klass.as_object()->has(Leaf) &&
                !visit(table.klass, hold)) {
                return false;
            }
            break;
        }
        case Kind::Cell: {
            auto& cell = static_cast<Cell&>(object);
            if (!cell.is_open() && !visit(cell.own.value, &cell.own)) return false;
            break;
        }
        case Kind::Record: {
            auto& record = static_cast<Record&>(object);
            for (Value& slot : std::span(record.holds(), record.count)) {
                if (!visit(slot, hold)) return false;
            }
            break;
        }
    }
    if (object.has(HasStack)) [[unlikely]] {
        for (Value* slot : stack_slots(object)) {
            if (!visit(*slot, hold)) return false;
        }
    }
    return true;
}

}  // namespace caspian::gc
