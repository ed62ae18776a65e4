#include "snapshot/json_stream.hpp"

#include <algorithm>
#include <istream>
#include <limits>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "engine/syntax/text_decoding.hpp"
#include "snapshot/errors.hpp"
#include "snapshot/json_path.hpp"

namespace caspian::snapshot {

namespace {

/// A source's text as UTF-8.
class TextBuffer : public std::streambuf {
public:
    explicit TextBuffer(const ByteSource& source) : source_(source) {
        while (bytes_.size() < sample_bytes && read_more()) continue;
        if (is_wide()) decode();
        show();
    }

    bool was_read_to_the_end() const { return read_to_the_end_; }

private:
    static constexpr std::size_t piece_bytes = std::size_t{64} << 10U;
    static constexpr std::size_t sample_bytes = 4;

    /// JSON starts with an ASCII character, so UTF-16 and UTF-32 start with a mark or a zero byte.
    bool is_wide() const {
        const std::string_view sample = std::string_view(bytes_).substr(0, sample_bytes);
        const bool all_alike = sample.find_first_not_of(bytes_[0]) == std::string_view::npos;
        return !all_alike && sample.find_first_of(std::string_view("\0\xFE\xFF", 3)) < 2;
    }

    void decode() {
        while (read_more()) continue;
        syntax::DecodedText decoded =
            syntax::decode_text(std::move(bytes_), syntax::LineEnds::Keep);
        if (const auto& error = decoded.error) {
            throw Invalid("$", "at line " + std::to_string(error->line) + ", column " +
                                   std::to_string(error->column) + ": " + error->message);
        }
        bytes_ = std::move(decoded.text);
    }

    bool read_more() {
        if (exhausted_) return false;
        const std::size_t held = bytes_.size();
        bytes_.resize(held + piece_bytes);
        bytes_.resize(held + source_(bytes_.data() + held, piece_bytes));
        exhausted_ = bytes_.size() == held;
        return !exhausted_;
    }

    void show() { setg(bytes_.data(), bytes_.data(), bytes_.data() + bytes_.size()); }

    int_type underflow() override {
        bytes_.clear();
        read_to_the_end_ = !read_more();
        show();
        return read_to_the_end_ ? traits_type::eof() : traits_type::to_int_type(bytes_[0]);
    }

    const ByteSource& source_;
    std::string bytes_;
    bool exhausted_ = false;
    bool read_to_the_end_ = false;
};

/// nlohmann's message without its error number or the text last read, which can be any length.
std::string wording_of(std::string message) {
    const auto erase = [&message](std::size_t first, std::size_t last) {
        if (first < last && last != std::string::npos) message.erase(first, last - first);
    };
    erase(message.find("; last read: "), message.size());
    erase(message.find("syntax error"), message.find(" - ") + 3);
    erase(0, message.find("at line "));
    return "malformed JSON " + message;
}

/// Takes the events of nlohmann's SAX parser.
class Tokenizer {
public:
    explicit Tokenizer(std::span<const StreamedObject> streamed) : streamed_(streamed) {}

    JsonReader& document() { return document_; }

    bool null() { return add(JsonType::Null); }
    bool boolean(bool value) { return add(JsonType::Boolean, std::int64_t{value}); }
    bool number_integer(std::int64_t value) { return add(JsonType::Number, value); }
    bool number_unsigned(std::uint64_t value) {
        if (value > std::numeric_limits<std::int64_t>::max()) return add(JsonType::Number, value);
        return number_integer(static_cast<std::int64_t>(value));
    }
    bool number_float(double value, const std::string&) { return add(JsonType::Number, value); }
    bool string(const std::string& value) {
        tokens_->add_text(JsonType::String, value);
        return true;
    }
    static bool binary(const nlohmann::json::binary_t&) { return false; }

    bool start_array(std::size_t) { return open(JsonType::Array); }
    bool end_array() { return close(); }

    bool start_object(std::size_t) {
        open(JsonType::Object);
        if (depth_ == streamed_depth && section_ != nullptr) {
            batch_ = JsonReader("$" + member_step(section_->key));
            batch_.add(JsonType::Object);
            tokens_ = &batch_;
        }
        return true;
    }
    bool key(const std::string& name) {
        if (depth_ == 1) {
            const auto found = std::ranges::find(streamed_, name, &StreamedObject::key);
            section_ = found == streamed_.end() ? nullptr : &*found;
        } else if (between_streamed_members() && batch_.size() >= batch_tokens) {
            hand_on_batch();
        }
        tokens_->add_text(JsonType::Key, name);
        return true;
    }
    bool end_object() {
        if (between_streamed_members()) {
            hand_on_batch();
            tokens_ = &document_;
        }
        return close();
    }

    bool parse_error(std::size_t, const std::string&, const nlohmann::json::exception& error) {
        const bool is_syntax = dynamic_cast<const nlohmann::json::parse_error*>(&error) != nullptr;
        tokens_->fail_at_end(is_syntax ? wording_of(error.what()) : "the number is too large");
    }

private:
    static constexpr std::size_t streamed_depth = 2;
    /// Few enough to stay in the processor's cache.
    static constexpr std::size_t batch_tokens = 2048;

    bool add(JsonType type, JsonNumber number = {}) {
        tokens_->add(type, number);
        return true;
    }
    bool open(JsonType type) {
        if (++depth_ <= max_json_depth) return add(type);
        tokens_->fail_at_end("nested deeper than the limit of " + std::to_string(max_json_depth) +
                             " levels");
    }
    bool close() {
        --depth_;
        return add(JsonType::End);
    }

    bool between_streamed_members() const { return depth_ == streamed_depth && tokens_ == &batch_; }
    void hand_on_batch() {
        batch_.add(JsonType::End);
        section_->read(batch_);
        batch_.clear();
        batch_.add(JsonType::Object);
    }

    std::span<const StreamedObject> streamed_;
    const StreamedObject* section_ = nullptr;
    JsonReader document_{"$"};
    JsonReader batch_{"$"};
    JsonReader* tokens_ = &document_;
    std::size_t depth_ = 0;
};

}  // namespace

JsonReader parse_json(const ByteSource& source, std::span<const StreamedObject> streamed) {
    TextBuffer buffer(source);
    std::istream text(&buffer);
    Tokenizer tokenizer(streamed);
    nlohmann::json::sax_parse(text, &tokenizer);
    // The parser takes a zero byte for the end.
    if (!buffer.was_read_to_the_end()) {
        throw Invalid("$", "malformed JSON: a zero byte follows the document");
    }
    return std::move(tokenizer.document());
}

}  // namespace caspian::snapshot
