// Collection passes: which object closes next, and what happens around each `on_close`. The
// engine runs the handlers:
//
//     if (heap.collect()) do {
//         while (Object* object = heap.passes.current()) { run(object); heap.passes.advance(); }
//         log(heap.passes.end());
//     } while (heap.passes.begin_next());
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <unordered_map>
#include <vector>

#include "gc/object.hpp"

namespace caspian::gc {

class Heap;

/// Each listed object has one root that belongs to the pass.
struct Pass {
    /// Still to be closed, the current one first.
    std::deque<Object*> order;
    /// The dying objects that have no `on_close`.
    std::vector<Object*> members;
    /// The next ID when the pass began.
    Id first_new = 0;
    /// The references through which a dying object got out, and which are null by now.
    std::size_t escapes = 0;
};

class Passes {
public:
    explicit Passes(Heap& heap) : heap_(heap) {}

    /// Begins a pass over the collector's survivors, or queues one and gives false.
    bool accept(std::vector<Object*> survivors);

    /// The object to close now; null once the pass has closed them all.
    Object* current() const { return pass_->order.empty() ? nullptr : pass_->order.front(); }
    /// The current object is closed: nulls the references to it, and frees it.
    void advance();
    /// Frees the rest. Gives the number of references that got through indirectly.
    std::size_t end();
    /// Begins the oldest queued pass, if there is one.
    bool begin_next();

    const std::optional<Pass>& in_progress() const { return pass_; }
    const std::deque<std::vector<Object*>>& queued() const { return queued_; }
    /// Puts back what a snapshot recorded. The objects come without roots.
    void restore(Pass pass, std::deque<std::vector<Object*>> queued);

private:
    struct Slot {
        Object* holder;
        Value* value;
        Reference* reference;
    };
    /// Where a large holder kept each dying object when it was last searched.
    using Places = std::unordered_multimap<const Object*, std::uint32_t>;

    void enqueue(std::vector<Object*> objects);
    void settle_into_queue();
    std::vector<Slot> slots_into(Object& target);
    void find_in_large(Object& holder, const Object& target, std::size_t count,
                       std::vector<Slot>& slots);
    void set_null(std::vector<Slot>& slots);
    void cut_escapes();

    Heap& heap_;
    std::optional<Pass> pass_;
    std::deque<std::vector<Object*>> queued_;
    std::unordered_map<const Object*, Places> places_;
};

}  // namespace caspian::gc
