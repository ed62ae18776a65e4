// A BLAKE3-256 hash, and its text: `#` and lower-case base32.
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace caspian::identity {

struct Hash {
    static constexpr std::size_t size = 32;
    /// Characters after the `#`.
    static constexpr std::size_t full_digits = 52;
    static constexpr std::size_t short_digits = 10;

    std::array<std::uint8_t, size> bytes{};

    /// BLAKE3 of plain bytes.
    static Hash of(std::string_view data);
    /// The inverse of `view`; nothing unless there are exactly 32.
    static std::optional<Hash> from_bytes(std::string_view raw);
    /// All 52 digits, in either case, with or without the `#`.
    static std::optional<Hash> parse(std::string_view text);

    std::string_view view() const { return {reinterpret_cast<const char*>(bytes.data()), size}; }
    std::string text() const;
    std::string short_text(std::size_t digits = short_digits) const {
        return text().substr(0, 1 + digits);
    }

    auto operator<=>(const Hash&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The first digits of a hash. The hashes that it matches are those from `lowest` to `highest`.
struct HashPrefix {
    Hash lowest;
    Hash highest;
    std::size_t digits = 0;

    /// From 1 to 52 digits, in either case, with or without the `#`.
    static std::optional<HashPrefix> parse(std::string_view text);

    bool is_full() const { return digits == Hash::full_digits; }
    bool matches(const Hash& hash) const { return lowest <= hash && hash <= highest; }
    std::string text() const { return lowest.short_text(digits); }
};

/// Hashes a sequence of values. Each text is prefixed by its length, so no two sequences of the
/// same types run together alike.
class Digest {
public:
    Digest& add(std::string_view text);
    Digest& add(std::uint64_t number);
    Digest& add(const Hash& hash);
    Hash finish() const { return Hash::of(bytes_); }

private:
    std::string bytes_;
};

}  // namespace caspian::identity

template <>
struct std::hash<caspian::identity::Hash> {
    std::size_t operator()(const caspian::identity::Hash& value) const noexcept {
        std::size_t word = 0;
        std::memcpy(&word, value.bytes.data(), sizeof word);
        return word;
    }
};
