"""What runs after `resume --code`."""

from swap_support import SwapCase

RECURSION = """function &down($n)
	if $n == 0
		%process.stop
		return &down(-1)
	end
	$n < 0 ? 'old' : "#{&down($n - 1)} old"
end
puts &down(2)
puts &down(-1)
"""

EACH = """function &label($n)
	"old $n"
end
function &all($items)
	$items.each do ($n)
		if $n == 2
			%process.stop
		end
		puts "#{&label($n)} in a loop"
		%process.epoch
	end
end
&all([1, 2, 3])
&all([4])
"""

COUNTER = """$counter = class
	field :count, default: 0, get: true
	method init(@name)
	end
	method bump()
		@count += 1
	end
end
"""


class FunctionTest(SwapCase):
    def test_it_says_what_it_swapped_and_which_frames_keep_old_code(self):
        self.stop(RECURSION)
        self.edit("old", "new")
        notice = self.error("resume", "--code", "main.casp", "s.json", status=0)
        self.assertRegex(notice, r"^Swapped:\n  changed down in main.casp \(#\w{10} to #\w{10}\)\n")
        self.assertIn(
            "These frames keep their old code:\n  top level at main.casp:8\n"
            "  down at main.casp:6 (2 calls)\n  down at main.casp:3\n",
            notice,
        )

    def test_calls_in_flight_finish_on_old_code(self):
        self.stop(RECURSION)
        self.edit("old", "new")
        self.assertEqual(self.swap(), "new old old\nnew\n")

    def test_a_loop_in_flight_calls_new_code(self):
        self.assertEqual(self.stop(EACH), "old 1 in a loop\n")
        self.edit("old", "new", "in a loop", "again")
        self.assertEqual(self.swap(), "new 2 in a loop\nnew 3 in a loop\nnew 4 again\n")

    def test_the_top_level_keeps_its_code(self):
        self.stop("%process.stop\nputs 'old'")
        self.edit("old", "new")
        self.assertEqual(self.swap(), "old\n")
        self.assertEqual(self.reports[0]["swap"], "unchanged")

    def test_a_function_in_data_or_about_to_be_called_is_swapped(self):
        self.stop(
            "function &f($x) 'old' end\n$all = [$f, {f: $f}]\n$g = $f\n"
            "$later = closure() &g(0) end\nputs &f(%process.stop)\n"
            "puts $all[0].call(0), $all[1]['f'].call(0), &later(), $g == $f"
        )
        self.edit("old", "new")
        self.assertEqual(self.swap(), "new\nnew\nnew\nnew\ntrue\n")

    def test_a_closure_that_was_made_keeps_its_code(self):
        self.stop("function &f() closure() 'old' end end\n$c = &f()\n%process.stop\nputs &c(), &f().call")
        self.edit("old", "new")
        self.assertEqual(self.swap(), "old\nnew\n")

    def test_equal_definitions_swap_separately(self):
        self.stop("function &a() 1 end\nfunction &b() 1 end\n%process.stop\nputs &a(), &b()")
        self.edit("&b() 1", "&b() 2")
        self.assertEqual(self.swap(), "1\n2\n")
        self.assertEqual(self.changes(), ["changed b"])

    def test_a_renamed_definition_is_matched_by_hash(self):
        self.stop("function &a() 1 end\nfunction &b() &a() + 1 end\n%process.stop\nputs &a(), &b()")
        self.edit("&a", "&one", "+ 1", "+ 5")
        self.assertEqual(self.swap(), "1\n6\n")
        self.assertEqual(self.changes(), ["renamed one", "changed b"])

    def test_definitions_come_and_go(self):
        self.stop("function &setup() 1 end\nfunction &f() 2 end\n&setup()\n%process.stop\nputs &f()")
        self.edit("function &setup() 1 end\n", "function &g($n = 3) $n end\n", "&setup()", "", " 2 ", " &g() ")
        self.assertEqual(self.swap(), "3\n")
        self.assertEqual(self.changes(), ["added g", "changed f", "removed setup"])

    def test_a_definition_that_is_yet_to_be_reached(self):
        self.stop("%process.stop\nfunction &f() 'old' end\nfunction &g() &f() end\n"
                  "$c = class method m() 'old' end end\nputs &g(), $c.new.m")
        self.edit("old", "new")
        self.assertEqual(self.swap(), "new\nnew\n")

    def test_an_error_shows_the_new_source(self):
        self.stop("function &f() 1 end\n%process.stop\n&f()")
        self.edit("function &f() 1", "\n\nfunction &f() 1 / 0")
        self.swap(status=1)
        self.assertIn("main.casp:3:17: error", self.errors)
        self.assertIn("function &f() 1 / 0 end", self.errors)


class ModeTest(SwapCase):
    def test_a_barrier_waits_for_the_whole_recursion(self):
        self.stop(RECURSION)
        self.edit("old", "new")
        self.assertEqual(self.swap("--swap", "barrier", "--stats"), "old old old\nnew\n")
        self.assertEqual([report["swap"] for report in self.reports], ["waiting", "swapped"])
        self.assertRegex(self.errors, r'"swaps": ?1, ?"swap_waits": ?1,')

    def test_a_barrier_waits_for_a_loop_only_if_that_changes(self):
        self.stop(EACH)
        self.edit("old", "new")
        self.assertEqual(self.swap("--swap", "barrier").split()[::5], ["new"] * 3)
        self.edit("in a loop", "again")
        self.assertEqual(
            self.swap("--swap", "barrier"), "old 2 in a loop\nold 3 in a loop\nnew 4 again\n"
        )

    def test_an_epoch_inside_each(self):
        self.stop(EACH)
        self.edit("old", "new")
        self.assertEqual(
            self.swap("--swap", "epoch"), "old 2 in a loop\nnew 3 in a loop\nnew 4 in a loop\n"
        )

    def test_an_epoch_during_recursion(self):
        self.stop(RECURSION.replace("\t\treturn", "\t\tputs &down(-1)\n\t\t%process.epoch\n\t\treturn"))
        self.edit("old", "new")
        self.assertEqual(self.swap("--swap", "epoch"), "old\nnew old old\nnew\n")

    def test_an_epoch_that_never_comes(self):
        self.stop(RECURSION)
        self.edit("old", "new")
        self.assertEqual(self.swap("--swap", "epoch"), "old old old\nold\n")
        self.assertIn("still waiting when the program ended", self.errors)

    def test_a_swap_waits_for_a_pass_and_a_default(self):
        for member in ("method on_close() %process.stop end", "field :f, default: %process.stop"):
            self.stop(f"$c = class\n{member}\nend\nfunction &f() 'old' end\n$c.new\nputs &f()")
            self.edit("old", "new")
            self.assertEqual(self.swap(), "new\n")
            self.assertEqual(self.reports[0]["swap"], "waiting")

    def test_usage(self):
        self.assertIn("barrier or epoch", self.error("--watch", "--swap", "x", "-e", "1", status=2))
        self.assertIn("--code", self.error("--swap", "epoch", "-e", "1", status=2))
        self.assertIn("in a file", self.error("--watch", "-e", "1", status=2))


class ClassTest(SwapCase):
    def test_instances_heirs_and_platters_get_new_methods(self):
        self.stop(
            COUNTER + "$sub = class inherits $counter end\n$a = $counter.new('a')\n$b = $sub.new('b')\n"
            "$c = instance\ninherits $counter\nmethod init() end\nend\n"
            "$h = {count: 5}\n$h.object.classes.add($counter)\nmethod $counter.zero() 0 end\n"
            "2.times do\n[$a, $b, $c, $h].each do ($x) print $x.bump, ' ' end\n"
            "if $a.count == 1\n%process.stop\nend\nend\nputs $b.object.isa?($counter), $counter.zero"
        )
        self.edit("+= 1", "+= 10")
        self.assertEqual(self.swap(), "11 11 11 16 true\n0\n")

    def test_a_method_in_flight_keeps_its_code_its_super_and_its_platter(self):
        self.stop(
            "$base = class method m() 'old base' end end\n$c = class\ninherits $base\nmethod m()\n"
            "%platter['k'] = 'kept'\n%process.stop\n%process.stop\n"
            "\"old #{super()} #{%platter['k']}\"\nend\nend\nputs $c.new.m"
        )
        self.edit("old", "new")
        self.swap(status=75)
        self.edit("new base", "third base")
        self.assertEqual(self.swap(), "old third base kept\n")

    def test_on_migrate_runs_in_id_order(self):
        self.stop(
            COUNTER + "$all = ['a', 'b', 'c'].map do ($n) $counter.new($n) end.reverse\n"
            "%process.stop\nputs $all.map do ($c) $c.bump end"
        )
        self.edit("@count += 1\n\tend", "@count += @step\n\tend\nmethod on_migrate()\n@step = 7\nputs @name\nend")
        self.assertEqual(self.swap(), "a\nb\nc\n[7,7,7]\n")
        self.assertEqual(self.reports[0]["migrated"], 3)

    def test_on_migrate_does_not_run_for_a_class_that_is_as_it_was(self):
        self.stop(
            "function &f() 1 end\n$c = class\nmethod on_migrate() puts 'no' end\nmethod m() &f() end\nend\n"
            "$o = $c.new\n%process.stop\nputs $o.m"
        )
        self.edit("&f() 1", "&f() 2")
        self.assertEqual(self.swap(), "2\n")

    def test_each_changed_class_of_an_object_migrates_it_once(self):
        source = "$base = class\n#b\nend\n$kid = class\ninherits $base\n#k\nend\n$tag = class\n#t\nend\n"
        for kid, output in [("puts 'k'", "b\nk\nt\n"), ("puts 'k'; super()", "k\nb\nt\n")]:
            self.stop(source + "$o = $kid.new\n$o.object.classes.add($tag)\n%process.stop\nputs")
            for mark, body in {"#b": "puts 'b'", "#k": kid, "#t": "puts 't'"}.items():
                self.edit(mark, f"method on_migrate() {body} end")
            self.assertEqual(self.swap(), output + "\n")

    def test_a_migration_can_call_what_the_top_level_has_not_reached(self):
        self.stop("$c = class\n#\nend\n$o = $c.new\n%process.stop\nfunction &hello() puts 'hello' end")
        self.edit("#", "method on_migrate() &hello() end")
        self.assertEqual(self.swap(), "hello\n")

    def test_on_close_comes_and_goes(self):
        source = "$c = class\n# here\nend\n$o = $c.new\n%process.stop\n$o = null\nputs 'end'"
        handler = "method on_close() puts 'closed' end"
        self.stop(source)
        self.edit("# here", handler)
        self.assertEqual(self.swap(), "closed\nend\n")
        self.stop(source.replace("# here", handler))
        self.edit(handler, "")
        self.assertEqual(self.swap(), "end\n")

    def test_a_handler_still_shares_its_variables(self):
        self.stop("$log = []\n$c = class on_close do $log.push('old') end end\n$o = $c.new\n"
                  "%process.stop\n$o = null\nputs $log")
        self.edit("old", "new")
        self.assertEqual(self.swap(), '["new"]\n')


class ImportTest(SwapCase):
    MAIN = "$lib = %('./lib.casp')\n$sub = class inherits $lib.node end\n$o = $sub.new\n%process.stop\nputs $lib.f(), $o.m\n"
    LIB = "puts 'loaded'\nfunction &f() 'old' end\n$node = class method m() 'old' end end\n"

    def test_an_imported_file_is_swapped_and_not_run_again(self):
        self.stop(self.MAIN, lib=self.LIB)
        self.edit("old", "new", name="lib")
        self.assertEqual(self.swap(), "new\nnew\n")

    def test_code_from_another_folder(self):
        self.stop(self.MAIN, lib=self.LIB)
        self.write("v2/main.casp", self.MAIN)
        self.write("v2/lib.casp", self.LIB.replace("old", "new"))
        self.assertEqual(self.output("resume", "--code", "v2/main.casp", "s.json"), "new\nnew\n")
        (self.folder / "v2/lib.casp").unlink()
        self.assertEqual(self.output("resume", "--code", "v2/main.casp", "s.json"), "old\nold\n")

    def test_old_code_uses_a_renamed_definition(self):
        self.stop(self.MAIN.replace("stop", "stop\n%process.stop"), lib=self.LIB)
        self.edit("&f", "&g", name="lib")
        self.edit("$lib.f", "$lib.g")
        self.swap(status=75)
        self.assertEqual(self.output("resume", "s.json"), "old\nold\n")

    def test_a_new_import_runs(self):
        self.stop("$c = class end\n$o = $c.new\n%process.stop\nputs $o.m", lib=self.LIB)
        self.edit("$c = class", "$lib = %('./lib.casp')\n$c = class inherits $lib.node")
        self.assertEqual(self.swap(), "loaded\nold\n")

    def test_an_import_by_hash_moves_to_another_version(self):
        self.caspian("code", "init")
        hashes = []
        for number in (1, 2):
            self.write("f.casp", f"function &f{number}() {number} end")
            self.caspian("code", "add", "f.casp")
            hashes.append(self.report("hash", self.folder / "f.casp")[f"f{number}"])
        self.stop(f"$f = %('{hashes[0]}')\n%process.stop\nputs &f()")
        self.edit(*hashes)
        self.assertEqual(self.swap(), "2\n")

    def test_an_import_of_another_file(self):
        self.stop("$lib = %('./lib.casp')\n%process.stop\nputs $lib.f()", lib=self.LIB, two="function &f() 2 end")
        self.edit("lib.casp", "two.casp")
        self.assertEqual(self.swap(), "2\n")
        self.edit("&f()", "&f($n)", name="two")
        self.assertIn("`lib.f`: it has a new required parameter $n", self.refusal())


class SnapshotTest(SwapCase):
    def texts(self):
        return [source["text"] for source in self.load("s.json")["resume"]["sources"]]

    def test_it_holds_both_versions_and_needs_no_files(self):
        self.stop(RECURSION.replace("%process.stop", "%process.stop\n%process.stop"))
        self.edit("old", "new")
        self.swap(status=75)
        self.assertEqual(self.texts(), [self.source, self.read("main.casp")])
        (self.folder / "main.casp").unlink()
        self.assertEqual(self.output("resume", "s.json"), "new old old\nnew\n")

    def test_old_code_is_freed_once_nothing_uses_it(self):
        main = "$lib = %('./lib.casp')\n$o = $lib.c.new\n4.times do puts $o.m end"
        self.stop(main, lib="$c = class method m()\n%process.stop\n1\nend end")
        for number in (1, 2, 3):
            self.edit(f"\n{number}\n", f"\n{number + 1}\n", name="lib")
            self.assertEqual(self.swap(status=75), f"{number}\n")
            self.assertEqual(self.texts(), [main, self.read("lib.casp")])
            self.assertNotIn("retired_methods", self.load("s.json")["resume"])
