"""Files that export or expect an interface, in a codebase."""

import shutil

from codebase_support import CodebaseCase
from support import SAVED_FORMS

MATH = "interface math { add: func(a: s32, b: s32) -> s32 }"
EXPORTS = f"# What callers rely on.\nexports <<END\n\t{MATH}\nEND\n"
LIB = f"""{EXPORTS}
# Sums.
function &add($a, $b) $a + $b end

function &double($n) &add($n, $n) end
"""
IMPORT = f"$m = %('./lib.casp', expects: <<END)  # checked\n\t{MATH}\nEND\n"
USES = """puts $m.add(1, b: 2), $m.double('x')
$error = catch('puck.uno/error/type')
\t$m.add(1, 'x')
end
puts $error.message
"""
MAIN = IMPORT + USES
OUTPUT = "3\nxx\n`math.add`: argument 2 must be s32, not the string 'x'\n"
MISMATCH = "math.add(b): s32 became s64"


class InterfaceCase(CodebaseCase):
    def setUp(self):
        super().setUp()
        self.write("lib.casp", LIB)
        self.write("main.casp", MAIN)

    def assert_runs(self, output=OUTPUT, **options):
        """From the codebase, and as exported."""
        self.assertEqual(self.code("run", "main.casp", **options), output)
        self.code("export", "-o", "out.casp", "main.casp", **options)
        self.assertEqual(self.output("out.casp", **options), output)
        self.code("verify", **options)


class Storing(InterfaceCase):
    def test_the_checks_go_with_the_code(self):
        self.assertEqual(self.output("main.casp"), OUTPUT)
        self.code("add", "main.casp")
        self.assertEqual(self.names()["m"], self.report("hash", "main.casp")["m"])
        (self.folder / "lib.casp").unlink()
        self.assert_runs()
        self.assertEqual(self.report("hash", "out.casp")["m"], self.names()["m"])
        self.assertIn(IMPORT, self.code("view", "main.casp"))
        self.assertTrue(self.code("view", "m").startswith(EXPORTS))

    def test_saved_forms(self):
        self.code("add", "main.casp", "lib.casp")
        names = self.names()
        for name, save in SAVED_FORMS.items():
            with self.subTest(name):
                self.write("lib.casp", save(LIB))
                self.write("main.casp", save(MAIN))
                self.code("add", "main.casp", "lib.casp")
                self.assertEqual(self.names(), names)
                self.assert_runs()

    def test_each_place_for_an_expectation(self):
        quoted = f"%('./lib.casp', expects: '{MATH}')"
        places = {
            "twice": IMPORT + IMPORT.replace("$m", "$n") + "puts $n.add(1, 2)",
            "inline": f"puts {quoted}.add(1, 2)",
            "unused": f"{quoted}\nputs 3",
            "parenthesised": f"$m = (%fetch(('./lib.casp'), expects: '{MATH}'))\nputs $m.add(1, 2)",
            "in a function": f"function &f()\n{IMPORT}$m.double(1) + 1\nend\nputs &f()",
            "in a library": "$user = %('./user.casp')\nputs $user.f",
        }
        self.write("user.casp", IMPORT + "function &f() $m.double(1) + 1 end\n")
        for name, main in places.items():
            with self.subTest(name):
                self.write("lib.casp", LIB)
                self.add(main, "main.casp")
                self.assert_runs("3\n")
                self.add(LIB.replace("b: s32", "b: s64"), command="update")
                self.assertIn(MISMATCH, self.error("code", "run", "main.casp", status=1))
                self.code("export", "-o", "out.casp", "main.casp")
                self.assertIn(MISMATCH, self.error("out.casp", status=1))

    def test_a_refused_module_does_not_run(self):
        self.write("lib.casp", LIB.replace("b: s32", "b: s64") + "puts 'ran'\n")
        self.code("add", "main.casp")
        self.assertEqual(self.output("code", "run", "main.casp", status=1), "")

    def test_files_run_in_the_order_of_their_imports(self):
        self.write("lib.casp", LIB + "puts 'lib'\n")
        self.write("user.casp", "$m = %('./lib.casp')\nfunction &f() $m.add(1, 2) end\n")
        main = "function &g() $user.f end\nputs 'main'\n$user = %('./user.casp')\n"
        self.add(main + "$text = <<END; puts &g(), $text\n# no comment\nEND\n", "main.casp")
        self.assert_runs("main\nlib\n3\n# no comment\n")

    def test_a_fault_is_named_and_nothing_is_stored(self):
        self.write("lib.casp", LIB.replace("&add($a, ", "&add("))
        for name, place in (("lib.casp", "lib.casp:3:19: "), ("main.casp", "line 3, column 19: ")):
            for command in (["code", "add"], ["hash"]):
                error = self.error(*command, name, status=1)
                self.assertIn(place, error)
                self.assertIn("`math.add` is declared with 2 parameters", error)
        self.assert_empty(self.folder)

    def test_an_update_is_carried_through_the_module(self):
        self.code("add", "main.casp", "lib.casp")
        self.add("function &add($a, $b) $a + $b + $b end", "fix.casp", "update")
        self.assert_runs(OUTPUT.replace("3\nxx", "5\nxxx"))
        self.write("lib.casp", LIB.replace("$a + $b", "$a + $b + $b"))
        self.assertEqual(self.names()["lib.casp"], self.report("hash", "main.casp")["m"])

    def test_dependents_are_found_through_the_module(self):
        self.code("add", "main.casp")
        found = [row["name"] for row in self.data("dependents", "--transitive", "add")]
        self.assertEqual(found, ["double", "m", "main.casp"])

    def test_an_update_may_not_break_an_export(self):
        self.code("add", "lib.casp")
        names = self.names()
        error = self.error("code", "update", "add", "double", status=1)
        self.assertIn("lib.casp: `math.add` is declared with 2 parameters", error)
        self.assertEqual(self.names(), names)

    def test_push_and_pull(self):
        self.code("add", "main.casp", "lib.casp")
        self.code("push", "remote")
        other = self.project("other")
        self.code("pull", "../remote", cwd=other)
        self.assert_runs(cwd=other)
        self.add(LIB.replace("b: s32", "b: s64"), command="update")
        self.code("push", "remote")
        self.code("pull", "../remote", cwd=other)
        self.assertIn("b: s64", self.code("export", "lib.casp", cwd=other))
        self.assertIn(MISMATCH, self.error("code", "run", "main.casp", cwd=other, status=1))

    def test_a_snapshot_keeps_the_checks_with_no_codebase(self):
        self.write("lib.casp", LIB.replace("$a + $b", "%process.stop('sum?')"))
        self.code("add", "main.casp")
        self.caspian("code", "run", "--checkpoint", "s.json", "main.casp", status=75)
        shutil.rmtree(self.folder / ".caspian")
        error = self.error("resume", "--value", '"x"', "s.json", status=1)
        self.assertIn("`math.add`: the result must be s32", error)


class Exporting(InterfaceCase):
    def assert_serves_main(self, *names):
        self.code("export", "-o", "lib.casp", *names)
        self.assertEqual(self.output("main.casp"), OUTPUT)

    def test_a_library_comes_back_as_it_was(self):
        self.code("add", "lib.casp")
        self.assertEqual(self.code("view", "lib.casp"), LIB)
        self.assertEqual(self.code("export"), LIB)
        self.assertEqual(self.code("export", "lib.casp"), LIB)
        self.assertNotIn("exports", self.code("export", "add"))

    def test_a_program_keeps_its_exports(self):
        self.add(LIB + "\nputs &double(2)\n")
        self.assertEqual(self.code("run", "lib.casp"), "4\n")
        self.assertEqual(self.code("export"), self.read("lib.casp"))
        self.assertEqual(self.code("view", "lib.casp"), self.read("lib.casp"))

    def test_a_renamed_function_keeps_its_declared_name_too(self):
        self.code("add", "lib.casp", "main.casp")
        self.code("rename", "add", "plus")
        self.assert_runs()
        self.assert_serves_main("lib.casp")
        hashes = self.report("hash", "lib.casp")
        self.assertEqual([hashes["add"], hashes["plus"]], [self.names()["plus"]] * 2)

    def test_a_declared_name_is_taken_back(self):
        self.code("add", "lib.casp")
        self.add("function &add() 0 end", "other.casp")
        self.assertIn("`add` is the version that lib.casp exports", self.data("export")["notes"][0])
        self.assert_serves_main()

    def test_a_function_that_is_imported_by_hash_is_still_checked(self):
        self.write("zero.casp", "function &zero() 0 end")
        self.add(LIB.replace("$a + $b", "%('./zero.casp').zero; $a + $b"))
        self.assert_serves_main("lib.casp")
        self.assertIn("$add = %('#", self.read("lib.casp"))

    def test_an_export_can_be_added_again(self):
        self.code("add", "main.casp")
        self.code("export", "-o", "again.casp")
        self.code("add", "again.casp")
        self.assertEqual(self.code("run", "again.casp"), OUTPUT)
        self.add(self.read("again.casp").replace("b: s32", "b: s64"), "again.casp")
        self.assertIn("s64 became s32", self.error("code", "run", "again.casp", status=1))

    def test_of_several_exports_one_is_chosen_by_name(self):
        self.code("add", "lib.casp")
        self.add("exports 'interface types { enum e { a } }'", "types.casp")
        self.assertIn("left out the `exports` of `lib.casp`, `types", self.data("export")["notes"][0])
        self.assertEqual(self.code("export", "types.casp"), self.read("types.casp") + "\n")
