// The text of string scalars: immutable, counted, and shared between the slots that show it.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "gc/pool.hpp"

namespace caspian::gc {

/// Valid UTF-8. Short text follows this header; long text is a prefix of a shared buffer.
struct String {
    static constexpr std::uint32_t interned_bit = 1U << 31U;

    std::uint32_t count;
    /// Zero until `Strings::hash` is asked.
    std::uint32_t hash_bits;
    /// In bytes.
    std::uint32_t size;
    /// In code points.
    std::uint32_t length;
    const char* data;

    std::string_view view() const { return {data, size}; }
    bool is_ascii() const { return size == length; }
    bool is_interned() const { return (hash_bits & interned_bit) != 0; }
    bool equals(const String& other) const { return this == &other || view() == other.view(); }
};

/// Every function that gives a `String*` gives one count with it, except `intern`.
class Strings {
public:
    explicit Strings(Pool& pool);

    String* make(std::string_view text);
    /// For a caller that knows the number of code points.
    String* make(std::string_view text, std::size_t length);
    /// Appending to the newest result again and again takes time for the appended text alone.
    String* concatenate(String& left, std::string_view right, std::size_t right_length);
    /// The one interned string with this text. It lives as long as the heap.
    String* intern(std::string_view text);

    /// The interned string of one ASCII character.
    String* character(char ascii) {
        String*& string = characters_[static_cast<unsigned char>(ascii)];
        if (string == nullptr) string = intern({&ascii, 1});
        return string;
    }

    void release(String* string) {
        if (--string->count == 0) destroy(string);
    }

    /// Keyed with a secret of this heap, so that keys cannot be chosen to collide. Nothing that a
    /// program can see depends on it.
    std::uint32_t hash(String& string) const {
        if (string.hash_bits == 0) string.hash_bits = hash(string.view());
        return string.hash_bits & ~String::interned_bit;
    }
    std::uint32_t hash(std::string_view text) const;

    /// Where code point `index` (at most the length) starts, in amortised constant time.
    std::size_t byte_offset(const String& string, std::size_t index);

    static std::size_t count_code_points(std::string_view text);

private:
    struct Buffer;

    static Buffer*& buffer_of(const String& string);
    String* make_short(std::size_t size, std::size_t length);
    String* make_prefix(Buffer& buffer, std::size_t length);
    Buffer& make_buffer(std::string_view start, std::size_t capacity);
    void destroy(String* string);
    String*& interned_slot(std::string_view text, std::uint32_t text_hash);

    Pool& pool_;
    std::array<std::uint64_t, 3> secret_{};
    std::vector<String*> interned_;
    std::size_t interned_count_ = 0;
    std::array<String*, 128> characters_{};
};

}  // namespace caspian::gc
