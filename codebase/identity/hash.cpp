#include "codebase/identity/hash.hpp"

#include <blake3.h>

#include "codebase/identity/format.hpp"

namespace caspian::identity {

namespace {

constexpr std::string_view base32_digits = "abcdefghijklmnopqrstuvwxyz234567";
constexpr std::size_t digit_bits = 5;
constexpr std::size_t hash_bits = Hash::size * 8;

std::uint8_t mask_of(std::size_t bit) {
    return static_cast<std::uint8_t>(0x80U >> (bit % 8));
}

}  // namespace

Hash Hash::of(std::string_view data) {
    blake3_hasher state;
    blake3_hasher_init(&state);
    blake3_hasher_update(&state, data.data(), data.size());
    Hash hash;
    blake3_hasher_finalize(&state, hash.bytes.data(), size);
    return hash;
}

std::optional<Hash> Hash::from_bytes(std::string_view raw) {
    if (raw.size() != size) return std::nullopt;
    Hash hash;
    std::memcpy(hash.bytes.data(), raw.data(), size);
    return hash;
}

std::optional<Hash> Hash::parse(std::string_view text) {
    const std::optional<HashPrefix> prefix = HashPrefix::parse(text);
    if (!prefix || !prefix->is_full()) return std::nullopt;
    return prefix->lowest;
}

std::string Hash::text() const {
    std::string text = "#";
    for (std::size_t bit = 0; bit < hash_bits; bit += digit_bits) {
        const std::size_t at = bit / 8;
        const unsigned pair = bytes[at] * 256U + (at + 1 < size ? bytes[at + 1] : 0U);
        text += base32_digits[(pair >> (16 - digit_bits - bit % 8)) % 32];
    }
    return text;
}

std::optional<HashPrefix> HashPrefix::parse(std::string_view text) {
    if (text.starts_with('#')) text.remove_prefix(1);
    if (text.empty() || text.size() > Hash::full_digits) return std::nullopt;
    HashPrefix prefix;
    prefix.digits = text.size();
    std::size_t bit = 0;
    for (const char typed : text) {
        const bool is_upper = typed >= 'A' && typed <= 'Z';
        const std::size_t value = base32_digits.find(is_upper ? char(typed - 'A' + 'a') : typed);
        if (value == std::string_view::npos) return std::nullopt;
        for (std::size_t weight = 16; weight != 0; weight /= 2, ++bit) {
            if ((value & weight) == 0) continue;
            // The last digit has four spare bits, which are zero in every hash.
            if (bit >= hash_bits) return std::nullopt;
            prefix.lowest.bytes[bit / 8] |= mask_of(bit);
        }
    }
    prefix.highest = prefix.lowest;
    for (; bit < hash_bits; ++bit) prefix.highest.bytes[bit / 8] |= mask_of(bit);
    return prefix;
}

Digest& Digest::add(std::string_view text) {
    append_number(bytes_, text.size());
    bytes_ += text;
    return *this;
}

Digest& Digest::add(std::uint64_t number) {
    append_number(bytes_, number);
    return *this;
}

Digest& Digest::add(const Hash& hash) {
    bytes_ += hash.view();
    return *this;
}

}  // namespace caspian::identity
