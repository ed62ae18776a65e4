#include "engine/syntax/known_names.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "engine/syntax/nearest_name.hpp"
#include "engine/syntax/utf8.hpp"

namespace caspian::syntax {

namespace {

struct Habit {
    /// Separated by spaces.
    std::string_view words;
    std::string_view advice;
};

constexpr std::size_t longest_shown = 60;

constexpr std::string_view commands = "puts print";
constexpr std::string_view globals =
    "stdout stderr stdin engine argv json utils fs env random now process state bucket platter "
    "call host";
// The parser handles these, so they matter here only as suggestions.
constexpr std::string_view parsed_globals = "self module fetch vibecode";
constexpr std::string_view keywords =
    "if elsif else unless while until begin ensure end break next return raise throw catch exit "
    "function closure class instance method yield super self true false null nil not and or do "
    "documentation";
constexpr std::string_view absent_globals = "chain puck mikobase role roles remote";
constexpr std::string_view absent_commands = "heed";

constexpr auto foreign_keywords = std::to_array<Habit>({
    {"def fn func fun sub", "write `function &name($a) ... end`, or `method name($a)` in a class"},
    {"elif", "write `elsif`"},
    {"for foreach", "write `$items.each do ($item) ... end` or `1.upto(5) do ($i) ... end`"},
    {"try rescue except", "write `$error = catch ... end`"},
    {"finally", "write `begin ... ensure ... end`"},
    {"case switch when", "write `if ... elsif ... else ... end`"},
    {"var let const local my", "assigning declares a variable, as in `$name = 1`"},
    {"lambda proc", "write `closure($x) ... end`"},
    {"import require require_relative", "load a file with `$lib = %('./lib.casp')`"},
    {"module", "every file is a module; load one with `$lib = %('./lib.casp')`"},
    {"new", "make an object with `$class.new(...)`"},
    {"fi endif done endwhile", "close a block with `end`"},
});

constexpr auto foreign_commands = std::to_array<Habit>({
    {"continue", "write `next`"},
    {"loop", "write `while true ... end`"},
    {"None undefined NULL Null", "write `null`"},
    {"True TRUE", "write `true`"},
    {"False FALSE", "write `false`"},
    {"this", "write `%self`"},
    {"echo println printf console say p", "write `puts`"},
    {"gets input readline", "read a line with `%stdin.read_line`"},
    {"len", "write `$value.length`"},
    {"str", "write `$value.to_string`"},
    {"int float", "write `$value.to_number`"},
    {"range", "write `1.upto(5) do ($i) ... end`"},
    {"pass", "a body may be empty"},
    {"rx", "a pattern is written `rx(/.../)`"},
    {"field inherits abstract private on_close", "it belongs directly in a class body"},
});

constexpr auto misused_globals = std::to_array<Habit>({
    {"module", "name a definition after it, as in `%module.name`"},
    {"args ARGV", "write `%argv`"},
    {"file files", "write `%fs`"},
    {"time", "write `%now`"},
    {"this", "write `%self`"},
    {"w i", "write an array in full, as in `['a', 'b']`"},
});

std::string_view take_word(std::string_view& words) {
    const std::string_view word = words.substr(0, words.find(' '));
    words.remove_prefix(std::min(word.size() + 1, words.size()));
    return word;
}

bool is_among(std::string_view name, std::string_view words) {
    while (!words.empty()) {
        if (take_word(words) == name) return true;
    }
    return false;
}

/// Empty if there is none.
std::string_view advice_for(std::string_view name, std::span<const Habit> habits) {
    for (const Habit& habit : habits) {
        if (is_among(name, habit.words)) return habit.advice;
    }
    return {};
}

std::vector<std::string_view> words_of(std::initializer_list<std::string_view> lists) {
    std::vector<std::string_view> all;
    for (std::string_view words : lists) {
        while (!words.empty()) all.push_back(take_word(words));
    }
    return all;
}

}  // namespace

bool is_known_command(std::string_view name) {
    return is_among(name, commands);
}

bool is_known_global(std::string_view name) {
    return is_among(name, globals);
}

bool is_foreign_keyword(std::string_view name) {
    return !is_known_command(name) && !advice_for(name, foreign_keywords).empty();
}

std::vector<std::string_view> keywords_and_commands() {
    return words_of({commands, keywords});
}

std::vector<std::string_view> global_names() {
    return words_of({globals, parsed_globals});
}

std::string unknown_command_message(std::string_view name) {
    const std::string shown = utf8::clip(name, longest_shown);
    if (is_among(name, absent_commands)) return "`" + shown + "` is not provided by this engine";
    const std::string start = "unknown command `" + shown + "`";
    std::string_view advice = advice_for(name, foreign_keywords);
    if (advice.empty()) advice = advice_for(name, foreign_commands);
    if (!advice.empty()) return start + ": " + std::string(advice);
    if (is_known_global(name)) return start + "; did you mean `%" + shown + "`?";
    const std::string sigils =
        "a variable is written `$" + shown + "`, and a call `&" + shown + "`";
    // A very short word is near some keyword by chance.
    const auto nearest =
        name.size() > 2 ? nearest_name(name, keywords_and_commands()) : std::nullopt;
    if (nearest) return start + "; did you mean `" + *nearest + "`? (" + sigils + ")";
    return start + ": " + sigils;
}

std::string unknown_global_message(std::string_view name) {
    const std::string shown = "`%" + utf8::clip(name, longest_shown) + "`";
    if (is_among(name, absent_globals)) return shown + " is not provided by this engine";
    const std::string start = "unknown global " + shown;
    const std::string_view advice = advice_for(name, misused_globals);
    if (!advice.empty()) return start + ": " + std::string(advice);
    const auto nearest = nearest_name(name, global_names());
    return nearest ? start + "; did you mean `%" + *nearest + "`?" : start;
}

}  // namespace caspian::syntax
