// A pull parser for JSON that arrives in pieces, which always knows the path that it is at.
//
// nlohmann's SAX reader is not used because its lexer alone, with handlers that do nothing, takes
// about half of the time that resuming a snapshot may take in all.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace caspian::snapshot {

inline constexpr std::size_t max_json_depth = 1000;

/// Fills a buffer with up to `size` bytes and gives their number, which is 0 only at the end.
using ByteSource = std::function<std::size_t(char* buffer, std::size_t size)>;

enum class JsonType : std::uint8_t { Null, Boolean, Number, String, Array, Object };

/// The first of these that can hold the number as it was written.
using JsonNumber = std::variant<std::int64_t, std::uint64_t, double>;

/// Every method throws Invalid if the text is malformed or has another type than the one asked for.
class JsonReader {
public:
    /// Takes the encodings of `syntax::decode_text`; all but UTF-8 are read whole first.
    explicit JsonReader(ByteSource source);

    /// The type of the value that comes next.
    JsonType peek();
    /// Reads a null if that is what comes next.
    bool skip_null();
    bool boolean();
    JsonNumber number();
    /// The view lasts until the next call.
    std::string_view string();

    void begin_object() { begin(JsonType::Object); }
    /// Reads the next key, or leaves the object and gives false.
    bool next_member();
    /// The view lasts until the member's value is read.
    std::string_view key() const { return levels_[depth_ - 1].key; }

    void begin_array() { begin(JsonType::Array); }
    /// Moves to the next item, or leaves the array and gives false.
    bool next_item() { return advance(']'); }

    void end_document();

    /// The path of the value that is next, or was read last.
    std::string path() const;
    [[noreturn]] void fail(const std::string& problem) const;

private:
    struct Level {
        std::string key;
        std::size_t count = 0;
        bool is_array = false;
        /// False where a fault is the container's rather than a member's.
        bool in_member = false;
    };

    static constexpr int end_of_text = -1;

    /// The next byte that is not white space, left unread.
    int next_token() {
        const auto byte = static_cast<unsigned char>(*at_);
        return byte > ' ' ? byte : skip_space();
    }
    int skip_space();
    /// Reads on until `size` bytes are at hand; false if the text ends first.
    bool have(std::size_t size);
    void detect_encoding();

    void expect(JsonType type);
    void begin(JsonType type);
    bool advance(char closing);
    void literal(std::string_view word);
    bool take_one_of(std::string_view bytes);
    void take_digits();
    std::string_view string_body();
    void take_special();
    void take_escape();
    char32_t take_code_unit();
    [[noreturn]] void unexpected(std::string_view wanted);
    [[noreturn]] void malformed(const std::string& problem) const;

    ByteSource source_;
    /// The unread bytes are from `at_` to `end_`, where a zero byte stops every scan.
    std::string buffer_;
    const char* at_;
    const char* end_;
    bool exhausted_ = false;
    std::uint64_t bytes_before_buffer_ = 0;
    std::uint64_t line_ = 1;
    std::uint64_t line_start_ = 0;
    std::string token_;
    /// Levels past `depth_` are kept for their storage.
    std::vector<Level> levels_;
    std::size_t depth_ = 0;
};

}  // namespace caspian::snapshot
