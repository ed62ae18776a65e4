// `%stdin`. What has been read ahead stays in `World` as it came, and is decoded only as it is
// given out, so a pause loses nothing and bad bytes spoil only their own line.

#include <algorithm>
#include <array>
#include <optional>

#include "engine/builtins/outside_text.hpp"
#include "engine/builtins/scalar_support.hpp"

namespace caspian::builtins {

using vm::Step;
using vm::Task;
using vm::Value;

namespace {

using namespace std::string_view_literals;

struct Encoding {
    std::string_view name;
    std::string_view mark;
    std::string_view line_feed;
    std::string_view carriage_return;
};

// UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
constexpr std::array<Encoding, 5> encodings{{
    {"utf-8", "\xEF\xBB\xBF"sv, "\n"sv, "\r"sv},
    {"utf-32le", "\xFF\xFE\0\0"sv, "\n\0\0\0"sv, "\r\0\0\0"sv},
    {"utf-32be", "\0\0\xFE\xFF"sv, "\0\0\0\n"sv, "\0\0\0\r"sv},
    {"utf-16le", "\xFF\xFE"sv, "\n\0"sv, "\r\0"sv},
    {"utf-16be", "\xFE\xFF"sv, "\0\n"sv, "\0\r"sv},
}};
constexpr std::size_t telling_bytes = 4;

/// UTF-16 without a mark shows by the zero bytes of two ASCII characters.
std::string_view guess_encoding(std::string_view start) {
    std::string shape(start.substr(0, telling_bytes));
    for (char& byte : shape) byte = byte == '\0' ? '0' : 'x';
    return shape == "x0x0" ? "utf-16le" : shape == "0x0x" ? "utf-16be" : "utf-8";
}

/// Serves one read. Its methods give a held value, or nothing after an interruption.
class InputReader {
public:
    explicit InputReader(Task& task) : task_(task), world_(task.runtime.world) {
        world_.input_start = std::min(world_.input_start, world_.input.size());
    }

    std::optional<Value> read_rest() {
        if (!settle_encoding()) return std::nullopt;
        while (!world_.input_ended) {
            charge_up_to(unread().size());
            if (!fetch()) return std::nullopt;
        }
        const Value text = take(unread().size(), unread().size());
        world_.input = std::string();
        world_.input_start = 0;
        return text;
    }

    /// Null at the end.
    std::optional<Value> read_line(bool drops_end) {
        if (!settle_encoding()) return std::nullopt;
        const std::size_t unit = encoding_->line_feed.size();
        for (std::size_t end = 0;;) {
            end = find_line_end(end);
            const std::string_view after = unread().substr(end);
            // Only the next character tells CR from CRLF.
            const bool is_return = after.starts_with(encoding_->carriage_return);
            if (after.size() >= (is_return ? 2 * unit : unit) ||
                (is_return && world_.input_ended)) {
                const bool is_pair =
                    is_return && after.substr(unit).starts_with(encoding_->line_feed);
                const std::size_t next = end + (is_pair ? 2 * unit : unit);
                return take(drops_end ? end : next, next);
            }
            if (world_.input_ended) {
                return unread().empty() ? Value::null() : take(unread().size(), unread().size());
            }
            charge_up_to(end);
            if (!fetch()) return std::nullopt;
        }
    }

private:
    std::string_view unread() const {
        return std::string_view(world_.input).substr(world_.input_start);
    }

    /// False after an interruption.
    bool fetch() {
        world_.input.erase(0, std::exchange(world_.input_start, 0));
        task_.heap().pool.require(world_.input.size());
        const vm::Host::Input outcome = task_.runtime.host.read_input(world_.input);
        world_.input_ended = outcome == vm::Host::Input::Ended;
        return outcome != vm::Host::Input::Interrupted;
    }

    bool settle_encoding() {
        if (world_.input_encoding.empty()) {
            // Someone at a terminal may have typed a shorter line, and be waiting for the answer.
            while (!world_.input_ended && unread().size() < telling_bytes &&
                   !unread().ends_with('\n')) {
                if (!fetch()) return false;
            }
            const auto* marked = std::ranges::find_if(encodings, [&](const Encoding& encoding) {
                return unread().starts_with(encoding.mark);
            });
            const bool has_mark = marked != encodings.end();
            world_.input_encoding = has_mark ? marked->name : guess_encoding(unread());
            if (has_mark) world_.input_start += marked->mark.size();
        }
        const auto* named = std::ranges::find(encodings, world_.input_encoding, &Encoding::name);
        if (named != encodings.end()) encoding_ = named;
        return true;
    }

    /// The offset of the first CR or LF from `at` on, or of the end of the whole code units.
    std::size_t find_line_end(std::size_t at) const {
        const std::string_view bytes = unread();
        const std::size_t unit = encoding_->line_feed.size();
        if (unit == 1) {
            while (at < bytes.size() && bytes[at] != '\n' && bytes[at] != '\r') ++at;
            return at;
        }
        for (; at + unit <= bytes.size(); at += unit) {
            const std::string_view character = bytes.substr(at, unit);
            if (character == encoding_->line_feed || character == encoding_->carriage_return) break;
        }
        return at;
    }

    /// The total does not depend on the pieces in which the input arrives.
    void charge_up_to(std::size_t bytes) {
        const std::size_t units = bytes / vm::bytes_per_unit;
        task_.charge(units - std::exchange(charged_, units));
    }

    /// Gives the first `size` unread bytes as a string, and passes over `used` of them.
    Value take(std::size_t size, std::size_t used) {
        charge_up_to(used);
        const std::string_view bytes = unread().substr(0, size);
        world_.input_start += used;
        const std::uint64_t lines_before = world_.input_lines++;
        const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80U; };
        if (encoding_ == encodings.data() && std::ranges::all_of(bytes, is_ascii)) {
            return Value::of(task_.heap().strings.make(bytes, bytes.size()));
        }
        // A line feed after the mark keeps a leading NUL from reading as part of UTF-32's mark.
        std::string marked =
            std::string(encoding_->mark).append(encoding_->line_feed).append(bytes);
        const std::string text =
            decode_or_raise(std::move(marked), syntax::LineEnds::Keep, vm::Builtin::IoError,
                            "standard input", lines_before - 1);
        return task_.runtime.make_string(std::string_view(text).substr(1));
    }

    Task& task_;
    vm::World& world_;
    const Encoding* encoding_ = encodings.data();
    std::size_t charged_ = 0;
};

Step read(Task& task) {
    const std::optional<Value> text = InputReader(task).read_rest();
    return text ? task.finish(*text) : Task::pause();
}

Step read_line(Task& task) {
    const std::optional<Value> line = InputReader(task).read_line(drops_line_ends(task));
    return line ? task.finish(*line) : Task::pause();
}

Step each_line(Task& task) {
    const std::optional<Value> line = InputReader(task).read_line(drops_line_ends(task));
    if (!line) return Task::pause();
    if (line->is_null()) return task.finish(Value::null());
    const vm::Held held(task.heap(), *line);
    if (std::exchange(task.stage, 1) != 0) ++task.position();
    return task.yield({*line});
}

constexpr auto stdin_table = std::to_array<vm::Native>({
    {.name = "read", .task = {read}},
    {.name = "read_line", .task = {read_line}, .named = "chomp"},
    {.name = "each_line", .task = {each_line}, .block = vm::Native::Block::Loop, .named = "chomp"},
});

}  // namespace

vm::Natives stdin_methods() {
    return stdin_table;
}

}  // namespace caspian::builtins
