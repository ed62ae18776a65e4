// The layouts of everything that is not a scalar.
#pragma once

#include <cstdint>
#include <span>

#include "gc/value.hpp"

namespace caspian::gc {

enum class Kind : std::uint8_t { Array, Hash, Instance, Cell, Record };

/// The class property that makes a reference a root.
enum class ReferenceClass : std::uint8_t { Variable, Element };
constexpr bool is_uspace(ReferenceClass reference_class) {
    return reference_class == ReferenceClass::Variable;
}

enum Trait : std::uint8_t {
    Frozen = 1U << 0U,
    /// It has an entry in `Heap::stack_of`.
    HasStack = 1U << 1U,
    /// It has an `on_close`. See `Heap::set_closable`.
    Closable = 1U << 2U,
    /// An array that a built-in works in: neither it nor its slots have IDs.
    Scratch = 1U << 3U,
    /// A table with a key that is not interned, so that keys cannot be told apart by address.
    MixedKeys = 1U << 4U,
    /// A class from which no instance can be reached. Its instances count as roots, and so stay
    /// out of the inverse index.
    Leaf = 1U << 5U,
};

/// The collector's own flags.
enum Mark : std::uint8_t {
    Loose = 1U << 0U,   // cut from the forest by the search in progress
    Spared = 1U << 1U,  // adopted once in that search
    Dead = 1U << 2U,    // unreachable, and not yet freed or given to a pass
    Dying = 1U << 3U,   // held for the pass in progress
    Queued = 1U << 4U,  // held for a later pass
    Closed = 1U << 5U,
    Seen = 1U << 6U,  // by the snapshot being taken
};

/// One entry of the inverse index, beyond the first of its target.
struct Edge {
    Object* holder;
    Edge* previous;
    Edge* next;
};

struct Object {
    Id id;
    /// Greater than its parent's: see `Collector`.
    std::int64_t rank;
    Object* parent;
    /// The inverse index: the objects whose slots point here, one in place and the rest newest
    /// first.
    Object* holder;
    Edge* edges;
    /// The variables of live frames and the working values that point here.
    std::uint32_t roots;
    Kind kind;
    std::uint8_t traits;
    std::uint8_t marks;
    /// For a record, what the engine uses it for; else the slots allocated with the object.
    std::uint8_t variant;

    bool has(Trait trait) const { return (traits & trait) != 0; }
    bool is(Mark mark) const { return (marks & mark) != 0; }
    void unmark(unsigned mask) { marks &= static_cast<std::uint8_t>(~mask); }
    bool has_holders() const { return holder != nullptr || edges != nullptr; }
};

struct Array : Object {
    Reference* elements;
    std::uint32_t size;
    /// Counted from `elements`.
    std::uint32_t capacity;
    /// Unused slots before `elements`, which make both ends cheap.
    std::uint32_t front;

    Value at(std::size_t index) const { return elements[index].value; }
    std::span<Reference> slots() const { return {elements, size}; }
    Reference* own_slots() { return reinterpret_cast<Reference*>(this + 1); }
};

struct Entry {
    /// Null once deleted. The element's ID stays, so that entries can be searched by it.
    String* key;
    Reference element;
};

struct Record;

/// A hash, or an instance and its fields.
struct Table : Object {
    /// Null in a hash.
    Value klass;
    /// In insertion order.
    Entry* entries;
    /// Open addressing over entry numbers plus one; null while a scan is cheaper.
    std::uint32_t* index;
    /// Deleted entries included.
    std::uint32_t used;
    std::uint32_t capacity;
    std::uint32_t size;

    Record* class_record() const { return reinterpret_cast<Record*>(klass.bits); }
    std::span<Entry> slots() const { return {entries, used}; }
    Entry* own_slots() { return reinterpret_cast<Entry*>(this + 1); }
};

/// A variable that a closure or handle has captured. It has the variable's ID.
struct Cell : Object {
    /// The frame's own slot while the variable's scope runs, and `own` after.
    Reference* location;
    Reference own;

    bool is_open() const { return location != &own; }
};

/// The engine's data behind a record or a platter stack, destroyed with it.
class Payload {
public:
    Payload() = default;
    Payload(const Payload&) = delete;
    Payload& operator=(const Payload&) = delete;
    virtual ~Payload() = default;
};

/// A function, class or helper: an object that holds a fixed list of values without references.
struct Record : Object {
    /// These three are the engine's.
    void* data;
    void* link;
    std::uint64_t number;
    std::uint32_t count;
    /// The first hold is a value of the program, which may become null. The others are part of
    /// the record's structure, and never do.
    bool has_subject;
    /// See `Heap::attach`.
    bool has_payload;

    Value* holds() { return reinterpret_cast<Value*>(this + 1); }
    const Value* holds() const { return reinterpret_cast<const Value*>(this + 1); }
};

}  // namespace caspian::gc
