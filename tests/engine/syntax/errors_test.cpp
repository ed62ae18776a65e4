// The place and wording of syntax errors, and recovery from them.
#include <gmock/gmock.h>

#include "engine/syntax/known_names.hpp"
#include "tests/engine/syntax/printed_tree.hpp"

namespace caspian::syntax {
namespace {

/// Each source has just one error, which starts as expected.
void expect_errors(std::initializer_list<Case> cases) {
    for (const Case& entry : cases) {
        const std::string errors = printed(entry.source);
        EXPECT_THAT(errors, testing::StartsWith(entry.expected)) << entry.source;
        EXPECT_EQ(errors.find('\n'), std::string::npos) << entry.source << "\n" << errors;
    }
}

// clang-format off
TEST(Errors, UnclosedThingsNameTheirOpener) {
    expect_errors({
        {"1\nif 1\n  2\n", "2:1: the `if` on line 2 is never closed: add `end`"},
        {"function &f()\n  while 1\n    2\nend\n3", "2:3: the `while` on line 2 is never closed"},
        {"class\n  method a()\n    1\n  method b()\n  end\nend", "2:3: the `method` on line 2 is never closed"},
        {"$c = class\n  method a()\n  end\n$c.new", "1:6: the `class` on line 1 is never closed"},
        {"if 1\nelse if 2\n  3\nend", "2:6: the `if` on line 2 is never closed: write `elsif`"},
        {"&f(1,\n  2\nputs 3", "1:3: the `(` on line 1 is never closed: add `)`"},
        {"$a = [1, 2)", "1:6: the `[` on line 1 is never closed: add `]`"},
        {"puts 'abc\nputs 1", "1:6: this string is never closed"},
        {"puts \"abc\nputs \"other\"", "1:6: this string is never closed"},
        {"puts \"a#{1\"", "1:8: this `#{` is never closed"},
        {"puts <<END\na\n", "1:6: this heredoc is never closed: add a line that holds only `END`"},
        {"rx(/a)\n1", "1:1: this pattern is never closed"},
        {"1\nend", "2:1: this `end` has no block to close"},
        {"1)", "1:2: this `)` has no bracket to close"},
        {"begin\nwhile 1\nend", "3:1: this `end` has no block to close; the `while` on line 2 closes a `begin`"},
    });
}

TEST(Errors, HabitsFromOtherLanguagesGetTheFix) {
    expect_errors({
        {"def f(a)\n  1\nend", "1:1: unknown command `def`: write `function &name"},
        {"class\n  def f\n  end\nend", "2:3: a method is written `method name"},
        {"if 1\nelif 2\nend", "2:1: unknown command `elif`: write `elsif`"},
        {"for $x in $xs\n  1\nend", "1:1: unknown command `for`: write `$items.each"},
        {"let x = 1", "1:1: unknown command `let`: assigning declares a variable"},
        {"case $a\nwhen 1\nend", "3:1: this `end` has no block to close; on line 2, unknown command `when`"},
        {"count = 1", "1:1: a variable's name starts with `$`: write `$count`"},
        {"function &f(a) end", "1:13: a parameter's name starts with `$`: write `$a`"},
        {"function f($a) end", "1:10: a function's name starts with `&`: write `&f`"},
        {"class Ship\nend", "1:7: a class is a value, named by assigning it: write `$Ship = class`"},
        {"$f(1)", "1:1: to call `$f`, write `&f(...)`"},
        {R"(puts 'it\'s')", R"(1:9: `\'` is no escape in '...': write '' for an apostrophe)"},
        {R"(puts 'say \'hi\'')", R"(1:11: `\'` is no escape)"},
        {"puts 'don't'", "1:10: this ' ends the string: write ''"},
        {"puts “it’s”", "1:6: `“` is a curly quote"},
        {"$a\xC2\xA0= 1", "1:3: U+00A0 is an invisible character"},
        {"puts 1 if $a\nputs 2", "1:8: `if` cannot follow a statement"},
        {"function()\n  return if $a\n  1\nend", "2:10: the `if` on line 2 is never closed: it cannot follow a statement"},
        {"$xs.each { |$x| puts $x }", "1:12: braces make a hash; a block is written `do ($x) ... end`"},
        {"if ($a) {\n  puts 1\n}", "2:3: expected `key: value`: braces make a hash"},
        {"$xs.each do |$x|\nend", "1:13: a block's parameters go in parentheses"},
        {"// note", "1:1: comments start with `#`"},
        {"$a << 1", "1:4: there is no `<<`: append with `<+`"},
        {"1..5", "1:2: there are no ranges"},
        {"$a === 1", "1:4: there is no `===`"},
        {"$a & 1", "1:4: a lone `&` is no operator"},
        {"$a | 1", "1:6: a pipe leads to a call"},
        {"$a | ($b + 1)", "1:6: a pipe leads to a call"},
        {"$a = <<~END\nEND", "1:6: write a heredoc as `<<END`"},
        {"$a, $b = 1, 2", "1:3: unexpected `,`"},
        {"raise $kind, 'a'", "1:1: `raise` takes one value"},
    });
}

TEST(Errors, MalformedPiecesAreNamed) {
    expect_errors({
        {"12px", "1:1: `12px` is not a number"},
        {"1__0", "1:1: `1__0` is not a number"},
        {"0b12", "1:1: `0b12` is not a number"},
        {"1e999", "1:1: `1e999` is too large"},
        {R"("\d")", R"(1:2: `\d` is no escape)"},
        {R"("\ud800")", "1:2: U+D800 is not a character"},
        {R"("\u12")", R"(1:2: `\u` takes four hexadecimal digits)"},
        {"\t$é = ", "1:6: expected a value after `=`"},
        {"[1 2]", "1:4: expected `,`, not `2`"},
        {"puts 1 2", "1:8: expected `,` between arguments, or `;` between statements"},
        {"&f (1, 2)", "1:6: these parentheses hold one value"},
        {"&f(a: 1, 2)", "1:10: positional arguments come before named ones"},
        {"$a + 1 = 2", "1:8: `=` needs a variable, field, property or subscript"},
        {"$$a = 1", "1:1: to assign through `$$a`, write `$$a.value = ...`"},
        {"function($a, $a) end", "1:14: there is already a parameter named `$a`"},
        {"function(@a) end", "1:10: only a method has fields"},
        {"function($a = ($b = 1)) end", "1:16: a parameter's default cannot declare"},
        {"function($a: {defualt: 1}) end", "1:15: there is no option `defualt:`; did you mean `default:`?"},
        {"class feild :a end", "1:7: a class body takes only"},
        {"class method object() end end", "1:14: `object` cannot be overridden"},
        {"method m() end", "1:1: a method belongs in a `class`"},
        {"while 1 else end", "1:9: `else` belongs in an `if`"},
        {"while 1 after after end", "1:15: this loop already has its `after` section"},
        {"break", "1:1: `break` is not in a loop or block"},
        {"while 1 closure() next end end", "1:19: `next` is not in a loop or block of this function"},
        {"while 1 break 2 end", "1:9: `break 2` leaves that many loops, but it is in only 1"},
        {"while 1 break $a end", "1:15: `break` takes only the number of loops"},
        {"while 1 next 2 end", "1:14: `next` takes no value"},
    });
}
// clang-format on

TEST(Errors, EveryErrorIsReportedOnce) {
    const Source source("a.casp",
                        "x = 1\nif 1 +* 2\n  &f(1 2 3)\nelif 3\n  puts 'a\nend\nbreak\nputs(\n");
    std::vector<std::uint32_t> lines;
    for (const Diagnostic& error : parse(source).errors) lines.push_back(source.line_of(error.at));
    EXPECT_THAT(lines, testing::ElementsAre(1, 2, 3, 4, 5, 7, 8));
}

TEST(Errors, FormatShowsThePlace) {
    const Source source("a.casp", "1\n\t'é' + )\n");
    EXPECT_EQ(format(source, parse(source).errors.at(0)),
              "a.casp:2:8: error: expected a value, not `)`\n    \t'é' + )\n    \t      ^\n");
}

TEST(KnownNames, MessagesSuggestAFix) {
    EXPECT_TRUE(is_known_command("print") && is_known_global("call"));
    EXPECT_FALSE(is_known_command("put") || is_known_global("chain") || is_known_global(""));
    EXPECT_EQ(unknown_command_message("continue"), "unknown command `continue`: write `next`");
    EXPECT_THAT(unknown_command_message("ptus"), testing::HasSubstr("did you mean `puts`?"));
    EXPECT_THAT(unknown_command_message("total"), testing::HasSubstr("written `$total`"));
    EXPECT_EQ(unknown_command_message("heed"), "`heed` is not provided by this engine");
    EXPECT_EQ(unknown_global_message("chain"), "`%chain` is not provided by this engine");
    EXPECT_EQ(unknown_global_message("jsno"), "unknown global `%jsno`; did you mean `%json`?");
}

}  // namespace
}  // namespace caspian::syntax
