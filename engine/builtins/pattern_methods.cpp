// The methods of patterns and of matches, and `match` on a string.

#include <array>

#include "engine/builtins/matcher.hpp"
#include "engine/builtins/string_support.hpp"
#include "gc/tables.hpp"

namespace caspian::builtins {

using vm::Builtin;
using vm::Call;
using vm::Held;
using vm::String;
using vm::Value;

namespace {

/// Takes over a held value.
void store_held(gc::Heap& heap, vm::Table& table, String& key, Value value) {
    const Held held(heap, value);
    gc::store(heap, table, key, value);
}

Value make_groups(Call& call, const Matcher& matcher, String& subject) {
    Parts groups(call, subject);
    for (std::size_t number = 1; number <= matcher.group_count(); ++number) {
        if (const auto captured = matcher.group(number)) {
            call.charge_bytes(captured->size());
            groups.add(*captured);
        } else {
            groups.add_null();
        }
    }
    return groups.take();
}

/// The strings are those of `groups`, not copies.
Value make_named(Call& call, const Matcher& matcher, const vm::Array& groups) {
    gc::Heap& heap = call.heap();
    vm::Table& named = heap.make_hash(matcher.names().size());
    Held held(heap, Value::of(&named));
    for (const Matcher::Name& name : matcher.names()) {
        const Held key(heap, call.runtime.make_string(name.text));
        gc::store(heap, named, *key.get().as_string(),
                  groups.at(matcher.group_named(name.text) - 1));
    }
    return held.take();
}

/// `start` is in code points.
Value make_match(Call& call, const Matcher& matcher, String& subject, std::size_t start) {
    gc::Heap& heap = call.heap();
    vm::Table& match = call.runtime.make_instance(Builtin::Match);
    Held held(heap, Value::of(&match));
    const auto set = [&](std::string_view field, Value value) {
        store_held(heap, match, *heap.strings.intern(field), value);
        return value;
    };
    const std::string_view text =
        subject.view().substr(matcher.start(), matcher.end() - matcher.start());
    const std::size_t length = set("text", make_part(heap, subject, text)).as_string()->length;
    set("start", Value::integer(static_cast<std::int64_t>(start)));
    set("end", Value::integer(static_cast<std::int64_t>(start + length)));
    const Value groups = set("groups", make_groups(call, matcher, subject));
    if (!matcher.names().empty()) set("named", make_named(call, matcher, *vm::as_array(groups)));
    return held.take();
}

enum class Answer : std::uint8_t { Match, Truth };

/// The second argument is where to start.
Value search(Call& call, Value pattern, String& subject, Answer answer) {
    const Value nothing = answer == Answer::Match ? Value::null() : Value::boolean(false);
    const std::size_t first = call.has(1) ? index_argument(call, 1) : 0;
    if (first > subject.length) return nothing;
    const std::size_t from = first == 0 ? 0 : call.heap().strings.byte_offset(subject, first);
    Matcher matcher(call, pattern, subject.view(), from);
    if (!matcher.find_next()) return nothing;
    if (answer == Answer::Truth) return Value::boolean(true);
    const std::string_view passed = subject.view().substr(from, matcher.start() - from);
    return make_match(call, matcher, subject, first + length_of_part(subject, passed));
}

Value search_receiver(Call& call, Answer answer) {
    const Value pattern = call.argument(0);
    if (!pattern.is_string() && vm::as_record(pattern, Builtin::Pattern) == nullptr) {
        call.reject(0, "a pattern");
    }
    return search(call, pattern, receiver_string(call), answer);
}

template <Answer answer>
Value search_argument(Call& call) {
    return search(call, call.receiver(), call.string(0), answer);
}

template <std::size_t index>
Value pattern_part(Call& call) {
    const vm::Record& pattern = *vm::as_record(call.receiver(), Builtin::Pattern);
    if (index >= pattern.count || !pattern.holds()[index].is_string()) return Value::null();
    return vm::retain(pattern.holds()[index].unnumbered());
}

Value field_of(const Call& call, std::string_view name) {
    const vm::Table* match = vm::as_instance(call.receiver());
    const gc::Entry* entry = match != nullptr ? gc::find(call.heap(), *match, name) : nullptr;
    return entry != nullptr ? vm::retain(entry->element.value) : Value::null();
}

/// The field that the method is named after.
Value own_field(Call& call) {
    return field_of(call, call.name());
}

Value named_groups(Call& call) {
    const Value named = own_field(call);
    return named.is_null() ? Value::of(&call.heap().make_hash()) : named;
}

Value matched_text(Call& call) {
    return field_of(call, "text");
}

constexpr auto pattern_table = std::to_array<vm::Native>({
    {"match", 1, 2, search_argument<Answer::Match>},
    {"match?", 1, 2, search_argument<Answer::Truth>},
    {"source", 0, 0, pattern_part<0>},
    {"flags", 0, 0, pattern_part<1>},
});

constexpr auto match_table = std::to_array<vm::Native>({
    {"text", 0, 0, own_field},
    {"start", 0, 0, own_field},
    {"end", 0, 0, own_field},
    {"groups", 0, 0, own_field},
    {"named", 0, 0, named_groups},
    {"to_string", 0, 0, matched_text},
});

}  // namespace

Value string_match(Call& call) {
    return search_receiver(call, Answer::Match);
}

Value string_matches(Call& call) {
    return search_receiver(call, Answer::Truth);
}

vm::Natives pattern_methods() {
    return pattern_table;
}

vm::Natives match_methods() {
    return match_table;
}

}  // namespace caspian::builtins
