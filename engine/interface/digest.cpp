#include "engine/interface/digest.hpp"

#include <sha2.h>

namespace caspian::interface {

std::string hex(const Digest& digest) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text;
    for (const std::uint8_t byte : digest) text.append({digits[byte >> 4U], digits[byte & 15U]});
    return text;
}

void Encoding::count(std::size_t value) {
    for (unsigned shift = 0; shift < 32; shift += 8)
        byte(static_cast<std::uint8_t>(value >> shift));
}

void Encoding::name(std::string_view text) {
    count(text.size());
    bytes_ += text;
}

Digest Encoding::digest() const {
    SHA2_CTX context;
    SHA256Init(&context);
    SHA256Update(&context, reinterpret_cast<const std::uint8_t*>(bytes_.data()), bytes_.size());
    Digest result;
    SHA256Final(result.data(), &context);
    return result;
}

}  // namespace caspian::interface
