// SHA-256, and the encoding of what is hashed.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace caspian::interface {

using Digest = std::array<std::uint8_t, 32>;

/// In lower case.
std::string hex(const Digest& digest);

class Encoding {
public:
    explicit Encoding(std::uint8_t tag) { byte(tag); }

    void byte(std::uint8_t value) { bytes_.push_back(static_cast<char>(value)); }
    /// Four bytes, the lowest first.
    void count(std::size_t value);
    /// Its length, then its bytes.
    void name(std::string_view text);
    void child(const Digest& digest) { bytes_.append(digest.begin(), digest.end()); }

    Digest digest() const;

private:
    std::string bytes_;
};

}  // namespace caspian::interface
