// What built-in methods may use: the heap, the host, and the state of the world outside.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/vm/host.hpp"
#include "engine/vm/meter.hpp"
#include "engine/vm/values.hpp"
#include "gc/heap.hpp"

namespace caspian::vm {

/// Every field is saved in a snapshot, and must be safe with any value.
struct World {
    std::vector<std::string> arguments;
    std::uint64_t random_state = 0;
    /// Standard input that has been read ahead: the bytes of `input` from `input_start` on.
    std::string input;
    std::size_t input_start = 0;
    bool input_ended = false;
    /// The encoding of standard input; empty until its first bytes have been seen.
    std::string input_encoding;
    /// The lines of it that have been given to the program, for messages.
    std::uint64_t input_lines = 0;
};

class Runtime {
public:
    Runtime(Host& its_host, Options its_options);

    gc::Heap heap;
    Meter meter;
    Host& host;
    const Options options;
    World world;
    /// Compiled patterns. Not saved.
    std::unique_ptr<gc::Payload> pattern_cache;
    /// An exception's details are being turned into its message.
    bool is_labelling = false;

    // These give held values.

    /// `text` must be valid UTF-8.
    Value make_string(std::string_view text) { return Value::of(heap.strings.make(text)); }
    /// A record without an ID whose holds are `holds`; the first is its subject.
    Value make_helper(Builtin type, std::initializer_list<Value> holds = {});
    /// Of a class for which `has_instances` is true.
    Table& make_instance(Builtin type);

    /// Made on first use, and never freed.
    Record& builtin_class(Builtin type);
    /// Null if it has not been made.
    Record* find_builtin_class(Builtin type) const {
        return builtin_classes_[static_cast<std::size_t>(type)];
    }

    /// Whether sending `selector` to `value` would run the program's own method.
    bool overrides(Value value, std::string_view selector);
    /// `counter` for an instance of `$counter`, else such as `puck.uno/array`.
    std::string class_name(Value value) const;
    /// For messages: `null`, `a number`, `an instance of counter`.
    std::string phrase(Value value) const;
    /// The text of a value that is no scalar, array or hash and has no `to_string` of its own:
    /// `<counter>`, `<function total>`, an exception's message, a pattern's source.
    std::string label(Value value);

private:
    std::array<Record*, builtin_count> builtin_classes_{};
};

}  // namespace caspian::vm
