// Memory outside the pool that counts against its limit for as long as its owner lives.
#pragma once

#include <cstddef>

#include "gc/pool.hpp"

namespace caspian::gc {

class Charge {
public:
    Charge() = default;
    Charge(const Charge&) = delete;
    Charge& operator=(const Charge&) = delete;
    ~Charge() {
        if (pool_ != nullptr) pool_->refund(bytes_);
    }

    /// Throws `MemoryLimit`. The pool is the same each time, and outlives this.
    void add(Pool& pool, std::size_t bytes) {
        pool.charge(bytes);
        pool_ = &pool;
        bytes_ += bytes;
    }

private:
    Pool* pool_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace caspian::gc
