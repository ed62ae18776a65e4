// Makes the Nth allocation or write of this program fail, as SQLite's tests do. The linker sends
// the calls of the project's code and of its static libraries here.
#pragma once

#include <cstdint>

namespace caspian::faults {

enum class Resource : std::uint8_t {
    Memory,  // `new`, `malloc`, `calloc` and `realloc`
    Disk,    // every write, sync, truncation and rename
};

struct Fault {
    Resource resource = Resource::Memory;
    /// From 1; 0 is never.
    std::uint64_t nth = 0;
    /// All that follow fail too.
    bool lasts = false;
};

/// While one lives, its fault is on its way.
class Injection {
public:
    explicit Injection(Fault fault);
    Injection(const Injection&) = delete;
    Injection& operator=(const Injection&) = delete;
    ~Injection();
};

/// Whether the last injection reached its Nth.
bool has_struck();
/// Allocations that have not been freed.
std::int64_t live_blocks();
int open_descriptors();

}  // namespace caspian::faults
