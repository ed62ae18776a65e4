// The `references` table. Its rows are the `Reference` slots themselves, wherever they lie, and
// this class is the only code that binds, rebinds or unbinds one. Every write runs `after_set`
// and `after_delete`, which keep the inverse index and then tell any observers.
//
// A "held" value carries one count of its string or one root of its object. Nothing here frees an
// object: that waits for `Heap::collect`.
#pragma once

#include <vector>

#include "gc/errors.hpp"
#include "gc/inverse_index.hpp"
#include "gc/object.hpp"
#include "gc/sequence.hpp"
#include "gc/strings.hpp"

namespace caspian::gc {

/// A hook that a host or tracer adds. It must not change the heap.
class Observer {
public:
    virtual ~Observer() = default;
    /// `holder` is null for a variable.
    virtual void after_set(Id reference, const Object* holder, Value target) = 0;
    virtual void after_delete(Id reference, const Object* holder) = 0;
    /// Its elements are deleted next.
    virtual void before_free(const Object& object) = 0;
    /// Its `on_close` is about to be called.
    virtual void before_close(const Object& /*object*/) {}
    /// The heap is again as it was when `next` was the next ID.
    virtual void after_rollback(Id /*next*/) {}
};

/// `Quiet` leaves out the test for observers, for code that runs only when there are none.
enum class Hooks : std::uint8_t { All, Quiet };

class References {
public:
    References(Pool& pool, Strings& strings) : index_(pool), strings_(strings) {}

    Sequence& sequence() { return sequence_; }
    InverseIndex& index() { return index_; }

    void add_observer(Observer& observer) { observers_.push_back(&observer); }
    const std::vector<Observer*>& observers() const { return observers_; }
    /// While observers are told of an element: its slot in the holder.
    const Reference& told_element() const { return *told_element_; }

    // Working values.

    [[gnu::always_inline]] static Value retain(Value value) {
        if (value.is_heavy()) {
            if (value.is_object()) {
                InverseIndex::add_root(*value.as_object());
            } else if (value.is_string()) {
                ++value.as_string()->count;
            }
        }
        return value;
    }

    [[gnu::always_inline]] void release(Value value) {
        if (!value.is_heavy()) return;
        if (value.is_object()) {
            index_.remove_root(*value.as_object());
        } else if (value.is_string()) {
            strings_.release(value.as_string());
        }
    }

    /// Gives it an ID if it has none.
    [[gnu::always_inline]] Value number(Value value) {
        if (value.is_object()) {
            if (value.as_object()->id == 0) value.as_object()->id = sequence_.draw();
        } else if (value.meta < id_step) {
            value.meta |= sequence_.draw();
        }
        return value;
    }

    // Variables of live frames.

    static Id& id_of(Reference& variable) {
        return variable.is_captured() ? variable.cell()->id : variable.id;
    }

    /// Starts an unbound variable in a slot that holds nothing.
    void declare(Reference& variable) { variable = {Value::unbound(), sequence_.draw()}; }

    /// Declares and binds at once, taking over the held `value`.
    template <Hooks hooks = Hooks::All>
    [[gnu::always_inline]] void define(Reference& variable, Value value) {
        variable.id = sequence_.draw();
        variable.value = number(value);
        if (hooks == Hooks::All) tell_set(variable.id, nullptr, variable.value);
    }

    /// `define`, for a number or boolean that has just been computed.
    void define_fresh(Reference& variable, Value scalar) {
        variable.id = sequence_.draw();
        rebind_fresh(variable, scalar);
    }

    /// Rebinds a reference whose old target is not heavy to such a scalar. Quiet.
    void rebind_fresh(Reference& reference, Value scalar) {
        reference.value = {scalar.bits, scalar.meta | sequence_.draw()};
    }

    /// Takes over the held `value`.
    template <Hooks hooks = Hooks::All>
    [[gnu::always_inline]] void bind(Reference& variable, Value value) {
        const Value old = variable.value;
        variable.value = number(value);
        release(old);
        if (hooks == Hooks::All) tell_set(id_of(variable), nullptr, variable.value);
    }

    /// Ends a variable with its scope. If it was captured, it goes on in its cell.
    template <Hooks hooks = Hooks::All>
    [[gnu::always_inline]] void undeclare(Reference& variable) {
        if (variable.is_captured()) return close(variable);
        release(variable.value);
        if (hooks == Hooks::All && !variable.value.is_unbound()) tell_delete(variable.id, nullptr);
    }

    /// Gives an open variable its cell, whose one root then belongs to the frame.
    static void capture(Reference& variable, Cell& cell);
    /// Assigns through a cell, open or not. Gives `value` numbered; takes no hold.
    Value set_captured(Cell& cell, Value value);

    // Elements and fields. These take no hold, and give `value` numbered.

    /// Throws unless `value` may be stored into `holder`. Call it before `add` and `set`.
    void check_store(const Object& holder, Value value) const {
        if (holder.has(Frozen)) throw FrozenWrite(holder);
        if (value.is_object() && value.as_object()->is(Dying) && outlives_pass(holder)) {
            throw Resurrection();
        }
    }

    template <Hooks hooks = Hooks::All>
    [[gnu::always_inline]] Value add(Object& holder, Reference& element, Value value) {
        element.id = sequence_.draw();
        value = number(value);
        element.value = value;
        after_set(holder, element.value);
        if (hooks == Hooks::All) tell_set(element, holder);
        return value;
    }

    template <Hooks hooks = Hooks::All>
    [[gnu::always_inline]] Value set(Object& holder, Reference& element, Value value) {
        const Value old = element.value;
        value = number(value);
        element.value = value;
        if (old.is_string()) {
            after_set(holder, element.value);  // first, as the two may share their text
            after_delete(holder, old);
        } else {
            after_delete(holder, old);  // first, so that the new edge can take the old one's place
            after_set(holder, element.value);
        }
        if (hooks == Hooks::All) tell_set(element, holder);
        return value;
    }

    template <Hooks hooks = Hooks::All>
    void remove(Object& holder, Reference& element) {
        after_delete(holder, element.value);
        if (hooks == Hooks::All) tell_delete(element, holder);
    }

    /// Puts back a row that a snapshot recorded, drawing nothing.
    void restore(Object& holder, Reference& element, Id id, Value value) {
        element = {value, id};
        after_set(holder, element.value);
    }
    static void restore(Reference& variable, Id id, Value value) { variable = {retain(value), id}; }

    // Holds: slots that keep a value alive but are not references, and so draw no ID.

    /// `slot` holds nothing yet.
    void hold(Object& holder, Value& slot, Value value) {
        slot = value;
        after_set(holder, slot);
    }
    void unhold(Object& holder, Value& slot) {
        after_delete(holder, slot);
        slot = Value::null();
    }

    // Passes.

    /// What has a lower ID than this, and is not dying, was alive when the pass began.
    void begin_pass(Id first_new) { first_new_ = first_new; }
    bool outlives_pass(const Object& object) const {
        return !object.is(Dying) && object.id != 0 && object.id < first_new_;
    }

private:
    [[gnu::always_inline]] void after_set(Object& holder, Value& slot) {
        if (!slot.is_heavy()) return;
        if (slot.is_object()) {
            index_.add_edge(holder, slot);
        } else if (slot.is_string()) {
            ++slot.as_string()->count;
        }
    }

    [[gnu::always_inline]] void after_delete(const Object& holder, Value old) {
        if (!old.is_heavy()) return;
        if (old.is_object()) {
            index_.remove_edge(holder, old);
        } else if (old.is_string()) {
            strings_.release(old.as_string());
        }
    }

    void tell_set(Id reference, const Object* holder, Value target) const {
        if (!observers_.empty()) [[unlikely]] {
            broadcast_set(reference, holder, target);
        }
    }
    void tell_delete(Id reference, const Object* holder) const {
        if (!observers_.empty()) [[unlikely]] {
            broadcast_delete(reference, holder);
        }
    }
    void tell_set(const Reference& element, const Object& holder) {
        if (!observers_.empty()) [[unlikely]] {
            told_element_ = &element;
            broadcast_set(element.id, &holder, element.value);
        }
    }
    void tell_delete(const Reference& element, const Object& holder) {
        if (!observers_.empty()) [[unlikely]] {
            told_element_ = &element;
            broadcast_delete(element.id, &holder);
        }
    }
    void broadcast_set(Id reference, const Object* holder, Value target) const;
    void broadcast_delete(Id reference, const Object* holder) const;
    void close(Reference& variable);

    Sequence sequence_;
    InverseIndex index_;
    Strings& strings_;
    std::vector<Observer*> observers_;
    Id first_new_ = 0;
    const Reference* told_element_ = nullptr;
};

}  // namespace caspian::gc
