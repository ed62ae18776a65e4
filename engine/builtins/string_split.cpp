// Cutting a string into an array.

#include <algorithm>

#include "engine/builtins/matcher.hpp"
#include "engine/builtins/string_support.hpp"
#include "engine/builtins/unicode.hpp"

namespace caspian::builtins {

using vm::Call;
using vm::Value;

namespace {

/// Applies `split`'s limit: above zero it is the most fields; at zero, empty fields at the end are
/// dropped.
class Fields {
public:
    Fields(Call& call, std::int64_t limit) : parts_(call, receiver_string(call)), limit_(limit) {}

    /// Whether the next field may end before the text does.
    bool may_cut() const { return limit_ <= 0 || count_ + 1 < limit_; }

    void add(std::string_view field) {
        ++count_;
        add_uncounted(field);
    }

    void add_uncounted(std::string_view field) {
        // An empty field waits until another follows, so that a dropped one draws no ID.
        if (field.empty() && limit_ == 0) {
            ++waiting_;
            return;
        }
        for (; waiting_ > 0; --waiting_) parts_.add("");
        parts_.add(field);
    }

    Value take() { return parts_.take(); }

private:
    Parts parts_;
    std::int64_t limit_;
    std::int64_t count_ = 0;
    std::size_t waiting_ = 0;
};

// Each of these gives the offset of the last field, which is left to add.

std::size_t cut_at_space(std::string_view text, Fields& fields) {
    std::size_t start = skip_space(text, 0);
    while (fields.may_cut()) {
        const std::size_t end = skip_word(text, start);
        if (end == text.size()) break;
        fields.add(text.substr(start, end - start));
        start = skip_space(text, end);
    }
    return start;
}

std::size_t cut_at_text(std::string_view text, std::string_view separator, Fields& fields) {
    std::size_t start = 0;
    while (fields.may_cut() && start < text.size()) {
        const std::size_t end =
            separator.empty() ? next_code_point(text, start) : find_text(text, separator, start);
        if (end == nowhere) break;
        fields.add(text.substr(start, end - start));
        start = end + separator.size();
    }
    return start;
}

std::size_t cut_at_pattern(std::string_view text, Matcher& matcher, Fields& fields) {
    std::size_t start = 0;
    while (fields.may_cut() && matcher.find_next()) {
        // An empty match cuts between characters, not before the first of a field.
        if (matcher.end() == start) continue;
        fields.add(text.substr(start, matcher.start() - start));
        for (std::size_t group = 1; group <= matcher.group_count(); ++group) {
            if (const auto captured = matcher.group(group)) fields.add_uncounted(*captured);
        }
        start = matcher.end();
    }
    return start;
}

}  // namespace

Value string_split(Call& call) {
    const Value separator = call.argument(0);
    const vm::Record* pattern = vm::as_record(separator, vm::Builtin::Pattern);
    if (call.has(0) && !separator.is_string() && pattern == nullptr) {
        call.reject(0, "a string or a pattern");
    }
    const std::string_view text = charged_text(call);
    Fields fields(call, call.has(1) ? call.integer(1) : 0);
    if (text.empty()) return fields.take();

    std::size_t last = 0;
    if (pattern != nullptr) {
        Matcher matcher(call, separator, text);
        last = cut_at_pattern(text, matcher, fields);
    } else if (!call.has(0) || separator.as_string()->view() == " ") {
        last = cut_at_space(text, fields);
    } else {
        last = cut_at_text(text, separator.as_string()->view(), fields);
    }
    fields.add(text.substr(last));
    return fields.take();
}

Value string_lines(Call& call) {
    const bool drops_ends = drops_line_ends(call);
    Parts lines(call, receiver_string(call));
    for (std::string_view text = charged_text(call); !text.empty();) {
        const auto is_end = [](char byte) { return byte == '\n' || byte == '\r'; };
        const std::size_t end = std::find_if(text.begin(), text.end(), is_end) - text.begin();
        const std::size_t next =
            std::min(end + (text.substr(end).starts_with("\r\n") ? 2 : 1), text.size());
        lines.add(text.substr(0, drops_ends ? end : next));
        text.remove_prefix(next);
    }
    return lines.take();
}

Value string_chars(Call& call) {
    const std::string_view text = receiver_string(call).view();
    Parts characters(call, receiver_string(call));
    for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
        end = next_code_point(text, at);
        characters.add(text.substr(at, end - at));
    }
    return characters.take();
}

}  // namespace caspian::builtins
