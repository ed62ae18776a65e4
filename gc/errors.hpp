// What the heap refuses.
#pragma once

#include <exception>

namespace caspian::gc {

struct Object;

/// Thrown before the memory is taken. The heap is then fit only to be destroyed, unless the pool
/// has a `LimitHandler`.
struct MemoryLimit : std::exception {
    const char* what() const noexcept override { return "the memory limit was reached"; }
};

/// A write to a frozen object. Nothing has changed.
struct FrozenWrite : std::exception {
    explicit FrozenWrite(const Object& frozen) : object(&frozen) {}
    const char* what() const noexcept override { return "the object is frozen"; }
    const Object* object;
};

/// A store of a dying object into one that outlives the pass. Nothing has changed.
struct Resurrection : std::exception {
    const char* what() const noexcept override { return "a dying object cannot be kept"; }
};

}  // namespace caspian::gc
