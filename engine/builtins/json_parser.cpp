// Text is read twice, to check it and then to build, so that a failure draws no IDs.
#include "engine/builtins/json_parser.hpp"

#include <algorithm>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <vector>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/utf8.hpp"
#include "gc/arrays.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

namespace {

using Json = nlohmann::json;
using vm::Held;
using vm::Value;

constexpr std::size_t most_nesting = 1000;
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

struct Fault {
    std::size_t offset = 0;
    std::string reason;
};

/// The library's message, without its code, its place and its copy of the input.
std::string reason_of(const Json::exception& error) {
    std::string reason = error.what();
    const std::size_t start = reason.find(" - ");
    if (start == std::string::npos) return "the number is too large";
    reason.erase(0, start + 3);
    return reason.substr(0, reason.find("; last read"));
}

/// The bracket that passes the limit, in a text that is valid up to there.
std::size_t offset_past_nesting(std::string_view text) {
    std::size_t depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char byte = text[at];
        if (byte == '\\') ++at;
        if (byte == '"') in_string = !in_string;
        if (in_string) continue;
        if (byte == ']' || byte == '}') --depth;
        if ((byte == '[' || byte == '{') && ++depth > most_nesting) return at;
    }
    return text.size();
}

std::string place_of(std::string_view text, std::size_t offset) {
    std::size_t line = 1;
    std::size_t column = 1;
    for (std::size_t at = 0; at < std::min(offset, text.size()); ++at) {
        const std::string_view next = text.substr(at + 1, 1);
        if (text[at] == '\n' || (text[at] == '\r' && next != "\n")) {
            ++line;
            column = 1;
        } else if (next.empty() || !syntax::utf8::is_continuation(next[0])) {
            ++column;
        }
    }
    return "line " + std::to_string(line) + ", column " + std::to_string(column);
}

/// Receives the library's events. Without a heap it only checks.
class Reader {
public:
    Reader(std::string_view text, gc::Heap* heap) : text_(text), heap_(heap) {}

    std::optional<Fault> read() {
        Json::sax_parse(text_.begin(), text_.end(), this);
        return fault_;
    }
    Value take_result() { return values_.back().take(); }

    bool null() { return add(Value::null()); }
    bool boolean(bool truth) { return add(Value::boolean(truth)); }
    bool number_integer(std::int64_t number) { return add(Value::integer(number)); }
    bool number_unsigned(std::uint64_t number) {
        return add(number <= INT64_MAX ? Value::integer(static_cast<std::int64_t>(number))
                                       : Value::real(static_cast<double>(number)));
    }
    bool number_float(double number, const std::string& /*text*/) {
        return add(Value::real(number));
    }
    bool string(const std::string& text) { return key(text) && attach(); }
    static bool binary(const Json::binary_t& /*bytes*/) { return false; }

    bool key(const std::string& text) {
        if (heap_ != nullptr) values_.emplace_back(*heap_, Value::of(heap_->strings.make(text)));
        return true;
    }
    bool start_object(std::size_t /*size*/) {
        if (heap_ != nullptr) values_.emplace_back(*heap_, Value::of(&heap_->make_hash()));
        return descend();
    }
    bool start_array(std::size_t /*size*/) {
        if (heap_ != nullptr) values_.emplace_back(*heap_, Value::of(&heap_->make_array()));
        return descend();
    }
    bool end_object() { return end_array(); }
    bool end_array() {
        --depth_;
        return attach();
    }

    bool parse_error(std::size_t bytes_read, const std::string& /*token*/,
                     const Json::exception& error) {
        fault_ = {std::max<std::size_t>(bytes_read, 1) - 1, reason_of(error)};
        return false;
    }

private:
    bool descend() {
        if (++depth_ <= most_nesting) return true;
        fault_ = {offset_past_nesting(text_),
                  "nested deeper than the limit of " + std::to_string(most_nesting)};
        return false;
    }

    bool add(Value scalar) {
        if (heap_ != nullptr) values_.emplace_back(*heap_, scalar);
        return attach();
    }

    /// Stores the finished value into the array, or under the key, that comes before it.
    bool attach() {
        if (heap_ == nullptr || depth_ == 0) return true;
        const Held value = pop();
        if (vm::Array* array = vm::as_array(values_.back().get())) {
            gc::append(*heap_, *array, value.get());
        } else {
            const Held name = pop();
            gc::store(*heap_, *vm::as_hash(values_.back().get()), *name.get().as_string(),
                      value.get());
        }
        return true;
    }

    Held pop() {
        Held last = std::move(values_.back());
        values_.pop_back();
        return last;
    }

    std::string_view text_;
    gc::Heap* heap_;
    std::size_t depth_ = 0;
    /// The unfinished collections, each hash followed by the key that it waits to fill.
    std::vector<Held> values_;
    std::optional<Fault> fault_;
};

}  // namespace

std::optional<std::string> find_json_fault(std::string_view text) {
    std::optional<Fault> fault = Reader(text, nullptr).read();
    // The library takes a zero byte for the end of the text.
    const std::size_t zero = text.find('\0');
    if (zero != std::string_view::npos && (!fault || fault->offset >= zero)) {
        fault = {zero, "unexpected character U+0000"};
    }
    if (!fault) return std::nullopt;
    const std::size_t skipped = text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
    return "invalid JSON at " + place_of(text.substr(skipped), fault->offset - skipped) + ": " +
           fault->reason;
}

Value build_json(vm::Runtime& runtime, std::string_view text) {
    Reader reader(text, &runtime.heap);
    reader.read();
    return reader.take_result();
}

Value parse_json(vm::Runtime& runtime, std::string_view text) {
    if (const std::optional<std::string> fault = find_json_fault(text)) {
        throw vm::Raise{vm::Builtin::JsonError, *fault};
    }
    return build_json(runtime, text);
}

}  // namespace caspian::builtins
