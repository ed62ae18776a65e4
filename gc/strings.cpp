#include "gc/strings.hpp"

#include <sys/random.h>

#include <algorithm>
#include <new>

#include "gc/errors.hpp"

namespace caspian::gc {

namespace {

constexpr std::size_t longest_short = 120;
constexpr std::size_t longest = UINT32_MAX;
constexpr std::size_t mark_stride = 32;

bool starts_code_point(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
}

std::size_t skip_code_points(std::string_view text, std::size_t offset, std::size_t count) {
    for (; count > 0; --count) {
        ++offset;
        while (offset < text.size() && !starts_code_point(text[offset])) ++offset;
    }
    return offset;
}

/// The folded multiply of Wang Yi's wyhash.
std::uint64_t fold(std::uint64_t left, std::uint64_t right) {
    const auto product = static_cast<__uint128_t>(left) * right;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

template <class Word>
std::uint64_t read(const char* bytes) {
    Word word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

}  // namespace

struct Strings::Buffer {
    std::size_t count;
    std::size_t used;
    std::size_t capacity;
    /// The byte offset of every `mark_stride`th code point, as far as anyone has asked.
    std::uint32_t* marks;
    std::uint32_t mark_count;
    std::uint32_t mark_capacity;

    char* bytes() { return reinterpret_cast<char*>(this + 1); }
};

Strings::Strings(Pool& pool) : pool_(pool), interned_(256) {
    if (getrandom(secret_.data(), sizeof secret_, GRND_NONBLOCK) != sizeof secret_) {
        // Address-space randomisation is the next best source.
        std::uint64_t state = reinterpret_cast<std::uintptr_t>(this);
        for (std::uint64_t& word : secret_) word = state = fold(state, 0x9E3779B97F4A7C15U);
    }
}

Strings::Buffer*& Strings::buffer_of(const String& string) {
    return *reinterpret_cast<Buffer**>(const_cast<String*>(&string) + 1);
}

std::size_t Strings::count_code_points(std::string_view text) {
    std::size_t count = text.size();
    std::size_t at = 0;
    for (; at + 8 <= text.size(); at += 8) {
        if ((read<std::uint64_t>(text.data() + at) & 0x8080808080808080U) != 0) break;
    }
    for (; at < text.size(); ++at) count -= starts_code_point(text[at]) ? 0 : 1;
    return count;
}

String* Strings::make_short(std::size_t size, std::size_t length) {
    auto* string = static_cast<String*>(pool_.allocate(sizeof(String) + size));
    return new (string)
        String{1, 0, static_cast<std::uint32_t>(size), static_cast<std::uint32_t>(length),
               reinterpret_cast<const char*>(string + 1)};
}

String* Strings::make_prefix(Buffer& buffer, std::size_t length) {
    auto* string = new (pool_.allocate(sizeof(String) + sizeof(void*)))
        String{1, 0, static_cast<std::uint32_t>(buffer.used), static_cast<std::uint32_t>(length),
               buffer.bytes()};
    buffer_of(*string) = &buffer;
    ++buffer.count;
    return string;
}

Strings::Buffer& Strings::make_buffer(std::string_view start, std::size_t capacity) {
    auto* buffer = new (pool_.allocate(sizeof(Buffer) + capacity))
        Buffer{0, start.size(), capacity, nullptr, 0, 0};
    start.copy(buffer->bytes(), start.size());
    return *buffer;
}

String* Strings::make(std::string_view text) {
    return make(text, count_code_points(text));
}

String* Strings::make(std::string_view text, std::size_t length) {
    if (text.size() > longest) throw MemoryLimit();
    if (text.size() > longest_short) return make_prefix(make_buffer(text, text.size()), length);
    String* string = make_short(text.size(), length);
    text.copy(reinterpret_cast<char*>(string + 1), text.size());
    return string;
}

String* Strings::concatenate(String& left, std::string_view right, std::size_t right_length) {
    const std::size_t size = left.size + right.size();
    const std::size_t length = left.length + right_length;
    if (size <= longest_short) {
        String* string = make_short(size, length);
        auto* bytes = reinterpret_cast<char*>(string + 1);
        std::memcpy(bytes, left.data, left.size);
        right.copy(bytes + left.size, right.size());
        return string;
    }
    if (size > longest) throw MemoryLimit();
    Buffer* buffer = left.size > longest_short ? buffer_of(left) : nullptr;
    const bool is_newest = buffer != nullptr && buffer->used == left.size;
    if (!is_newest || buffer->capacity < size) {
        buffer = &make_buffer(left.view(), is_newest ? size + left.size / 2 : size);
    }
    right.copy(buffer->bytes() + buffer->used, right.size());
    buffer->used = size;
    return make_prefix(*buffer, length);
}

void Strings::destroy(String* string) {
    if (string->size <= longest_short) return pool_.free(string, sizeof(String) + string->size);
    Buffer* buffer = buffer_of(*string);
    pool_.free(string, sizeof(String) + sizeof(void*));
    if (--buffer->count != 0) return;
    if (buffer->marks != nullptr) {
        pool_.free(buffer->marks, buffer->mark_capacity * sizeof(std::uint32_t));
    }
    pool_.free(buffer, sizeof(Buffer) + buffer->capacity);
}

std::size_t Strings::byte_offset(const String& string, std::size_t index) {
    if (string.is_ascii()) return index;
    if (string.size <= longest_short) return skip_code_points(string.view(), 0, index);

    Buffer& buffer = *buffer_of(string);
    if (buffer.marks == nullptr) {
        const std::size_t capacity = buffer.capacity / mark_stride + 1;
        buffer.marks =
            static_cast<std::uint32_t*>(pool_.allocate(capacity * sizeof(std::uint32_t)));
        buffer.mark_capacity = static_cast<std::uint32_t>(capacity);
        buffer.marks[buffer.mark_count++] = 0;
    }
    for (; buffer.mark_count <= index / mark_stride; ++buffer.mark_count) {
        buffer.marks[buffer.mark_count] = static_cast<std::uint32_t>(
            skip_code_points(string.view(), buffer.marks[buffer.mark_count - 1], mark_stride));
    }
    return skip_code_points(string.view(), buffer.marks[index / mark_stride], index % mark_stride);
}

std::uint32_t Strings::hash(std::string_view text) const {
    const char* bytes = text.data();
    std::size_t left = text.size();
    std::uint64_t state = secret_[0];
    for (; left > 16; left -= 16, bytes += 16) {
        state =
            fold(read<std::uint64_t>(bytes) ^ secret_[1], read<std::uint64_t>(bytes + 8) ^ state);
    }
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    if (left >= 8) {
        first = read<std::uint64_t>(bytes);
        last = read<std::uint64_t>(bytes + left - 8);
    } else if (left >= 4) {
        first = read<std::uint32_t>(bytes);
        last = read<std::uint32_t>(bytes + left - 4);
    } else if (left > 0) {
        first = read<std::uint8_t>(bytes) << 8U | read<std::uint8_t>(bytes + left / 2);
        last = read<std::uint8_t>(bytes + left - 1);
    }
    state = fold(fold(first ^ secret_[1], last ^ state) ^ text.size(), secret_[2] | 1U);
    return std::max(static_cast<std::uint32_t>(state) & ~String::interned_bit, 1U);
}

String*& Strings::interned_slot(std::string_view text, std::uint32_t text_hash) {
    const std::size_t mask = interned_.size() - 1;
    std::size_t at = text_hash & mask;
    while (interned_[at] != nullptr && interned_[at]->view() != text) at = (at + 1) & mask;
    return interned_[at];
}

String* Strings::intern(std::string_view text) {
    if (interned_count_ * 2 >= interned_.size()) {
        std::vector<String*> old(interned_.size() * 2);
        old.swap(interned_);
        for (String* string : old) {
            if (string != nullptr) interned_slot(string->view(), hash(*string)) = string;
        }
    }
    const std::uint32_t text_hash = hash(text);
    String*& slot = interned_slot(text, text_hash);
    if (slot == nullptr) {
        slot = make(text);
        slot->hash_bits = text_hash | String::interned_bit;
        ++interned_count_;
    }
    return slot;
}

}  // namespace caspian::gc
