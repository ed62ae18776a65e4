#include "gc/pool.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#include "gc/errors.hpp"

namespace caspian::gc {

Pool::~Pool() {
    for (Large* block = large_.next; block != &large_;) {
        Large* next = block->next;
        std::free(block);
        block = next;
    }
}

void Pool::admit(std::size_t bytes, bool may_refuse) const {
    if (taken_ <= limit_ && bytes <= limit_ - taken_) return;
    // Small blocks are taken in the middle of changes, and large ones before anything has changed.
    constexpr std::size_t largest_small = 4 * chunk_bytes;
    if (limit_handler_ && limit_handler_(bytes, may_refuse && bytes > largest_small)) return;
    throw MemoryLimit();
}

void Pool::require(std::size_t bytes) const {
    admit(bytes, true);
}

void Pool::charge(std::size_t bytes) {
    take(bytes, false);
}

void Pool::take(std::size_t bytes, bool may_refuse) {
    admit(bytes, may_refuse);
    taken_ += bytes;
    peak_ = std::max(peak_, taken_);
}

void* Pool::carve(std::size_t bytes) {
    if (chunk_left_ < bytes) {
        chunk_next_ = static_cast<char*>(allocate_large(chunk_bytes));
        wasted_ += chunk_left_;
        chunk_left_ = chunk_bytes;
    }
    void* block = chunk_next_;
    chunk_next_ += bytes;
    chunk_left_ -= bytes;
    return block;
}

void* Pool::allocate_large(std::size_t bytes) {
    take(bytes, true);
    auto* block = static_cast<Large*>(std::malloc(sizeof(Large) + bytes));
    if (block == nullptr) throw std::bad_alloc();
    *block = {&large_, large_.next};
    block->previous->next = block->next->previous = block;
    large_bytes_ += bytes;
    return block + 1;
}

void Pool::free_large(void* block, std::size_t bytes) {
    Large* header = static_cast<Large*>(block) - 1;
    header->previous->next = header->next;
    header->next->previous = header->previous;
    std::free(header);
    refund(bytes);
    large_bytes_ -= bytes;
}

void* Pool::reallocate(void* block, std::size_t old_bytes, std::size_t bytes) {
    if (old_bytes <= largest_pooled) {
        void* grown = allocate(bytes);
        std::memcpy(grown, block, old_bytes);
        free(block, old_bytes);
        return grown;
    }
    take(bytes - old_bytes, true);
    auto* header =
        static_cast<Large*>(std::realloc(static_cast<Large*>(block) - 1, sizeof(Large) + bytes));
    if (header == nullptr) throw std::bad_alloc();
    header->previous->next = header->next->previous = header;
    large_bytes_ += bytes - old_bytes;
    return header + 1;
}

std::size_t Pool::idle() const {
    std::size_t idle = wasted_ + chunk_left_;
    for (std::size_t size = 0; size < free_.size(); ++size) {
        for (const FreeBlock* block = free_[size]; block != nullptr; block = block->next) {
            idle += size * grain;
        }
    }
    return idle;
}

}  // namespace caspian::gc
