// Bindings and the tree's other annotations, and what lint makes of them.
#include <gtest/gtest.h>

#include "engine/syntax/describe.hpp"
#include "engine/syntax/lint.hpp"
#include "tests/engine/syntax/printed_tree.hpp"

namespace caspian::syntax {
namespace {

Tree tree_of(const std::string& text) {
    const Source source("test.casp", text);
    Parsed parsed = parse(source);
    EXPECT_EQ(listed(source, parsed.errors), "");
    return std::move(parsed.tree);
}

std::string names(const std::vector<const Variable*>& variables) {
    std::string text;
    for (const Variable* variable : variables) text += "$" + variable->name;
    return text;
}

std::string definitions(const std::string& text) {
    return names(tree_of(text).definitions);
}

/// Each function's captures and flags, the file's first.
std::string functions(const std::string& text) {
    const Tree tree = tree_of(text);
    std::string shown;
    for (const Function* function : tree.functions) {
        shown += "[" + names(function->captures) + (function->uses_self ? "s" : "") +
                 (function->uses_method ? "m" : "") + (function->uses_own_function ? "o" : "") +
                 (function->uses_blocks ? "b" : "") + (function->names_call ? "c" : "") + "]";
    }
    return shown;
}

/// Each mark as the line that closes its body, and the statement that it stands before.
std::string marks(const std::string& text) {
    const Source source("test.casp", text);
    const Tree tree = tree_of(text);
    std::string shown;
    for (const auto& body : tree.bodies) {
        for (const CaptureMark& mark : body->captures) {
            shown += std::to_string(source.line_of(body->close)) + ":" +
                     std::to_string(mark.before) + (mark.own_line ? "" : " shared");
        }
    }
    return shown;
}

std::string linted(const std::string& text) {
    const Source source("test.casp", text);
    return listed(source, lint(source, parse(source).tree));
}

std::string described(const std::string& text) {
    return describe(Source("test.casp", text), *tree_of(text).file->body->statements[0].expression);
}

// clang-format off
TEST(Resolver, NamesMeanTheNearestEarlierDeclaration) {
    expect_each(printed_with_bindings, {
        {"$a\n$a = $a\n$a", "$a:?; (= $a:2 $a:?); $a:2"},
        {"$a += 1\n$a ||= 1\n$a", "(+= $a:? 1); (||= $a:2 1); $a:2"},
        {"$a = ($a = 1)\n$a", "(= $a:1 (= $a:1 1)); $a:1"},
        {"$f = closure() &f end", "(= $f:1 (closure f {(& $f:1)}))"},
        {"if $a = 1\n$b = 2 else $b end\n$a", "(if (= $a:1 1) {(= $b:2 2)} else {$b:?}); $a:1"},
        {"begin $a = 1 while $a", "(begin-while $a:? {(= $a:1 1)})"},
        {"$a = 1\nclosure($a, $b = $a) end\n$a", "(= $a:1 1); (closure $a $b=$a:2 {}); $a:1"},
        {"$a = 1\nfunction() $a; $a = 2 end", "(= $a:1 1); (function {$a:?; (= $a:2 2)})"},
        {"&f do ($x) as $l $y = 1 before $x $l $y after $x end", "(& $f:? (do $x as $l {(= $y:1 1)} before {$x:1; $l:1; $y:?} after {$x:?}))"},
    });
}

TEST(Resolver, Definitions) {
    expect_each(definitions, {
        {"function &f() end; $c = class end; $m = %('a')", "$f$c$m"},
        {"closure &f() end; $i = instance end; $n = 1", ""},
        {"function &f() end; closure() $f = 1 end", ""},
        {"function &f() end; function() $f = 1 end", "$f"},
        {"function &f() end; $$f; function &g() end; $$g.freeze", "$g"},
        {"$a = $b = function() end; begin function &f() end end", ""},
    });
    expect_each(printed_with_bindings, {
        {"&g; function() &g %module.g end; function &g() &g end", "(& $g:?); (function {(& $g:def %module.g:def)}); (= $g:def (function g {(& $g:def)}))"},
        {"closure() $c end; $c = class field :a, default: $d end; $d = class end", "(closure {$c:?}); (= $c:def (class c (field a (default {$d:def})))); (= $d:def (class d))"},
        {"function &f()\n$f = $f\n$f end", "(= $f:def (function f {(= $f:2 $f:def); $f:2}))"},
        {"function &f() function &f() &f end end", "(= $f:def (function f {(= $f:1 (function f {(& $f:own)}))}))"},
        {"function &f() &f end; $f = 1", "(= $f:1 (function f {(& $f:own)})); (= $f:1 1)"},
    });
}

TEST(Resolver, CapturesAndFlagsSpreadOutward) {
    expect_each(functions, {
        {"$a = 1; $b = 2; closure() $b; closure() $a $b end end", "[][$b$a][$a$b]"},
        {"function &f() end; closure() &f end", "[][][]"},
        {"$a = 1; &f do after $a end", "[][]"},
        {"class method m() closure() &f do super end end end end", "[][sm][smb][smb]"},
        {"function() closure() &f do yield end end end", "[][][b][b]"},
        {"function() &f do %call end end", "[][sb][sbc]"},
        {"begin function &f() closure() &f end end end", "[][o][o]"},
        {"$a = 1; class on_close do @b $a end end", "[][$as]"},
    });
}

TEST(Resolver, JumpsFindTheirLoop) {
    expect_each(printed, {
        {"while 1\n&f do\nnext; break 2 end end", "(while 1 {(& $f (do {next:2; break:1}))})"},
        {"while 1\nwhile break\nbefore break after break end end", "(while 1 {(while break:1 {} before {break:2} after {break:1})})"},
    });
}

TEST(Resolver, CaptureMarks) {
    expect_each(marks, {
        {"1\n# CAPTURED HERE\n2", "3:1"},
        {"1\n2 # CAPTURED HERE\n3", "3:1 shared"},
        {"if 1\n  2\n  # CAPTURED HERE\nend\n3", "4:1"},
        {"0\nif 1 # CAPTURED HERE\nend\n3", "4:1 shared"},
        {"if 1\nelse # CAPTURED HERE\n  2\nend\n3", "4:0"},
        {"class\n  # CAPTURED HERE\n  method m()\n  end\nend", "5:0"},
        {"'# CAPTURED HERE' # not CAPTURED HERE", ""},
    });
}

TEST(Lint, UnknownNamesSayWhy) {
    expect_each(linted, {
        {"$count = 1; $cuont", "1:13: $cuont is not declared; did you mean $count?"},
        {"function() &totl end; function &total() end", "1:12: &totl is not declared; did you mean &total?"},
        {"$n += 1", "1:1: $n is not declared: give it a first value with `=`"},
        {"$n = $n", "1:6: $n has no value yet: it is used in the assignment that declares it"},
        {"&f\nfunction &f() end", "1:1: &f is not declared until line 2"},
        {"if 1 $a = 1 end\n$a", "2:1: $a is not declared here: the one on line 1 belongs to a scope that has ended; assign to it before that scope"},
        {"$a = 1\nfunction() $a end", "2:12: $a (line 1) cannot be seen here, because a function is sealed: pass it as a parameter, or use `closure`"},
        {"function &f() end; $f = 1; %module.f", "1:28: %module.f is not a definition: it is assigned more than once"},
        {"%chain; continue; puts %now", "1:1: `%chain` is not provided by this engine\n1:9: unknown command `continue`: write `next`"},
    });
}

TEST(Lint, WarnsOfRubyHabits) {
    expect_each(linted, {
        {"while 1 while 2 break 2 end end", ""},
        {"$a = while 1 break end", ""},
        {"while 1 puts [].each do break 2 end end", "1:25: `break 2` counts loops to leave, and the loop's value is null; to give a value, add `as $loop` and use `$loop.break 2`"},
        {"closure() return end; function() [].each do return end end", ""},
        {"function() closure() return end end", "1:22: `return` in a closure leaves the function around it while that is running; to leave only the closure, use `%call.return`"},
        {"0; 010", "1:4: a leading 0 does not make a number octal: write `0o17`, or drop the 0"},
    });
}

TEST(Describe, GivesOneShortLine) {
    expect_each(described, {
        {"$crew # all", "$crew"},
        {"($a + 1)\n  .b(1,\n     2)", "($a + 1).b(1, 2)"},
        {"$ships.first.officers.first.quarters.lockers.first.owner", "$ships.first.officers.fi...owner"},
        {"'éééééééééééééééééééééééééééééééééééééééééééééééééé'", "'ééééééééééééééééééééééééééééééééééééééééééééééé..."},
    });
}
// clang-format on

TEST(Resolver, StatementsListWhatTheyDeclare) {
    const Tree tree = tree_of("$a = $b = 1; if $c = 1 $d = 1 end; $a = 2; closure() $$b end");
    const std::vector<Statement>& statements = tree.file->body->statements;
    ASSERT_EQ(names(statements[0].declares), "$a$b");
    EXPECT_EQ(names(statements[1].declares), "$c");
    EXPECT_EQ(names(statements[2].declares), "");
    const Variable& a = *statements[0].declares[0];
    const Variable& b = *statements[0].declares[1];
    EXPECT_TRUE(a.reassigned && !a.captured && !a.has_handle);
    EXPECT_TRUE(!b.reassigned && b.captured && b.has_handle);
    EXPECT_EQ(a.owner, tree.file);
}

}  // namespace
}  // namespace caspian::syntax
