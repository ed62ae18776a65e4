// What each piece of syntax parses to.
#include <gtest/gtest.h>

#include "tests/engine/syntax/printed_tree.hpp"

namespace caspian::syntax {
namespace {

// clang-format off
TEST(Grammar, Statements) {
    expect_each(printed, {
        {"", ""},
        {"#!/usr/bin/env caspian\n1 # one", "1"},
        {"1; 2;;\n\n3", "1; 2; 3"},
        {"$a = 1 $b = 2", "(= $a 1); (= $b 2)"},
        {"1\n__END__  \n) not code", "1"},
        {"$a =\n1 +\n2", "(= $a (.+ 1 2))"},
        {"1\n-2", "1; -2"},
        {"(1\n- 2)", "(.- 1 2)"},
        {"$a\n  # why\n  .b\n  &.c\n  | &f", "(& $f (chain (.c (guard (.b $a)))))"},
        {"puts 1,\n2", "(puts 1 2)"},
        {"[closure()\n1\n-2\nend]", "(array (closure {1; -2}))"},
        {"documentation 'a'\n%vibecode <<END\nb\nEND\nvibecode('c')", "null; null; null"},
        {"$größe = $名前", "(= $größe $名前)"},
        {"frobnicate 1; %chain['a']; %puck('b'); continue", "(frobnicate 1); (.[] %chain 'a'); %puck; (continue)"},
    });
}

TEST(Grammar, Numbers) {
    expect_each(printed, {
        {"12 1_000 0xff 0o17 0b101", "12; 1000; 255; 15; 5"},
        {"1.5 2e3 1E-2 0e0 1e-999", "1.5f; 2000f; 0.01f; 0f; 0f"},
        {"9223372036854775807; -9223372036854775808", "9223372036854775807; -9223372036854775808"},
        {"9223372036854775808; 0x10000000000000000", "9.22337e+18f; 1.84467e+19f"},
        {"0xe+1", "(.+ 14 1)"},
        {"1.5.round; 5.times", "(.round 1.5f); (.times 5)"},
        {"-2.abs", "(.abs -2)"},
        {"-2 ** 2", "(.-@ (.** 2 2))"},
        {"5--3", "(.- 5 -3)"},
    });
}

TEST(Grammar, Strings) {
    expect_each(printed, {
        {R"('it''s $a #{b} \n')", R"('it's $a #{b} \n')"},
        {R"('C:\' + 'x')", R"((.+ 'C:\' 'x'))"},
        {R"("\"\\\/\n\t\'\$a\#{")", "'\"\\/\n\t'$a#{'"},
        {R"("\u00e9\u{1F600}\ud83d\ude00")", "'é😀😀'"},
        {R"("$ $1 # {")", "'$ $1 # {'"},
        {R"("a$b.c#{1 + 2}d")", "(text 'a' $b '.c' (.+ 1 2) 'd')"},
        {R"("#{{a: "#{$b}}"}}")", "(text (hash 'a':(text $b '}')))"},
        {"'a  \n b'", "'a\n b'"},
        {":word :empty? :end", "'word'; 'empty?'; 'end'"},
        {R"(rx(/a\/b[/]#"/i))", R"(/a\/b[/]#"/i)"},
    });
}

TEST(Grammar, Heredocs) {
    expect_each(printed, {
        {"<<END\n  a $b\n\n    c\n  END\n1", "'a $b\n\n  c'; 1"},
        {"<<'END'\n    a\\n\n  END", "'  a\\n'"},
        {"<<END  \n a  \n   \n b\t\n END  ", "'a\n\nb'"},
        {"<<END\nEND", "''"},
        {"<<END\na\n\nEND", "'a\n'"},
        {"<<END\n__END__\nEND\n1", "'__END__'; 1"},
        {"<<\"END\"\n\t\"$a\"\n\t#{1}\\t\n\tEND\n2", "(text '\"' $a '\"\n' 1 '\t'); 2"},
        {"<<(sql)END\na\nEND\n<<END('sql')\nb\nEND", "'a'; 'b'"},
        {"puts <<A.upper, <<B # both\na\nA\nb\nB\n3", "(puts (.upper 'a') 'b'); 3"},
        {"<<\"A\"\n#{<<B}\nb\nB\nc\nA", "(text 'b' '\nc')"},
    });
}

TEST(Grammar, Collections) {
    expect_each(printed, {
        {"[1, *$a,\n]", "(array 1 *$a)"},
        {"[\n1,\n2\n]", "(array 1 2)"},
        {"{a: 1, 'b c': 2, :d => 3, end: 4, **$h,}", "(hash 'a':1 'b c':2 'd':3 'end':4 **$h)"},
        {"{\"a\":true,\"b\" :null,\"c\"\n:\n[-1.5]}", "(hash 'a':true 'b':null 'c':(array -1.5f))"},
        {"{a::b, c:$d, \"$e\": 1}", "(hash 'a':'b' 'c':$d (text $e):1)"},
        {"$h['a', 0]?", "(.[]? $h 'a' 0)"},
        {"$a[0]?1:2", "(? (.[] $a 0) 1 2)"},
        {"$a[-0]; $a[-0] = 1", "(.[-0] $a); (= (.[-0] $a) 1)"},
        {"$a[0, 1]; $a[-1]", "(.[] $a 0 1); (.[] $a -1)"},
    });
}

TEST(Grammar, Operators) {
    expect_each(printed, {
        {"1 + 2 * 3 - 4", "(.- (.+ 1 (.* 2 3)) 4)"},
        {"2 ** -$a ** 2", "(.** 2 (.-@ (.** $a 2)))"},
        {"$a <+ 1 + 2 < 3 != 4", "(.!= (.< (.<+ $a (.+ 1 2)) 3) 4)"},
        {"!$a == $b", "(.== (not $a) $b)"},
        {"not $a == $b and $c or $d && $e", "(or (and (not (.== $a $b)) $c) (and $d $e))"},
        {"$a ? 1 : $b ? :x : :y", "(? $a 1 (? $b 'x' 'y'))"},
        {"$a.+(1); $a.[](0); $a.√; $a.end; $a.obj", "(.+ $a 1); (.[] $a 0); (.√ $a); (.end $a); (.obj $a)"},
        {"$a.b!=1; $a.b! == 1", "(.!= (.b $a) 1); (.== (.b! $a) 1)"},
        {"$a %2; $a%self.n; $a %(2)", "(.% $a 2); (.% $a (.n self)); (.% $a 2)"},
        {"$a = $b = $c or 1", "(= $a (= $b (or $c 1)))"},
        {"$a or $b = 1", "(or $a (= $b 1))"},
        {"@a **= 2; $a.b ||= 1; $a[0] &&= 1", "(**= @a 2); (||= (.b $a) 1); (&&= (.[] $a 0) 1)"},
        {"$a++ + @b--", "(.+ (+= $a 1) (-= @b 1))"},
        {"$a&.b.c", "(chain (.c (.b (guard $a))))"},
        {"$a&.b = 1; $a&.b++", "(chain (= (.b (guard $a)) 1)); (chain (+= (.b (guard $a)) 1))"},
    });
}

TEST(Grammar, Pipes) {
    expect_each(printed, {
        {"1 | &f(2) | $o.m | .n | puts", "(puts (.n (.m $o (& $f 1 2))))"},
        {"1 |&f", "(& $f 1)"},
        {"1 | &f |& &g | .h", "(chain (.h (guard (& $g (guard (& $f 1))))))"},
        {"1 == 2 | &f && 3", "(and (& $f (.== 1 2)) 3)"},
        {"1 | %module.f", "(& %module.f 1)"},
        {"&f 1 | &g 2", "(& $g (& $f 1) 2)"},
        {"puts (1 | &f)", "(puts (& $f 1))"},
        {"return 1 | &f", "(return (& $f 1))"},
    });
}

TEST(Grammar, Calls) {
    expect_each(printed, {
        {"&f; &f 1; &f(1).m; &($a.b)(1)", "(& $f); (& $f 1); (.m (& $f 1)); (& (.b $a) 1)"},
        {"&f 1, *$a, by: 2, 'c d': 3, **$h", "(& $f 1 *$a 'by':2 'c d':3 **$h)"},
        {"$a.m -1; $a.m - 1; $a.m-1", "(.m $a -1); (.- (.m $a) 1); (.- (.m $a) 1)"},
        {"$a.m *$b; $a.m * $b", "(.m $a *$b); (.* (.m $a) $b)"},
        {"$a.m [1]; $a.m[1]", "(.m $a (array 1)); (.[] (.m $a) 1)"},
        {"puts (1) + 2; puts $a || 'none'", "(puts (.+ 1 2)); (puts (or $a 'none'))"},
        {"puts %now; puts %('a'); %fetch 'b'", "(puts %now); (puts (import 'a')); (import 'b')"},
        {"$a.empty? ? 1 : 2", "(? (.empty? $a) 1 2)"},
        {"if $a.ok? &f end", "(if (.ok? $a) {(& $f)})"},
        {"if $a.ok? puts 1 else puts 2 end", "(if (.ok? $a) {(puts 1)} else {(puts 2)})"},
        {"%module.f; %module.f(1); %env['X']", "%module.f; (& %module.f 1); (.[] %env 'X')"},
        {"super(1); yield 1, 2; self; %self", "(super 1); (yield 1 2); self; self"},
    });
}

TEST(Grammar, Blocks) {
    expect_each(printed, {
        {"puts $xs.map do ($x) $x end", "(puts (.map $xs (do $x {$x})))"},
        {"&f $a do end dofunc ($b) end.m", "(.m (& $f $a (do {}) (dofunc $b {})))"},
        {"5.times do as $l 1 before 2 noloop 3 end", "(.times 5 (do as $l {1} before {2} noloop {3}))"},
        {"$xs.each($x) do $x end", "(.each $xs (do $x {$x}))"},
        {"$h.each($k, $v) as $l\n$k\nend", "(.each $h (do $k $v as $l {$k}))"},
        {"$x = 1; $xs.each($x)", "(= $x 1); (.each $xs $x)"},
        {"begin $x = 1 end; $xs.each($x) end", "(begin {(= $x 1)}); (.each $xs (do $x {}))"},
        {"$x = 1; function() $xs.each($x) end end", "(= $x 1); (function {(.each $xs (do $x {}))})"},
        {"1.upto($n) do end", "(.upto 1 $n (do {}))"},
    });
}

TEST(Grammar, Control) {
    expect_each(printed, {
        {"if 1 2 elsif 3 4 elseif 5 6 else 7 end", "(if 1 {2} 3 {4} 5 {6} else {7})"},
        {"unless 1 as $k 2 else 3 end", "(unless 1 as $k {2} else as $k {3})"},
        {"until 1 as $l 2 between 3 after 4 end", "(until 1 as $l {2} between {3} after {4})"},
        {"while $a.any? do\n1\nend", "(while (.any? $a) {1})"},
        {"begin $a.m until 2", "(begin-until 2 {(.m $a)})"},
        {"begin\n  while 1\n  end\nwhile 2", "(begin-while 2 {(while 1 {})})"},
        {"begin as $k 1 ensure 2 end", "(begin as $k {1} ensure {2})"},
        {"catch('a', $b) do 1 end; catch (1) + 2 end", "(catch 'a' $b {1}); (catch {(.+ 1 2)})"},
        {"return; return -1; throw 'a'; exit; exit(2)", "(return); (return -1); (raise 'a'); (exit); (exit 2)"},
        {"$a = if 1 2 end.m", "(= $a (.m (if 1 {2})))"},
    });
}

TEST(Grammar, FunctionsAndClasses) {
    expect_each(printed, {
        {"function &f($a) $a end", "(= $f (function f $a {$a}))"},
        {"$f = closure($a = 1, *$r, **$n) end", "(= $f (closure f $a=1 *$r **$n {}))"},
        {"function($a: {default: 1, class: :number}, $b: {optional: true}) end", "(function $a=1<'number' $b? {})"},
        {"$c = class\ninherits $a, 'b'\nabstract true\nend", "(= $c (class c abstract <$a <'b'))"},
        {"class field :a, default: [], get: true; field :b, getset: true end", "(class (field a get (default {(array)})) (field b get set))"},
        {"instance method init(@a) end function &b end private method &c() end end", "(instance (method init @a {}) (method b {}) private (method c {}))"},
        {"class method +($o) end method []=($i, $v) end method a=($v) end method end?() end end", "(class (method + $o {}) (method []= $i $v {}) (method a= $v {}) (method end? {}))"},
        {"class on_close do ($call) end end", "(class (handler on_close $call {}))"},
        {"method $a.b[0].m() end; method %self.n end", "(shadow (.[] (.b $a) 0) (method m {})); (shadow self (method n {}))"},
    });
}
// clang-format on

TEST(Grammar, EverySampleProgramParses) {
    const std::vector<Source> programs = sample_programs();
    ASSERT_FALSE(programs.empty());
    for (const Source& source : programs) {
        EXPECT_EQ(listed(source, parse(source).errors), "") << source.path();
    }
}

TEST(Grammar, TrailingSpacesAndTheFinalNewlineChangeNothing) {
    for (const Source& source : sample_programs()) {
        std::string padded;
        for (const char c : source.text()) padded += c == '\n' ? " \t\n" : std::string(1, c);
        padded.pop_back();
        EXPECT_EQ(printed(padded), printed(source.text())) << source.path();
    }
}

}  // namespace
}  // namespace caspian::syntax
