#include "snapshot/text_output.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "engine/syntax/utf8.hpp"

namespace caspian::snapshot {

namespace {

/// A backslash and a letter of the first stand for the byte at the same place in the second.
constexpr std::string_view escape_letters = "\"\\bfnrt";
constexpr std::string_view escaped_bytes = "\"\\\b\f\n\r\t";

/// Whether a byte stands for itself inside a string and needs no check as UTF-8.
bool is_plain(char byte) {
    const auto code = static_cast<unsigned char>(byte);
    return code >= ' ' && code < 0x80 && byte != '"' && byte != '\\';
}

using Digits = std::array<char, 32>;

template <typename Number>
std::string_view format(Digits& digits, Number value) {
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

TextOutput::TextOutput(Sink sink, std::size_t capacity)
    : sink_(std::move(sink)), buffer_(capacity) {}

TextOutput& TextOutput::overflow(std::string_view text) {
    flush();
    if (text.size() <= buffer_.size()) return *this << text;
    sink_(text);
    return *this;
}

void TextOutput::flush() {
    if (used_ > 0) sink_({buffer_.data(), std::exchange(used_, 0)});
}

void TextOutput::integer(std::int64_t value) {
    Digits digits;
    *this << format(digits, value);
}

void TextOutput::natural(std::uint64_t value) {
    Digits digits;
    *this << format(digits, value);
}

void TextOutput::real(double value) {
    *this << json_real(value);
}

void TextOutput::quoted(std::string_view text) {
    *this << '"';
    while (true) {
        const auto special =
            std::find_if(text.begin(), text.end(), [](char byte) { return !is_plain(byte); });
        *this << std::string_view(text.begin(), special);
        text = {special, text.end()};
        if (text.empty()) break;

        std::size_t length = 1;
        if (const auto byte = static_cast<unsigned char>(text[0]); byte >= 0x80) {
            length = syntax::utf8::first(text).length;
            *this << (length == 0 ? "\uFFFD" : text.substr(0, length));
        } else if (const std::size_t at = escaped_bytes.find(text[0]); at != text.npos) {
            *this << '\\' << escape_letters[at];
        } else {
            *this << "\\u" << syntax::utf8::hex(byte, 4);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    *this << '"';
}

std::string json_string(std::string_view text) {
    std::string result;
    TextOutput output([&](std::string_view piece) { result += piece; }, 0);
    output.quoted(text);
    return result;
}

std::string json_real(double value) {
    Digits digits;
    std::string text(format(digits, value));
    if (text.find_first_of(".e") == std::string::npos) text += ".0";
    return text;
}

}  // namespace caspian::snapshot
