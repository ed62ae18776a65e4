// `[]`, `[]?` and `[]=`, which take one key for each level that they descend.
#pragma once

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

Value read_subscript(Call& call);
Step read_subscript_step(Task& task);
Value try_subscript(Call& call);
Step try_subscript_step(Task& task);
Value write_subscript(Call& call);
Step write_subscript_step(Task& task);

inline constexpr Native subscript_method{
    "[]", 1, Native::any_number, read_subscript, {read_subscript_step}};

inline constexpr Native subscript_assignment_method{
    "[]=", 2, Native::any_number, write_subscript, {write_subscript_step, ".", 3}};

/// Gives null on any miss.
constexpr Native lenient_subscript_method(std::string_view name) {
    return {name, 1, Native::any_number, try_subscript, {try_subscript_step}};
}

}  // namespace caspian::builtins
