// The methods of strings.

#include <algorithm>
#include <array>
#include <functional>

#include "engine/builtins/join_text.hpp"
#include "engine/builtins/number_text.hpp"
#include "engine/builtins/string_support.hpp"
#include "engine/builtins/unicode.hpp"
#include "gc/errors.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::String;
using vm::Value;

namespace {

Value part_of_receiver(const Call& call, std::string_view part) {
    return make_part(call.heap(), receiver_string(call), part);
}

Value concatenate(Call& call) {
    const Value right = call.argument(0);
    if (right.is_object()) return vm::defer;
    const std::string spelt = right.is_string() ? "" : scalar_text(right);
    const std::string_view text = right.is_string() ? right.as_string()->view() : spelt;
    const std::size_t length = right.is_string() ? right.as_string()->length : spelt.size();
    call.charge_bytes(text.size());
    return Value::of(call.heap().strings.concatenate(receiver_string(call), text, length));
}

/// `times` copies of `text`, once the memory and the work are accounted for.
std::string repeated(Call& call, std::string_view text, std::size_t times) {
    std::size_t size = 0;
    if (__builtin_mul_overflow(text.size(), times, &size) || size > UINT32_MAX) {
        throw gc::MemoryLimit();
    }
    call.heap().pool.require(size);
    call.charge_bytes(size);
    std::string result;
    result.reserve(size);
    result.append(text, 0, size);
    while (result.size() < size) result.append(result, 0, size - result.size());
    return result;
}

Value repeat(Call& call) {
    const String& string = receiver_string(call);
    const std::size_t times = natural_argument(call, 0, "a count");
    return Value::of(
        call.heap().strings.make(repeated(call, string.view(), times), string.length * times));
}

/// `first` is at most the length.
Value slice(Call& call, std::size_t first, std::size_t count) {
    const String& string = receiver_string(call);
    count = std::min(count, string.length - first);
    gc::Strings& strings = call.heap().strings;
    const std::size_t start = strings.byte_offset(string, first);
    const std::size_t end = count == 1 ? next_code_point(string.view(), start)
                                       : strings.byte_offset(string, first + count);
    call.charge_bytes(end - start);
    return Value::of(strings.make(string.view().substr(start, end - start), count));
}

Value subscript(Call& call) {
    const std::size_t first = index_argument(call, 0);
    const std::size_t length = receiver_string(call).length;
    if (!call.has(1)) return first < length ? slice(call, first, 1) : Value::null();
    const std::size_t count = natural_argument(call, 1, "a count");
    return first <= length ? slice(call, first, count) : Value::null();
}

Value subscript_or_null(Call& call) {
    for (std::size_t at = 0; at < call.count(); ++at) {
        if (!call.argument(at).is_number()) return Value::null();
        const Value index = whole_if_possible(call.argument(at).to_double());
        if (!index.is_integer() || index.as_integer() < 0) return Value::null();
    }
    return subscript(call);
}

Value last_character(Call& call) {
    const std::size_t length = receiver_string(call).length;
    return length == 0 ? Value::null() : slice(call, length - 1, 1);
}

/// The order of UTF-8 bytes is that of the code points.
template <class Order>
Value string_order(Call& call) {
    const Value right = call.argument(0);
    if (!right.is_string()) {
        refuse(call, Builtin::TypeError,
               "after a string needs a string, not " + call.runtime.phrase(right) +
                   (right.is_number() ? "; convert the string with .to_number" : ""));
    }
    const String& left = receiver_string(call);
    call.charge_bytes(std::min(left.size, right.as_string()->size));
    return Value::boolean(Order()(left.view(), right.as_string()->view()));
}

template <bool wanted>
Value string_equality(Call& call) {
    const Value right = call.argument(0);
    const bool may_equal =
        right.is_string() && right.as_string()->size == receiver_string(call).size;
    return Value::boolean((may_equal && charged_text(call) == right.as_string()->view()) == wanted);
}

Value string_length(Call& call) {
    return Value::integer(receiver_string(call).length);
}

Value string_is_empty(Call& call) {
    return Value::boolean(receiver_string(call).size == 0);
}

/// The byte offset of the first argument, from `from` on.
std::size_t find_argument(Call& call, std::size_t from) {
    const std::string_view text = receiver_string(call).view();
    const std::string_view wanted = call.string(0).view();
    const std::size_t found = find_text(text, wanted, from);
    call.charge_bytes((found == nowhere ? text.size() : found + wanted.size()) - from);
    return found;
}

Value includes(Call& call) {
    return Value::boolean(find_argument(call, 0) != nowhere);
}

Value index_of(Call& call) {
    const String& string = receiver_string(call);
    const std::size_t first = call.has(1) ? index_argument(call, 1) : 0;
    if (first > string.length) return Value::null();
    const std::size_t from = call.heap().strings.byte_offset(string, first);
    const std::size_t found = find_argument(call, from);
    if (found == nowhere) return Value::null();
    const std::size_t passed = length_of_part(string, string.view().substr(from, found - from));
    return Value::integer(static_cast<std::int64_t>(first + passed));
}

enum class Side : std::uint8_t { Left, Right, Both };

template <Side side>
bool has_affix(Call& call) {
    const std::string_view text = receiver_string(call).view();
    const std::string_view affix = call.string(0).view();
    call.charge_bytes(std::min(text.size(), affix.size()));
    return side == Side::Left ? text.starts_with(affix) : text.ends_with(affix);
}

template <Side side>
Value test_affix(Call& call) {
    return Value::boolean(has_affix<side>(call));
}

template <Side side>
Value delete_affix(Call& call) {
    const std::string_view text = charged_text(call);
    const std::size_t cut = has_affix<side>(call) ? call.string(0).size : 0;
    return part_of_receiver(call, text.substr(side == Side::Left ? cut : 0, text.size() - cut));
}

Value chomp(Call& call) {
    if (call.has(0)) return delete_affix<Side::Right>(call);
    std::string_view text = charged_text(call);
    if (text.ends_with('\n')) text.remove_suffix(1);
    if (text.ends_with('\r')) text.remove_suffix(1);
    return part_of_receiver(call, text);
}

template <Side side>
Value strip(Call& call) {
    std::string_view text = charged_text(call);
    if (side != Side::Right) text = without_leading_space(text);
    if (side != Side::Left) text = without_trailing_space(text);
    return part_of_receiver(call, text);
}

Value collapse(Call& call) {
    const std::string_view text = charged_text(call);
    call.heap().pool.require(text.size());
    std::string result;
    for (std::size_t at = skip_space(text, 0); at < text.size();) {
        const std::size_t end = skip_word(text, at);
        if (!result.empty()) result += ' ';
        result += text.substr(at, end - at);
        at = skip_space(text, end);
    }
    return call.runtime.make_string(result);
}

template <Case wanted>
Value change_case(Call& call) {
    const std::string_view text = charged_text(call);
    call.heap().pool.require(text.size());
    if (!receiver_string(call).is_ascii()) return call.runtime.make_string(in_case(text, wanted));
    return Value::of(call.heap().strings.make(in_ascii_case(text, wanted), text.size()));
}

template <Side side>
Value justify(Call& call) {
    const std::string_view text = charged_text(call);
    const std::int64_t missing =
        std::max<std::int64_t>(call.integer(0), 0) - receiver_string(call).length;
    const std::string_view filler = call.has(1) ? call.string(1).view() : " ";
    if (filler.empty()) refuse(call, Builtin::ArgumentError, "cannot pad with an empty string");
    if (missing <= 0) return part_of_receiver(call, text);

    const std::size_t filler_length = call.has(1) ? call.string(1).length : 1;
    std::string result = repeated(call, filler, missing / filler_length);
    result += syntax::utf8::prefix(filler, missing % filler_length);
    result.insert(side == Side::Left ? 0 : result.size(), text);
    return call.runtime.make_string(result);
}

Value string_reverse(Call& call) {
    const std::string_view text = charged_text(call);
    call.heap().pool.require(text.size());
    std::string result(text.rbegin(), text.rend());
    if (!receiver_string(call).is_ascii()) {
        for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
            end = next_code_point(text, at);
            text.copy(&result[text.size() - end], end - at, at);
        }
    }
    return Value::of(call.heap().strings.make(result, receiver_string(call).length));
}

Value to_number_or_null(Call& call) {
    const std::string_view text = without_trailing_space(without_leading_space(charged_text(call)));
    return parse_number(text).value_or(Value::null());
}

Value to_number(Call& call) {
    const Value number = to_number_or_null(call);
    if (!number.is_null()) return number;
    refuse(call, Builtin::ArgumentError,
           "cannot read " + in_quotes(receiver_string(call).view()) +
               " as a number; `to_number?` gives null instead of raising");
}

constexpr auto string_table = std::to_array<vm::Native>({
    {"+", 1, 1, concatenate, {join_text_step}},
    {"*", 1, 1, repeat},
    {"[]", 1, 2, subscript},
    {"[]?", 1, 2, subscript_or_null},
    {"[-0]", 0, 0, last_character},
    {"<", 1, 1, string_order<std::less<>>},
    {"<=", 1, 1, string_order<std::less_equal<>>},
    {">", 1, 1, string_order<std::greater<>>},
    {">=", 1, 1, string_order<std::greater_equal<>>},
    {"==", 1, 1, string_equality<true>},
    {"!=", 1, 1, string_equality<false>},
    {"length", 0, 0, string_length},
    {"size", 0, 0, string_length},
    {"empty?", 0, 0, string_is_empty},
    {"include?", 1, 1, includes},
    {"includes?", 1, 1, includes},
    {"starts_with?", 1, 1, test_affix<Side::Left>},
    {"ends_with?", 1, 1, test_affix<Side::Right>},
    {"index_of", 1, 2, index_of},
    {"upper", 0, 0, change_case<Case::Upper>},
    {"upper_case", 0, 0, change_case<Case::Upper>},
    {"lower", 0, 0, change_case<Case::Lower>},
    {"lower_case", 0, 0, change_case<Case::Lower>},
    {"strip", 0, 0, strip<Side::Both>},
    {"left_strip", 0, 0, strip<Side::Left>},
    {"right_strip", 0, 0, strip<Side::Right>},
    {"collapse", 0, 0, collapse},
    {"chomp", 0, 1, chomp},
    {"delete_prefix", 1, 1, delete_affix<Side::Left>},
    {"delete_suffix", 1, 1, delete_affix<Side::Right>},
    {"replace", 2, 3, string_replace},
    {"left_justify", 1, 2, justify<Side::Left>},
    {"right_justify", 1, 2, justify<Side::Right>},
    {"split", 0, 2, string_split},
    {.name = "lines", .simple = string_lines, .named = "chomp"},
    {"chars", 0, 0, string_chars},
    {"reverse", 0, 0, string_reverse},
    {"to_number", 0, 0, to_number},
    {"to_num", 0, 0, to_number},
    {"to_number?", 0, 0, to_number_or_null},
    {"match", 1, 2, string_match},
    {"match?", 1, 2, string_matches},
});

}  // namespace

vm::Natives string_methods() {
    return string_table;
}

}  // namespace caspian::builtins
