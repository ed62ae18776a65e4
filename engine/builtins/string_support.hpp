// What the methods of strings share: their receiver, searching, and making results.
#pragma once

#include <cstddef>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "engine/builtins/scalar_support.hpp"
#include "gc/arrays.hpp"

namespace caspian::builtins {

inline constexpr std::size_t nowhere = std::string_view::npos;

inline vm::String& receiver_string(const vm::Call& call) {
    return *call.receiver().as_string();
}

/// The receiver's text, for a method that works through all of it.
inline std::string_view charged_text(vm::Call& call) {
    call.charge_bytes(receiver_string(call).size);
    return receiver_string(call).view();
}

/// An argument that counts code points from the start.
inline std::size_t index_argument(const vm::Call& call, std::size_t index) {
    const std::int64_t number = call.integer(index);
    if (number >= 0) return static_cast<std::size_t>(number);
    throw vm::Raise{vm::Builtin::IndexError,
                    "the index " + std::to_string(number) +
                        " is negative; [-0] is a string's last character, and "
                        ".chars.from_end(n) counts back from it"};
}

/// Like `text.find`, but in linear time. `from` is at most the size.
inline std::size_t find_text(std::string_view text, std::string_view wanted, std::size_t from) {
    const void* found =
        memmem(text.data() + from, text.size() - from, wanted.data(), wanted.size());
    return found == nullptr ? nowhere : static_cast<const char*>(found) - text.data();
}

/// The code points in `part` of `whole`.
inline std::size_t length_of_part(const vm::String& whole, std::string_view part) {
    return whole.is_ascii() ? part.size() : gc::Strings::count_code_points(part);
}

/// A new held scalar with `part` of the text of `whole`.
inline vm::Value make_part(gc::Heap& heap, vm::String& whole, std::string_view part) {
    if (part.size() == whole.size) return vm::retain(vm::Value::of(&whole));
    return vm::Value::of(heap.strings.make(part, length_of_part(whole, part)));
}

/// An array of parts of one string, while it is being filled.
class Parts {
public:
    Parts(vm::Call& call, vm::String& whole)
        : call_(call),
          whole_(whole),
          array_(call.heap().make_array()),
          held_(call.heap(), vm::Value::of(&array_)) {}

    void add(std::string_view part) {
        call_.charge(1);
        const vm::Held string(call_.heap(), make(part));
        gc::append(call_.heap(), array_, string.get());
    }
    void add_null() { gc::append(call_.heap(), array_, vm::Value::null()); }
    vm::Value take() { return held_.take(); }

private:
    /// Words repeat, so the short parts of a long text share their bytes where they can.
    vm::Value make(std::string_view part) {
        constexpr std::size_t longest_shared = 24;
        constexpr std::size_t fewest_parts = 512;
        constexpr unsigned place_bits = 13;
        if (part.size() > longest_shared || array_.size < fewest_parts) {
            return make_part(call_.heap(), whole_, part);
        }
        if (recent_.empty()) recent_.resize(std::size_t{1} << place_bits);
        // Not the heap's keyed hash: the memory that a program takes is the same on every run.
        std::uint32_t hash = 0;
        for (const char byte : part) hash = hash * 33 + static_cast<unsigned char>(byte);
        vm::String*& seen = recent_[hash * 0x9E3779B1U >> (32U - place_bits)];
        if (seen != nullptr && seen->view() == part) return vm::retain(vm::Value::of(seen));
        const vm::Value made = make_part(call_.heap(), whole_, part);
        seen = made.as_string();
        return made;
    }

    vm::Call& call_;
    vm::String& whole_;
    vm::Array& array_;
    vm::Held held_;
    /// The array keeps these alive.
    std::vector<vm::String*> recent_;
};

// Methods with a file of their own.

vm::Value string_split(vm::Call& call);
vm::Value string_lines(vm::Call& call);
vm::Value string_chars(vm::Call& call);
vm::Value string_replace(vm::Call& call);
vm::Value string_match(vm::Call& call);
vm::Value string_matches(vm::Call& call);

}  // namespace caspian::builtins
