"""Interfaces in programs: what needs several runs or commands. The rest are golden tests."""

import json

from support import SAVED_FORMS, ProgramCase
from swap_support import SwapCase

MATH = "interface math { add: func(a: s32, b: s32) -> s32 }"
LIB = f"exports <<END\n\t{MATH}\nEND\nfunction &add($a, $b) $a + $b end\nfunction &other() end\n"
MAIN = f"$m = %('./lib.casp', expects: <<END)\n\t{MATH}\nEND\n"
CHAIN = """exports 'interface c { record n { next: option<n> } take: func(n: n) }'
function &take($n) end
"""


class Declarations(ProgramCase):
    def test_show_agrees_with_hash(self):
        digest = json.loads(self.output("interface", "hash", "--json", "-", input=MATH))["math"]
        for name, save in SAVED_FORMS.items():
            self.write("both.casp", save(MAIN + LIB))
            self.assertEqual(
                self.output("interface", "show", "both.casp"),
                f"import  {digest}  math  from ./lib.casp\nexport  {digest}  math\n",
                name,
            )
        row = {"name": "math", "hash": digest}
        self.assertEqual(
            json.loads(self.output("interface", "show", "--json", "both.casp")),
            {"imports": [{**row, "from": "./lib.casp", "line": 1}], "exports": [row]},
        )

    def test_show_takes_no_interface_file(self):
        self.write("math.wit", MATH)
        error = self.error("interface", "show", "math.wit", status=2)
        self.assertIn("use `caspian interface hash`", error)

    def test_diff_takes_a_program_for_its_exports(self):
        self.write("lib.casp", LIB)
        self.write("new.wit", MATH.replace("b: s32", "b: f64"))
        found = self.output("interface", "diff", "lib.casp", "new.wit", status=1)
        self.assertEqual(found, "math.add(b): s32 became f64\n")

    def test_check_run_and_import_report_each_fault_in_its_place(self):
        cases = {
            LIB.replace("b: s32", "b: s23"): "2:40: error: unknown type `s23`; did you mean `s32`?",
            MAIN.replace("add:", "add"): "2:19: error: expected `interface`",
            "exports 'f: func()'": "1:10: error: `f` must stand in an interface",
            "exports ''": "1:10: error: expected an interface",
            LIB.replace("&add", "&addd"): "2:19: error: `math.add` is declared, but the file "
            "defines no function `&add`; did you mean `&addd`?",
            LIB.replace(", $b", ""): "2:19: error: `math.add` is declared with 2 parameters, but "
            "`&add` takes 1",
            LIB.replace("$b)", "$b, $c, $d = 1)"): "`&add` takes at least 3",
            f"exports '{MATH}'\n$add = class end": "but `$add` is not one",
            LIB.replace(MATH, MATH + " interface b { add: func() }"): "`b.add` gives `&add` other",
        }
        for text, message in cases.items():
            with self.subTest(message):
                self.write("lib.casp", text)
                self.assertIn(message, self.output("check", "lib.casp", status=1))
                self.assertIn(message, self.error("lib.casp", status=1))
                self.assertIn(message, self.error("-e", "%('./lib.casp')", status=1))

    def test_declarations_count_in_a_definitions_hash(self):
        def hashes(main, lib):
            self.write("lib.casp", lib)
            local = main.replace("$m", "$n")
            uses = "function &f() $m.add(1, 2) end\nfunction &g() $m.other end\n"
            self.write("main.casp", f"{main}{uses}function &h()\n{local}1\nend\n")
            return json.loads(self.output("hash", "--json", "main.casp"))

        def changed(main, lib):
            return [name for name, digest in hashes(main, lib).items() if digest != before[name]]

        before = hashes(MAIN, LIB)
        self.assertEqual(changed(MAIN.replace("a: ", "x:  "), LIB.replace("b: ", "y:")), [])
        self.assertEqual(changed(MAIN.replace("s32", "s64"), LIB), ["h"])
        self.assertEqual(changed(MAIN, LIB.replace("s32", "s64")), ["m", "f", "h"])
        self.assertEqual(changed(MAIN, LIB.replace(MATH, MATH + " interface b {}")), ["m", "f"])


class Checks(ProgramCase):
    def test_a_resumed_call_still_checks_its_result(self):
        self.write("lib.casp", LIB.replace("$a + $b", "%process.stop('sum?')"))
        self.write("main.casp", MAIN + "puts $m.add(1, 2)")
        self.caspian("--checkpoint", "s.json", "main.casp", status=75)
        (self.folder / "lib.casp").unlink()
        self.assertIn(
            "`math.add`: the result must be s32, not the string 'three'",
            self.error("resume", "--value", '"three"', "s.json", status=1),
        )
        self.assertEqual(self.output("resume", "--value", 3, "s.json"), "3\n")

    def test_no_ids_are_drawn(self):
        self.write("main.casp", "$m = %('./lib.casp')\n$sum = $m.add(1, 2)\n# CAPTURED HERE\n")
        sequences = set()
        for lib in (LIB, LIB.replace("exports", "documentation")):
            self.write("lib.casp", lib)
            for flags in ([], ["--no-optimize"]):
                sequences.add(json.loads(self.output("dump", *flags, "main.casp"))["sequence"])
        self.assertEqual(len(sequences), 1)

    def test_a_long_chain_is_checked_and_charged(self):
        self.write("lib.casp", CHAIN)
        build = "$c = %('./lib.casp')\n$n = {next: END}\n20000.times do $n = {next: $n} end\n"
        error = self.error("-e", build.replace("END", "1") + "$c.take($n)", status=1)
        self.assertIn(".next ... .next", error)
        build = build.replace("END", "null")
        self.caspian("--max-steps", 45000, "-e", build + "$c.take($n)")
        self.caspian("--max-steps", 45000, "-e", build + "99.times do $c.take($n) end", status=3)


class Swaps(SwapCase):
    def test_refusals(self):
        for name, changes, reason in [
            ("lib", ("b: s32", "b: s64"), "`math` has changed:\n  math.add(b): s32 became s64"),
            ("lib", ("exports", "documentation"), "the exported interface `math` is removed"),
            ("lib", (" }", " } interface more {}"), "the exported interface `more` is new"),
            ("lib", ("&add", "&sum"), "lib.casp:2:19: `math.add` is declared, but the file"),
            ("lib", ("$b)", "$b, $c)"), "declared with 2 parameters, but `&add` takes 3"),
            ("main", ("-> s32", "-> u8"), "math.add().result: u8 became s32"),
        ]:
            with self.subTest(reason):
                self.stop(MAIN + "%process.stop\nputs $m.add(1, 2)", lib=LIB)
                self.edit(*changes, name=name)
                self.assertIn(reason, self.refusal())

    def test_old_and_new_code_are_both_checked(self):
        calls = "puts catch $m.add(1, 2) end.message\n" * 2
        self.stop(MAIN + calls, lib=LIB.replace("$a + $b", "%process.stop"))
        self.edit("%process.stop", "0.5", "a: s32", "first: s32", name="lib")
        fault = "`math.add`: the result must be s32, not "
        self.assertEqual(self.swap(), f"{fault}null\n{fault}0.5\n")

    def test_a_new_import_is_held_to_what_it_expects(self):
        self.stop("%process.stop\n", lib=LIB.replace("b: s32", "b: u8"))
        self.write("main.casp", MAIN + "%process.stop\n")
        self.swap(status=2)
        self.assertIn("math.add(b): s32 became u8", self.errors)


class Cache(ProgramCase):
    def test_a_changed_declaration_runs_the_test_again(self):
        for changed in (LIB.replace("-> s32", "-> bool"), LIB.replace("add: ", "gone: func() add: ")):
            self.write("lib.casp", LIB)
            self.write("sum.casp", "puts %('./lib.casp').add(1, 2) # expect: 3\n")
            self.caspian("test", "sum.casp")
            self.assertIn("1 skipped", self.output("test", "sum.casp"))
            self.write("lib.casp", changed)
            self.caspian("test", "sum.casp", status=1)
