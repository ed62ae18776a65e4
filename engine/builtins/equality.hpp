// `==` by value. A comparison first settles all that it can without the program. What is left is
// a list of *questions*, pairs whose left side has its own `==`, which a task asks one at a time.
#pragma once

#include <cstdint>

#include "engine/builtins/collections.hpp"

namespace caspian::builtins {

enum class Verdict : std::uint8_t {
    Different,
    Equal,
    Open,  // equal if every question is answered yes
};

/// Whether the left value's own method counts. It does not in the built-in method itself, which
/// that one may have reached through `super`.
enum class Root : std::uint8_t { Asked, Skipped };

/// For an open verdict, leaves the questions in the scratch list `questions`, if there is one.
Verdict compare_values(Call& call, Value left, Value right, Array* questions,
                       Root root = Root::Asked);

/// Takes the next question off the list and asks it.
Step ask_question(Task& task, Array& questions);
/// The verdict, now that the last question has its answer.
Verdict take_answer(Task& task, Array& questions);

}  // namespace caspian::builtins
