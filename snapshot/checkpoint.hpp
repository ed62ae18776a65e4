// A copy of a paused program that leaves no mark on it.
//
// A snapshot numbers the platters and helpers that it is the first to show, and so shifts every ID
// that the program draws later. A checkpoint only borrows those IDs: the engine that it is taken
// from and every engine restored from it go on as if it had never been taken.
#pragma once

#include <utility>
#include <vector>

#include "engine/vm/engine.hpp"
#include "gc/sequence.hpp"
#include "snapshot/image.hpp"

namespace caspian::snapshot {

class Checkpoint {
public:
    /// The engine is as `capture` needs it.
    explicit Checkpoint(vm::Engine& engine);

    /// Takes the place of `Engine::start` on a new engine, any number of times. Its limit on steps
    /// counts from here. Throws `gc::MemoryLimit` if the state does not fit.
    void restore(vm::Engine& engine) const;

    /// Puts the engine that it was taken from back to here. Its limits stay as they are.
    void roll_back(vm::Engine& engine) const;

private:
    /// The IDs in `image_` from this one on are borrowed.
    gc::Id first_borrowed_;
    /// See `vm::Machine::platter_ids`.
    std::vector<std::pair<gc::Id, gc::Id>> platter_ids_;
    /// Of `vm::Machine::host_holds`, which an image only lists in order.
    std::vector<std::uint64_t> hold_keys_;
    Image image_;
};

}  // namespace caspian::snapshot
