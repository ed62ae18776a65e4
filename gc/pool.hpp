// The heap's memory: size-class free lists, and the count that the limit is checked against.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace caspian::gc {

class Pool {
public:
    Pool() = default;
    Pool(const Pool&) = delete;
    Pool& operator=(const Pool&) = delete;
    /// Frees every block, so that nothing has to walk the objects.
    ~Pool();

    void* allocate(std::size_t bytes) {
        if (bytes > largest_pooled) return allocate_large(bytes);
        FreeBlock*& head = free_[size_class(bytes)];
        FreeBlock* block = head;
        if (block == nullptr) return carve(size_class(bytes) * grain);
        head = block->next;
        return block;
    }

    void free(void* block, std::size_t bytes) {
        if (bytes > largest_pooled) return free_large(block, bytes);
        FreeBlock*& head = free_[size_class(bytes)];
        static_cast<FreeBlock*>(block)->next = head;
        head = static_cast<FreeBlock*>(block);
    }

    /// Grows a block, keeping its bytes.
    void* reallocate(void* block, std::size_t old_bytes, std::size_t bytes);

    /// Throws `MemoryLimit` unless `bytes` more would fit. Call it before building anything large
    /// outside the pool.
    void require(std::size_t bytes) const;
    /// Counts memory that is kept outside the pool.
    void charge(std::size_t bytes);
    void refund(std::size_t bytes) { taken_ -= bytes; }

    void set_limit(std::size_t bytes) { limit_ = bytes; }
    std::size_t limit() const { return limit_; }
    std::size_t taken() const { return taken_; }
    std::size_t peak() const { return peak_; }
    /// For an owner that must outlive the limit. The handler is asked whenever `bytes` would pass
    /// it, and gives true to let them. A refusal leaves the heap sound only if `may_refuse`.
    using LimitHandler = std::function<bool(std::size_t bytes, bool may_refuse)>;
    void set_limit_handler(LimitHandler handler) { limit_handler_ = std::move(handler); }
    /// The bytes of the blocks that have not been freed. It walks the free lists.
    std::size_t in_use() const { return large_bytes_ - idle(); }
    /// The bytes that are taken and wait for reuse. So does this.
    std::size_t idle() const;

private:
    static constexpr std::size_t grain = 8;
    static constexpr std::size_t chunk_bytes = std::size_t{64} << 10U;
#ifdef __SANITIZE_ADDRESS__
    static constexpr std::size_t largest_pooled = 0;  // so that the sanitizer sees every block
#else
    static constexpr std::size_t largest_pooled = 512;
#endif

    struct FreeBlock {
        FreeBlock* next;
    };
    /// Precedes each chunk and each block too large for one.
    struct Large {
        Large* previous;
        Large* next;
    };

    static constexpr std::size_t size_class(std::size_t bytes) {
        return (bytes + grain - 1) / grain;
    }
    void admit(std::size_t bytes, bool may_refuse) const;
    void take(std::size_t bytes, bool may_refuse);
    void* carve(std::size_t bytes);
    void* allocate_large(std::size_t bytes);
    void free_large(void* block, std::size_t bytes);

    std::array<FreeBlock*, largest_pooled / grain + 1> free_{};
    char* chunk_next_ = nullptr;
    std::size_t chunk_left_ = 0;
    Large large_{&large_, &large_};
    std::size_t large_bytes_ = 0;
    std::size_t wasted_ = 0;
    std::size_t taken_ = 0;
    std::size_t peak_ = 0;
    std::size_t limit_ = SIZE_MAX;
    LimitHandler limit_handler_;
};

}  // namespace caspian::gc
