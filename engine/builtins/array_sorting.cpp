#include "engine/builtins/array_sorting.hpp"

#include <algorithm>

#include "engine/builtins/ordering.hpp"

namespace caspian::builtins {

namespace {

enum Stage : std::uint8_t { Unasked, AskedKey, AskedOrder };

/// A bottom-up merge sort that can stop at every comparison. It merges runs of `Width` places from
/// `Source` onto the end of `Merged`; `Taken` places of the left run have gone so far.
class MergeSort {
public:
    enum Local : std::uint8_t { Items, Keys, Source, Merged, Width, Taken };

    static void prepare(Task& task) {
        if (is_in_place(task)) check_writable(task, receiver_array(task));
        start_lists(task, Width);
        task.set_local(Width, Value::integer(1));
        task.set_local(Taken, Value::integer(0));
    }

    /// `Keys` is empty when the items are their own keys.
    MergeSort(Task& task, bool uses_block)
        : task_(task),
          items_(local_list(task, Items)),
          keys_(local_list(task, Keys).size != 0 ? local_list(task, Keys) : items_),
          uses_block_(uses_block) {
        if (keys_.size != items_.size) reject_state(task);
    }

    Step start() {
        if (!uses_block_ && !any_has_own_order(task_, keys_)) {
            return task_.finish(select_places(task_, items_, sorted_places(task_, keys_)));
        }
        for (const std::uint32_t place : all_places(task_, items_.size)) {
            gc::append(task_.heap(), local_list(task_, Source), Value::integer(place));
        }
        task_.stage = AskedOrder;
        return run();
    }

    Step resume() {
        const Value answer = task_.result();
        if (uses_block_ && !answer.is_number()) {
            throw Raise{Builtin::TypeError,
                        "the block of " + quoted_name(task_) +
                            " must give a number, negative if its first argument comes first, "
                            "not " +
                            task_.runtime.phrase(answer) + "; to sort by a key use sort_by"};
        }
        take(heads(), uses_block_ ? answer.to_double() > 0 : answer.is_truthy());
        return run();
    }

private:
    /// Where the two runs go on, and where they end.
    struct Heads {
        std::size_t left, left_end, right, right_end;
    };

    Step run() {
        while (true) {
            const Array& source = local_list(task_, Source);
            if (task_.local(Width).bits >= source.size) {
                const Places places = places_in(task_, source, items_.size);
                return task_.finish(select_places(task_, items_, places));
            }
            const Heads at = heads();
            if (at.left == at.left_end || at.right == at.right_end) {
                take(at, at.left == at.left_end);
                continue;
            }
            const Value left = key_at(at.left);
            const Value right = key_at(at.right);
            if (uses_block_) return task_.yield({left, right});
            if (has_own(task_.runtime, right, "<")) return task_.send(right, "<", {left});
            take(at, comes_before(task_, right, left));
        }
    }

    Heads heads() const {
        const std::size_t size = local_list(task_, Source).size;
        const std::size_t done = local_list(task_, Merged).size;
        const std::size_t width = task_.local(Width).bits;
        const std::size_t taken = task_.local(Taken).bits;
        if (width == 0 || width >= size || done >= size) reject_state(task_);
        const std::size_t start = done - done % (2 * width);
        const std::size_t middle = std::min(start + width, size);
        const Heads at{start + taken, middle, middle + (done - start - taken),
                       std::min(middle + width, size)};
        if (taken > done - start || at.left > at.left_end || at.right > at.right_end) {
            reject_state(task_);
        }
        return at;
    }

    Value key_at(std::size_t index) const {
        const Value place = local_list(task_, Source).at(index);
        if (!place.is_integer() || place.bits >= keys_.size) reject_state(task_);
        return keys_.at(place.bits);
    }

    void take(const Heads& at, bool from_right) {
        if (from_right ? at.right == at.right_end : at.left == at.left_end) reject_state(task_);
        task_.charge(1);
        Array& merged = local_list(task_, Merged);
        const Array& source = local_list(task_, Source);
        gc::append(task_.heap(), merged, source.at(from_right ? at.right : at.left));
        const std::int64_t taken = task_.local(Taken).as_integer() + (from_right ? 0 : 1);
        task_.set_local(Taken, Value::integer(merged.size == at.right_end ? 0 : taken));
        if (merged.size < source.size) return;
        task_.set_local(Source, vm::retain(task_.local(Merged)));
        task_.set_local(Merged, Value::of(&task_.heap().make_scratch()));
        task_.set_local(Width, Value::integer(task_.local(Width).as_integer() * 2));
    }

    Task& task_;
    const Array& items_;
    const Array& keys_;
    bool uses_block_;
};

bool wants_least(const Call& call) {
    return call.name().starts_with("min");
}

}  // namespace

Value sort_array(Call& call) {
    const Array& array = receiver_array(call);
    if (any_has_own_order(call, array)) return vm::defer;
    return select_places(call, array, sorted_places(call, array));
}

Step sort_step(Task& task) {
    if (task.stage != Unasked) return MergeSort(task, task.has_block()).resume();
    MergeSort::prepare(task);
    append_all(task, local_list(task, MergeSort::Items), receiver_array(task));
    return MergeSort(task, task.has_block()).start();
}

Step sort_by_step(Task& task) {
    if (task.stage == AskedOrder) return MergeSort(task, false).resume();
    if (task.stage == Unasked) {
        MergeSort::prepare(task);
        task.stage = AskedKey;
    } else {
        gc::append(task.heap(), local_list(task, MergeSort::Keys), task.result());
        ++task.position();
    }
    const Array& array = receiver_array(task);
    if (task.position() >= array.size) return MergeSort(task, false).start();
    const Value item = array.at(task.position());
    gc::append(task.heap(), local_list(task, MergeSort::Items), item);
    return task.yield({item});
}

Value find_extreme(Call& call) {
    const Array& array = receiver_array(call);
    if (any_has_own_order(call, array)) return vm::defer;
    if (array.size == 0) return Value::null();
    const bool least = wants_least(call);
    Value best = array.at(0);
    for (const gc::Reference& slot : array.slots().subspan(1)) {
        const Value item = slot.value;
        if (least ? comes_before(call, item, best) : comes_before(call, best, item)) best = item;
    }
    return vm::retain(best);
}

Step extreme_step(Task& task) {
    enum Local : std::uint8_t { Best, BestKey, Item, ItemKey };
    const auto settle = [&](bool item_wins) {
        if (item_wins) {
            task.set_local(Best, vm::retain(task.local(Item)));
            task.set_local(BestKey, vm::retain(task.local(ItemKey)));
        }
        task.set_local(ItemKey, Value::null());
        ++task.position();
    };
    if (task.stage == AskedOrder) settle(task.result().is_truthy());
    for (bool has_key = task.stage == AskedKey;; has_key = false) {
        if (!has_key) {
            const Array& array = receiver_array(task);
            if (task.position() >= array.size) return task.finish(vm::retain(task.local(Best)));
            task.charge(1);
            task.set_local(Item, vm::retain(array.at(task.position())));
            task.stage = AskedKey;
            if (task.has_block()) return task.yield({task.local(Item)});
        }
        task.set_local(ItemKey, vm::retain(has_key ? task.result() : task.local(Item)));
        const Value left = task.local(wants_least(task) ? ItemKey : BestKey);
        const Value right = task.local(wants_least(task) ? BestKey : ItemKey);
        if (task.position() != 0 && has_own(task.runtime, left, "<")) {
            task.stage = AskedOrder;
            return task.send(left, "<", {right});
        }
        settle(task.position() == 0 || comes_before(task, left, right));
    }
}

}  // namespace caspian::builtins
