#include "engine/syntax/text_decoding.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>
#include <utility>

#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

using namespace std::string_view_literals;

struct Encoding {
    std::string_view mark;
    std::size_t unit_bytes = 1;
    bool big_endian = false;
};

// UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
constexpr std::array<Encoding, 5> marked_encodings{{
    {"\xEF\xBB\xBF"sv, 1, false},
    {"\xFF\xFE\0\0"sv, 4, false},
    {"\0\0\xFE\xFF"sv, 4, true},
    {"\xFF\xFE"sv, 2, false},
    {"\xFE\xFF"sv, 2, true},
}};

/// UTF-16 without a mark shows by its ASCII characters, whose zero bytes all fall on one side.
Encoding guess_unmarked(std::string_view bytes) {
    constexpr std::size_t sample_bytes = 4096;
    const std::string_view sample = bytes.substr(0, sample_bytes);
    if (bytes.size() % 2 != 0) return {};
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < sample.size(); ++i) zeros.at(i % 2) += sample[i] == '\0' ? 1 : 0;
    const std::size_t side = zeros[0] > zeros[1] ? 0 : 1;
    if (zeros.at(side) <= 2 * zeros.at(1 - side)) return {};
    const bool starts_with_ascii = sample[side] == '\0';
    const bool much_ascii = zeros.at(side) * 4 >= sample.size();
    if (!starts_with_ascii && !much_ascii) return {};
    return {{}, 2, side == 0};
}

Encoding detect(std::string_view bytes) {
    for (const Encoding& encoding : marked_encodings) {
        if (bytes.starts_with(encoding.mark)) return encoding;
    }
    return guess_unmarked(bytes);
}

void normalise_line_ends(std::string& text) {
    std::size_t kept = text.find('\r');
    if (kept == std::string::npos) return;
    for (std::size_t i = kept; i < text.size(); ++i) {
        const char byte = text[i];
        if (byte == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
        text[kept++] = byte == '\r' ? '\n' : byte;
    }
    text.resize(kept);
}

/// An error just after `good`, the text that did decode.
DecodedText failure(std::string good, std::string message) {
    normalise_line_ends(good);
    const auto lines = static_cast<std::size_t>(std::count(good.begin(), good.end(), '\n'));
    const std::string_view last_line = std::string_view(good).substr(good.rfind('\n') + 1);
    return {{}, DecodeError{std::move(message), lines + 1, utf8::count(last_line) + 1}};
}

std::size_t skip_ascii(std::string_view bytes, std::size_t at) {
    constexpr std::uint64_t high_bits = 0x8080808080808080U;
    for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
        std::memcpy(&word, &bytes[at], sizeof word);
        if ((word & high_bits) != 0) break;
    }
    while (at < bytes.size() && static_cast<unsigned char>(bytes[at]) < 0x80U) ++at;
    return at;
}

DecodedText from_utf8(std::string bytes) {
    for (std::size_t at = skip_ascii(bytes, 0); at < bytes.size(); at = skip_ascii(bytes, at)) {
        const std::size_t length = utf8::first(std::string_view(bytes).substr(at)).length;
        if (length == 0) {
            const std::string byte = utf8::hex(static_cast<unsigned char>(bytes[at]), 2);
            bytes.resize(at);
            return failure(std::move(bytes), "the text is not UTF-8 (byte 0x" + byte +
                                                 " is invalid here); save it as UTF-8");
        }
        at += length;
    }
    return {std::move(bytes), std::nullopt};
}

char32_t unit_at(std::string_view bytes, std::size_t at, const Encoding& encoding) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
        const std::size_t index = encoding.big_endian ? i : encoding.unit_bytes - 1 - i;
        unit = unit << 8U | static_cast<unsigned char>(bytes[at + index]);
    }
    return unit;
}

DecodedText from_wide(std::string_view bytes, const Encoding& encoding) {
    const std::size_t step = encoding.unit_bytes;
    const std::string invalid =
        step == 2 ? "the text is not valid UTF-16" : "the text is not valid UTF-32";
    std::string text;
    text.reserve(bytes.size() / step);
    for (std::size_t at = 0; at < bytes.size(); at += step) {
        if (at + step > bytes.size()) {
            return failure(std::move(text), invalid + " (it ends in the middle of a character)");
        }
        char32_t value = unit_at(bytes, at, encoding);
        if (step == 2 && utf8::is_high_surrogate(value) && at + 2 * step <= bytes.size()) {
            const char32_t low = unit_at(bytes, at + step, encoding);
            if (utf8::is_low_surrogate(low)) {
                value = utf8::join_surrogates(value, low);
                at += step;
            }
        }
        if (!utf8::is_scalar_value(value)) {
            return failure(std::move(text),
                           invalid + " (0x" + utf8::hex(value, 4) + " is no character)");
        }
        utf8::append(text, value);
    }
    return {std::move(text), std::nullopt};
}

}  // namespace

DecodedText decode_text(std::string bytes, LineEnds line_ends) {
    const Encoding encoding = detect(bytes);
    bytes.erase(0, encoding.mark.size());
    DecodedText decoded =
        encoding.unit_bytes == 1 ? from_utf8(std::move(bytes)) : from_wide(bytes, encoding);
    if (line_ends == LineEnds::Normalise) normalise_line_ends(decoded.text);
    return decoded;
}

}  // namespace caspian::syntax
