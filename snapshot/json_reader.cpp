#include "snapshot/json_reader.hpp"

#include <array>
#include <charconv>
#include <cstring>
#include <utility>

#include "engine/syntax/text_decoding.hpp"
#include "engine/syntax/utf8.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"
#include "snapshot/json_text.hpp"

namespace caspian::snapshot {

namespace {

namespace utf8 = syntax::utf8;

constexpr std::size_t piece_bytes = std::size_t{64} << 10U;
constexpr std::size_t longest_character = 4;

std::string name_of(JsonType type) {
    constexpr std::array names{"null",     "a boolean", "a number",
                               "a string", "an array",  "an object"};
    return names.at(static_cast<std::size_t>(type));
}

std::string place(std::uint64_t line, std::uint64_t column) {
    return " (line " + std::to_string(line) + ", column " + std::to_string(column) + ")";
}

template <typename Number>
bool parse(const std::string& text, JsonNumber& result) {
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, result.emplace<Number>());
    return parsed.ec == std::errc() && parsed.ptr == end;
}

}  // namespace

JsonReader::JsonReader(ByteSource source)
    : source_(std::move(source)), buffer_(piece_bytes, '\0'), at_(buffer_.data()), end_(at_) {
    detect_encoding();
}

void JsonReader::detect_encoding() {
    constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
    constexpr std::string_view wide_signs("\0\xFE\xFF", 3);
    if (!have(utf8_mark.size())) return;
    const std::string_view start(at_, end_);
    if (start.starts_with(utf8_mark)) {
        at_ += utf8_mark.size();
        line_start_ = utf8_mark.size();
    }
    // An endless run of zero bytes must not be read whole.
    if (start[0] == start[1] && start[1] == start[2]) return;
    if (start.substr(0, 2).find_first_of(wide_signs) == std::string_view::npos) return;

    std::string bytes;
    for (; have(1); at_ = end_) bytes.append(at_, end_);
    syntax::DecodedText decoded = syntax::decode_text(std::move(bytes), syntax::LineEnds::Keep);
    if (const auto& error = decoded.error) fail(error->message + place(error->line, error->column));
    buffer_ = std::move(decoded.text);
    at_ = buffer_.data();
    end_ = at_ + buffer_.size();
    bytes_before_buffer_ = 0;
}

bool JsonReader::have(std::size_t size) {
    auto held = static_cast<std::size_t>(end_ - at_);
    while (held < size && !exhausted_) {
        bytes_before_buffer_ += static_cast<std::size_t>(at_ - buffer_.data());
        std::memmove(buffer_.data(), at_, held);
        const std::size_t added = source_(buffer_.data() + held, piece_bytes - held - 1);
        exhausted_ = added == 0;
        held += added;
        buffer_[held] = '\0';
        at_ = buffer_.data();
        end_ = at_ + held;
    }
    return held >= size;
}

int JsonReader::skip_space() {
    while (true) {
        while (*at_ == ' ' || *at_ == '\t' || *at_ == '\r') ++at_;
        if (*at_ == '\n') {
            ++line_;
            line_start_ = bytes_before_buffer_ + static_cast<std::size_t>(++at_ - buffer_.data());
        } else if (at_ != end_) {
            return static_cast<unsigned char>(*at_);
        } else if (!have(1)) {
            return end_of_text;
        }
    }
}

JsonType JsonReader::peek() {
    switch (const int byte = next_token()) {
        case '"': return JsonType::String;
        case '{': return JsonType::Object;
        case '[': return JsonType::Array;
        case 't':
        case 'f': return JsonType::Boolean;
        case 'n': return JsonType::Null;
        default:
            if (byte == '-' || (byte >= '0' && byte <= '9')) return JsonType::Number;
            unexpected("a value");
    }
}

void JsonReader::expect(JsonType type) {
    const JsonType found = peek();
    if (found == type) return;
    // A word that only begins like one of these is a fault of syntax, not of type.
    if (found == JsonType::Null) skip_null();
    if (found == JsonType::Boolean) boolean();
    fail("expected " + name_of(type) + ", found " + name_of(found));
}

void JsonReader::literal(std::string_view word) {
    if (!have(word.size()) || std::string_view(at_, word.size()) != word) {
        malformed("expected a value, such as " + std::string(word));
    }
    at_ += word.size();
}

bool JsonReader::skip_null() {
    if (next_token() != 'n') return false;
    literal("null");
    return true;
}

bool JsonReader::boolean() {
    expect(JsonType::Boolean);
    const bool value = *at_ == 't';
    literal(value ? "true" : "false");
    return value;
}

bool JsonReader::take_one_of(std::string_view bytes) {
    if (!have(1) || bytes.find(*at_) == std::string_view::npos) return false;
    token_ += *at_++;
    return true;
}

void JsonReader::take_digits() {
    const std::size_t before = token_.size();
    while (have(1) && *at_ >= '0' && *at_ <= '9') token_ += *at_++;
    if (token_.size() == before) unexpected("a digit");
}

JsonNumber JsonReader::number() {
    expect(JsonType::Number);
    token_.clear();
    take_one_of("-");
    if (!take_one_of("0")) take_digits();
    if (take_one_of(".")) take_digits();
    if (take_one_of("eE")) {
        take_one_of("+-");
        take_digits();
    }
    JsonNumber value;
    if (parse<std::int64_t>(token_, value) || parse<std::uint64_t>(token_, value) ||
        parse<double>(token_, value)) {
        return value;
    }
    fail("the number is out of range");
}

std::string_view JsonReader::string() {
    if (next_token() != '"') expect(JsonType::String);
    return string_body();
}

std::string_view JsonReader::string_body() {
    ++at_;
    token_.clear();
    while (true) {
        const char* stop = at_;
        while (is_plain(*stop)) ++stop;
        const std::string_view run(std::exchange(at_, stop), stop);
        if (*stop == '"') {
            ++at_;
            return token_.empty() ? run : token_.append(run);
        }
        token_.append(run);
        if (stop != end_) {
            take_special();
        } else if (!have(1)) {
            unexpected("the end of the string");
        }
    }
}

void JsonReader::take_special() {
    if (*at_ == '\\') return take_escape();
    if (static_cast<unsigned char>(*at_) < ' ') unexpected("the end of the string");
    have(longest_character);
    const std::size_t length = utf8::first({at_, end_}).length;
    if (length == 0) malformed("the text is not UTF-8");
    token_.append(at_, length);
    at_ += length;
}

void JsonReader::take_escape() {
    if (have(2) && at_[1] == 'u') {
        char32_t value = take_code_unit();
        if (utf8::is_high_surrogate(value) && have(2) && at_[0] == '\\' && at_[1] == 'u') {
            const char32_t low = take_code_unit();
            if (utf8::is_low_surrogate(low)) value = utf8::join_surrogates(value, low);
        }
        if (!utf8::is_scalar_value(value)) malformed("half of a surrogate pair is no character");
        return utf8::append(token_, value);
    }
    const std::size_t letter = escape_letters.find(*++at_);
    if (letter == std::string_view::npos) unexpected("an escape");
    token_ += escaped_bytes[letter];
    ++at_;
}

char32_t JsonReader::take_code_unit() {
    constexpr std::size_t length = std::string_view("\\u0000").size();
    std::uint16_t unit = 0;
    if (!have(length) || std::from_chars(at_ + 2, at_ + length, unit, 16).ptr != at_ + length) {
        malformed("\\u needs four hexadecimal digits");
    }
    at_ += length;
    return unit;
}

void JsonReader::begin(JsonType type) {
    expect(type);
    if (depth_ == max_json_depth) {
        fail("nested deeper than the limit of " + std::to_string(max_json_depth) + " levels");
    }
    ++at_;
    if (depth_ == levels_.size()) levels_.emplace_back();
    Level& level = levels_[depth_++];
    level.count = 0;
    level.is_array = type == JsonType::Array;
    level.in_member = false;
}

bool JsonReader::advance(char closing) {
    Level& level = levels_[depth_ - 1];
    level.in_member = false;
    const int byte = next_token();
    if (byte == closing) {
        ++at_;
        --depth_;
        return false;
    }
    if (level.count++ > 0) {
        if (byte != ',') unexpected(level.is_array ? "',' or ']'" : "',' or '}'");
        ++at_;
    }
    level.in_member = level.is_array;
    return true;
}

bool JsonReader::next_member() {
    if (!advance('}')) return false;
    if (next_token() != '"') unexpected("a key in double quotes");
    Level& level = levels_[depth_ - 1];
    level.key.clear();
    level.key.append(string_body());
    level.in_member = true;
    if (next_token() != ':') unexpected("':'");
    ++at_;
    return true;
}

void JsonReader::end_document() {
    if (next_token() != end_of_text) unexpected("nothing after the document");
}

std::string JsonReader::path() const {
    constexpr std::size_t deepest_shown = 12;
    std::string path = "$";
    for (std::size_t depth = 0; depth < depth_ && levels_[depth].in_member; ++depth) {
        if (depth == deepest_shown) return path + "...";
        const Level& level = levels_[depth];
        path += level.is_array ? index_step(level.count - 1) : member_step(level.key);
    }
    return path;
}

void JsonReader::fail(const std::string& problem) const {
    throw Invalid(path(), problem);
}

void JsonReader::malformed(const std::string& problem) const {
    const std::uint64_t offset =
        bytes_before_buffer_ + static_cast<std::size_t>(at_ - buffer_.data());
    fail("malformed JSON: " + problem + place(line_, offset - line_start_ + 1));
}

void JsonReader::unexpected(std::string_view wanted) {
    std::string found = "the text ends";
    if (have(1)) {
        const auto byte = static_cast<unsigned char>(*at_);
        found = byte >= ' ' && byte <= '~' ? std::string("found '") + *at_ + "'"
                                           : "found byte 0x" + utf8::hex(byte, 2);
    }
    malformed("expected " + std::string(wanted) + ", but " + found);
}

}  // namespace caspian::snapshot
