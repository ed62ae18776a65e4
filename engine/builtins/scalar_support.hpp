// Small things that the methods of numbers, strings and the world outside have in common.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include "engine/builtins/builtins.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::builtins {

/// Raises "`method` complaint".
[[noreturn]] inline void refuse(const vm::Call& call, vm::Builtin error,
                                const std::string& complaint) {
    throw vm::Raise{error, "`" + std::string(call.name()) + "` " + complaint};
}

inline std::string scalar_text(vm::Value scalar) {
    std::string text;
    append_scalar(text, scalar);
    return text;
}

/// An exact whole number if `number` is one that fits, else a double.
inline vm::Value whole_if_possible(double number) {
    const bool fits = number >= -0x1p63 && number < 0x1p63 && std::trunc(number) == number;
    return fits ? vm::Value::integer(static_cast<std::int64_t>(number)) : vm::Value::real(number);
}

/// An argument that is a count or a size.
inline std::size_t natural_argument(const vm::Call& call, std::size_t index,
                                    std::string_view what) {
    const std::int64_t number = call.integer(index);
    if (number < 0) {
        refuse(call, vm::Builtin::ArgumentError,
               "needs " + std::string(what) + " of 0 or more, not " + std::to_string(number));
    }
    return static_cast<std::size_t>(number);
}

/// Whether a method whose named argument is `chomp:` should drop the ends of its lines.
inline bool drops_line_ends(const vm::Call& call) {
    return !call.has(0) || call.argument(0).is_truthy();
}

}  // namespace caspian::builtins
