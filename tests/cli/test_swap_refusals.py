"""Swaps that are refused or rolled back."""

from swap_support import SwapCase

CLASSES = "$base = class end\n$sub = class inherits $base end\n"


class SignatureTest(SwapCase):
    def change(self, old, new):
        self.stop(f"{CLASSES}function &f({old}) 1 end\n%process.stop\nputs 'ran'")
        self.edit(f"&f({old}) 1", f"&f({new}) 2")

    def test_a_call_that_worked_could_fail(self):
        for old, new, reason in [
            ("$a", "$a, $b", "it has a new required parameter $b"),
            ("$a", "$b, $a", "it has a new required parameter $b"),
            ("$a, $b", "$a", "its parameter $b is removed"),
            ("$a", "$b", "its parameter $a is renamed to $b"),
            ("$a, $b", "$b, $a", "its parameter $a has moved"),
            ("$a = 1", "$a", "its parameter $a is now required"),
            ("*$all", "", "its parameter *$all is removed"),
            ("**$all", "", "its parameter **$all is removed"),
            ("*$all", "$a = 1, *$all", "the new parameter $a would take an argument of *$all"),
            ("$a", "$a: {class: :number}", "the annotation of $a is narrowed from any class"),
            ("$a: {class: :string}", "$a: {class: :number}", "the annotation of $a is narrowed"),
            ("$a: {class: $base}", "$a: {class: $sub}", "the annotation of $a is narrowed from $base to $sub"),
        ]:
            with self.subTest(old=old, new=new):
                self.change(old, new)
                self.assertIn(f"main.casp:3:1: `f`: {reason}", self.refusal())

    def test_no_call_could_fail(self):
        for old, new in [
            ("$a", "$a, $b = 1, *$rest, **$named"),
            ("$a", "$a = 1"),
            ("*$all", "*$rest"),
            ("$a: {class: :number}", "$a"),
            ("$a: {class: $sub}", "$a: {class: $base}"),
            ("$a: {class: 'puck.uno/error/type'}", "$a: {class: 'puck.uno/error'}"),
        ]:
            with self.subTest(old=old, new=new):
                self.change(old, new)
                self.assertEqual(self.swap(), "ran\n")

    def test_a_renamed_parameter_alone_changes_no_hash_and_is_still_refused(self):
        self.stop("function &f($a) $a end\n%process.stop\n&f(a: 1)")
        self.edit("$a", "$b")
        self.assertIn("renamed to $b", self.refusal())

    def test_a_refusal_comes_before_any_wait(self):
        self.stop("function &f($n) [1].each do %process.stop end end\nputs &f(1)")
        self.edit("$n", "$n, $m")
        for mode in ("barrier", "epoch"):
            self.assertIn("required parameter $m", self.refusal("--swap", mode))


class RefusalTest(SwapCase):
    def check(self, source, *changes, reason):
        self.stop(source)
        self.edit(*changes)
        self.assertIn(reason, self.refusal())

    def test_a_removed_definition_that_is_still_used(self):
        gone = "function &f() 1 end\n"
        for rest, changes, reason in [
            ("function &g() &f() end\n%process.stop", [], "still used at main.casp:1"),
            ("%process.stop\n&f()", ["&f()", ""], "main.casp:3 in code that is still running"),
            ("$a = [$f]\n%process.stop", ["$f", ""], "the program's data refers to it"),
            ("$c = closure() &f() end\n%process.stop", ["&f()", ""], "still running"),
        ]:
            with self.subTest(rest):
                self.check(gone + rest, gone, "", *changes, reason=reason)

    def test_a_removed_class_with_instances(self):
        self.check("$c = class end\n$o = $c.new\n%process.stop", "$c = class end\n$o = $c.new", "",
                   reason="`c`: it is removed, but is still used by live instances")

    def test_a_removed_definition_of_an_import(self):
        self.stop("$lib = %('./lib.casp')\n%process.stop\n$lib.f()", lib="function &f() end")
        self.write("lib.casp", "")
        self.assertIn("lib.casp:1:1: `f`: it is removed, but is still used at main.casp:3", self.refusal())

    def test_changes_to_a_class(self):
        source = (CLASSES + "$c = class\ninherits $sub\nfield :n, get: true\nmethod init($a) end\n"
                  "method m($x) end\nend\n$o = $c.new(1)\n%process.stop\n$o.m($o.n)")
        for old, new, reason in [
            ("m($x)", "m($x, $y)", "`c.m`: it has a new required parameter $y"),
            ("method m($x) end", "", "`c.m`: it is removed, but a method of that name is still used"),
            ("method m", "private method m", "`c.m`: it is now private"),
            (", get: true", "", "`c.n`: it is removed"),
            ("method init($a) end", "", "`c.init`: its parameter $a is removed"),
            ("inherits $sub", "inherits $base", "`c`: it no longer inherits from sub"),
            ("inherits $sub", "inherits $sub\nabstract true", "`c`: it is now abstract"),
            ("m($x) end", "m($x) yield end", "`c.m`: it now needs a block"),
            ("inherits $sub", "inherits $sub, 'string'", "no class that can be inherited"),
        ]:
            with self.subTest(new):
                self.check(source, old, new, reason=reason)

    def test_calls_that_are_not_written_as_the_method(self):
        for members, old, new, use, reason in [
            ("method +($n) end", "method +($n) end", "", "$o + 1", "`c.+`: it is removed"),
            ("method call() end", "method call() end", "", "&o", "`c.call`: it is removed"),
            ("#", "#", "method init() end", "$c.new(a: 1)", "does not take the arguments"),
            ("#", "#", "method to_string($f) end", "puts $o", "no longer takes 0 arguments"),
            ("field :a, set: true", "field :a, set: true", "method a=($v: {class: :number}) end", "", "narrowed"),
            ("method m() %call.blocks end", "%call.blocks", "yield", "$o.m", "now needs a block"),
            ("inherits $a, $b", "$a = class", "$a = class method m($x) end", "$o.m", "`c.m`: it has a new required"),
        ]:
            with self.subTest(new or old):
                classes = f"$a = class\nend\n$b = class method m() end end\n$c = class\n{members}\nend\n"
                self.check(f"{classes}$o = $c.new\n%process.stop\n{use}", old, new, reason=reason)

    def test_definitions_that_the_top_level_has_not_reached(self):
        self.write("lib.casp", "function &f() end")
        self.write("empty.casp", "")
        source = "%process.stop\n$l = %('./lib.casp')\n$a = class end\n$b = class inherits $a end\n$l.f()"
        self.check(source, "inherits $a", "", reason="`b`: it no longer inherits from a")
        self.check(source, "lib.casp", "empty.casp", reason="`l.f`: it is removed")
        self.check(source, "%('./lib.casp')", "function() end", reason="it was an import")

    def test_a_file_that_is_passed_as_a_value(self):
        self.stop("$lib = %('./lib.casp')\n$l = $lib\n%process.stop\n$l.f()", lib="function &f() end")
        self.write("lib.casp", "")
        self.assertIn("still used at main.casp:4", self.refusal())

    def test_a_name_from_before_a_rename(self):
        main = "$lib = %('./lib.casp')\n%process.stop\n%process.stop\n$lib.f()"
        self.stop(main, lib="function &f() 1 end")
        self.edit("&f", "&g", name="lib")
        self.edit("$lib.f()", "")
        self.swap(status=75)
        self.write("lib.casp", "")
        self.assertIn("`g`: it is removed, but is still used at main.casp:4", self.refusal())
        self.write("lib.casp", "function &g() 1 end\nfunction &f($n) end")
        self.assertIn("`f`: another definition had this name", self.refusal())

    def test_a_renamed_class_that_old_code_names_in_a_string(self):
        self.check("$oops = class inherits 'error' end\ncatch('oops')\n%process.stop\nend", "oops", "slip",
                   reason="'oops' is still used at main.casp:2")

    def test_an_import_that_may_not_be_read(self):
        self.write("lib.casp", "function &f() 1 end")
        self.write("app/main.casp", "$lib = %('../lib.casp')\n%process.stop")
        self.caspian("run", "--allow-fs-read", ".", "--checkpoint", "s.json", "app/main.casp", status=75)
        self.assertIn("--allow-fs-read", self.error("resume", "--code", "app/main.casp", "s.json", status=2))

    def test_a_function_that_becomes_a_class(self):
        self.check("$f = function() end\n%process.stop", "function()", "class",
                   reason="it was a function and is now the class f")

    def test_a_top_level_variable_that_is_not_shared(self):
        self.check("$n = 1\n$c = class end\n%process.stop", "class", "class field :f, default: $n\n",
                   reason="uses the top-level variable $n")

    def test_a_syntax_error(self):
        self.check("function &f() 1 end\n%process.stop", "1 end", "1 +", reason="main.casp:")

    def test_a_new_capability_needs_the_flag(self):
        self.check("function &f() 1 end\n%process.stop\nputs &f()", " 1 ", " %now ",
                   reason="`f` names the capability now, which the running code does not")
        self.assertEqual(self.swap("--allow-new-capabilities", "--now", "5"), "5\n")

    def test_a_capability_through_a_new_import(self):
        self.write("lib.casp", "%env['HOME']")
        self.check("%process.stop", "%process", "$lib = %('./lib.casp')\n%process",
                   reason="the capability env")


class RollbackTest(SwapCase):
    SOURCE = """$box = class
	method init(@n)
	end
	method show()
		"old #{@n}"
	end
	method on_close()
		puts "closed #{@n}"
	end
end
function &walk($boxes, $depth)
	if $depth > 0
		return &walk($boxes, $depth - 1)
	end
	$boxes.each do ($b) as $loop
		if $loop.index == 1
			%process.stop
		end
		%process.epoch
		puts $b.show
	end
	%process.stop
end
$boxes = [$box.new(1), $box.new(2), $box.new(3)]
&walk($boxes, 3)
"""

    def check(self, addition, before, reason):
        """The state afterwards is, byte for byte, that of a run with no swap."""
        self.stop(self.SOURCE)
        self.edit("old", "new", before, addition + before)
        self.swap(status=2)
        self.assertEqual(self.reports[0]["swap"], "rolled_back")
        self.assertIn(reason, self.reports[0]["reasons"][0])

        self.output("resume", "--checkpoint", "plain.json", "s.json", status=75)
        self.assertEqual(self.swap("--swap", "epoch", "--stats", status=75), "old 2\nold 3\n")
        self.assertRegex(self.errors, r'"swap_rollbacks": ?1,')
        self.assertEqual(self.read("s.json"), self.read("plain.json"))

    def test_on_migrate_raises_part_of_the_way(self):
        migration = "method on_migrate()\n@n = [@n]\nif @n[0] == 3\nraise 'no room'\nend\nend\n"
        self.check(migration, "\tmethod show", "no room")

    def test_on_migrate_cannot_stop_or_exit(self):
        self.check("method on_migrate() exit 0 end\n", "\tmethod show", "cannot exit")

    def test_the_health_check_fails(self):
        check = "function &health_check($state) $state['boxes'][0].show == 'old 1' end\n"
        self.check(check, "function &walk", "the health check gave false")

    def test_the_health_check_raises(self):
        self.check("function &health_check() 1 / 0 end\n", "function &walk", "the health check failed")

    def test_a_new_import_is_missing(self):
        self.check("$lib = %('./none.casp')\n", "function &walk", "none.casp")

    def test_an_unchanged_health_check_that_has_not_been_reached(self):
        self.stop("function &f() 1 end\n%process.stop\nfunction &health_check() &f() == 1 end")
        self.edit("&f() 1", "&f() 2")
        self.swap(status=2)
        self.edit("health_check()", "health_check($state)", "== 1", "== 2")
        self.swap()

    def test_what_a_migration_drops_is_closed_only_if_the_swap_stands(self):
        self.stop("$file = class method on_close() puts 'closed' end end\n$c = class\n#\nend\n"
                  "$o = $c.new(file: $file.new)\n%process.stop\nputs 'on'")
        self.edit("#", "method on_migrate()\n@file = null\nraise 'no'\nend")
        self.assertEqual(self.swap(status=2), "")
        self.edit("raise", "puts")
        self.assertEqual(self.swap(), "no\nclosed\non\n")

    def test_the_health_check_passes(self):
        self.stop(self.SOURCE)
        self.edit("old", "new", "function &walk", "function &health_check() true end\nfunction &walk")
        self.assertEqual(self.swap(status=75), "new 2\nnew 3\n")

    def test_a_trace_marks_the_rollback(self):
        self.stop(self.SOURCE)
        self.edit("function &walk", "function &health_check() false end\nfunction &walk")
        self.swap("--trace", "t.jsonl", "--swap", "epoch", status=75)
        self.assertRegex(self.read("t.jsonl"), r'"name": ?"health_check"(.|\n)*"event": ?"rollback"')
