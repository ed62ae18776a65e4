// A run of parsed JSON tokens, read in order by code that knows what to expect.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace caspian::snapshot {

/// The types of value, then the two tokens that start none.
enum class JsonType : std::uint8_t { Null, Boolean, Number, String, Array, Object, Key, End };

/// The first of these that can hold the number as it was written.
using JsonNumber = std::variant<std::int64_t, std::uint64_t, double>;

/// A method throws Invalid if the next value has another type than the one that it reads.
class JsonReader {
public:
    /// `path` is where the tokens stand in the document.
    explicit JsonReader(std::string path) : root_path_(std::move(path)) {}

    // Filling.

    /// A boolean's `number` is 0 or 1.
    void add(JsonType type, JsonNumber number = {}) {
        tokens_.push_back({type, text_.size(), number});
    }
    void add_text(JsonType type, std::string_view text) {
        text_ += text;
        add(type);
    }
    std::size_t size() const { return tokens_.size(); }
    void clear();

    // Reading.

    JsonType peek() const { return tokens_[next_].type; }
    /// Reads a null if that is what comes next.
    bool skip_null() { return skip(JsonType::Null); }
    bool boolean() { return std::get<std::int64_t>(take(JsonType::Boolean).number) != 0; }
    JsonNumber number() { return take(JsonType::Number).number; }
    std::string_view string() {
        take(JsonType::String);
        return text_of(next_ - 1);
    }

    void begin_object() { take(JsonType::Object); }
    /// Reads the next key, or leaves the object and gives false.
    bool next_member() { return tokens_[next_++].type == JsonType::Key; }
    /// Valid until the member's value is begun.
    std::string_view key() const { return text_of(next_ - 1); }

    void begin_array() { take(JsonType::Array); }
    /// Leaves the array and gives false if it has no more items.
    bool next_item() { return !skip(JsonType::End); }

    /// Throws Invalid with the path of the key or value that was read last.
    [[noreturn]] void fail(const std::string& problem) const;
    /// The same for the token that was added last.
    [[noreturn]] void fail_at_end(const std::string& problem) const;

private:
    struct Token {
        JsonType type;
        /// Its text runs from the previous token's end to here.
        std::size_t text_end;
        JsonNumber number;
    };

    bool skip(JsonType type) {
        if (peek() != type) return false;
        ++next_;
        return true;
    }
    const Token& take(JsonType type) {
        const Token& token = tokens_[next_++];
        if (token.type != type) fail_type(type, token.type);
        return token;
    }
    std::string_view text_of(std::size_t index) const {
        const std::size_t first = index == 0 ? 0 : tokens_[index - 1].text_end;
        return {text_.data() + first, tokens_[index].text_end - first};
    }
    [[noreturn]] void fail_type(JsonType expected, JsonType found) const;
    std::string path_after(std::size_t count) const;

    std::string root_path_;
    std::vector<Token> tokens_;
    std::string text_;
    std::size_t next_ = 0;
};

}  // namespace caspian::snapshot
