#include "snapshot/checkpoint.hpp"

#include <stdexcept>

#include "engine/vm/inlining.hpp"
#include "gc/platters.hpp"
#include "snapshot/capturer.hpp"
#include "snapshot/restorer.hpp"

namespace caspian::snapshot {

namespace {

/// Takes the IDs from `first` on away from `objects` and their platters.
void return_borrowed_ids(gc::Heap& heap, const std::vector<vm::Object*>& objects, gc::Id first) {
    for (vm::Object* object : objects) {
        if (object->id >= first) {
            object->id = 0;
            if (object->kind == gc::Kind::Cell) static_cast<gc::Cell*>(object)->own.id = 0;
        }
        if (!object->has(gc::HasStack)) continue;
        for (gc::Platter& platter : heap.find_stack(*object)->platters) {
            if (platter.id >= first) platter.id = 0;
        }
    }
    heap.references.sequence().resume_at(first);
}

}  // namespace

Checkpoint::Checkpoint(vm::Engine& engine)
    : first_borrowed_(engine.machine().heap.references.sequence().next()),
      platter_ids_(engine.machine().platter_ids) {
    vm::Machine& machine = engine.machine();
    if (!machine.paused) throw std::logic_error("only a paused program can be captured");
    for (const auto& [key, held] : machine.host_holds) hold_keys_.push_back(key);
    vm::expand_inlined_loops(machine);
    Capturer capturer(machine, Detail::Resumable);
    image_ = capturer.run();
    return_borrowed_ids(machine.heap, capturer.objects(), first_borrowed_);
    machine.platter_ids = platter_ids_;
}

void Checkpoint::roll_back(vm::Engine& engine) const {
    const vm::Meter limits = engine.machine().meter;
    const std::uint64_t handlers_run = engine.machine().handlers_run;
    engine.reset();
    restore(engine);
    vm::Machine& machine = engine.machine();
    machine.meter.limit = limits.limit;
    machine.meter.checkpoint = limits.checkpoint;
    machine.meter.refill();
    machine.handlers_run = handlers_run;
    for (gc::Observer* observer : machine.heap.references.observers()) {
        observer->after_rollback(first_borrowed_);
    }
}

void Checkpoint::restore(vm::Engine& engine) const {
    vm::Machine& machine = engine.machine();
    Restorer restorer(machine, image_);
    restorer.run();
    auto key = hold_keys_.begin();
    for (const auto& [place, held] : std::exchange(machine.host_holds, {})) {
        machine.host_holds.emplace(*key++, held);
    }
    return_borrowed_ids(machine.heap, restorer.objects(), first_borrowed_);
    machine.platter_ids = platter_ids_;
}

}  // namespace caspian::snapshot
