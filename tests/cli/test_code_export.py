"""`caspian code export` gives source that runs and hashes the same."""

import shutil
import tempfile
from pathlib import Path

from codebase_support import LIBRARY, CodebaseCase

EXAMPLES = Path(__file__).resolve().parent.parent.parent / "examples"


class ExportTest(CodebaseCase):
    def exported(self, *words):
        """Checks the hashes, and gives the source and its output where there is no codebase."""
        result = self.caspian("code", "export", *words)
        self.assertEqual(result.stderr, "")
        if not words:
            rows = [row for row in self.data("list") if row["kind"] in ("function", "class")]
            hashes = self.hashes(result.stdout)
            self.assertEqual([hashes.get(row["name"]) for row in rows], [r["hash"] for r in rows])
        with tempfile.TemporaryDirectory() as elsewhere:
            return result.stdout, self.output("-", input=result.stdout, cwd=elsewhere)

    def test_every_example_survives_add_rename_and_export(self):
        shutil.copytree(EXAMPLES, self.folder, dirs_exist_ok=True)
        for program in sorted(EXAMPLES.glob("*.casp")):
            with self.subTest(program.name):
                shutil.rmtree(self.folder / ".caspian")
                self.code("init")
                self.code("add", program.name)
                hashes = {}
                for row in self.data("list"):
                    if row["kind"] in ("function", "class"):
                        self.code("rename", row["name"], "new_" + row["name"])
                        hashes["new_" + row["name"]] = row["hash"]
                source = self.code("export")
                self.assertEqual(self.hashes(source, "exported.casp"), hashes)
                for line in program.read_text(encoding="utf-8").splitlines():
                    if line.lstrip().startswith("# "):
                        self.assertIn(line, source)
                given = program.with_suffix(".in")
                text = given.read_text(encoding="utf-8") if given.exists() else ""
                runs = [self.start(name) for name in (program.name, "exported.casp")]
                before, after = [(run.communicate(text)[0], run.wait()) for run in runs]
                # An instance without `to_string` prints as its class's name.
                self.assertEqual((after[0].replace("<new_", "<"), after[1]), before)

    def test_a_file_comes_back_as_it_was(self):
        source = LIBRARY + "\n# Shows it.\nputs &quad(1)\n__END__\nnotes\n"
        self.add(source)
        self.assertEqual(self.exported()[0].replace("\n\n__END__", "\n__END__"), source)
        self.assertNotIn("even", self.exported("quad")[0])

    def test_a_heredoc_may_follow_the_end_of_its_definition(self):
        self.add("function &f() <<A + <<B end\n  one\n  A\n  two\n  B\nputs &f\n")
        self.assertEqual(self.exported()[1], "onetwo\n")

    def test_a_new_name_may_be_that_of_a_variable(self):
        self.add(
            "function &f($n) $n + 1 end\n"
            "function &by_local($n) $x = 10; &f($x) + $n end\n"
            'function &by_parameter($x) [&f($x), $f.call($x), "$f #{$f}".length > 0, (&f 1)] end\n'
            "function &by_block() [1].map do ($x) &f($x) end end\n"
            "function &by_inner() $x = function($n) $n < 1 ? 0 : &x($n - 1) end; &f(&x(2)) end\n"
            "$c = class\n\ton_close do ($call) $x = 'closed'; puts $x end\nend\n"
            "$x = 5\n$c.new\n"
            'puts &by_local(1), &by_parameter(x: 2), &by_block, &by_inner, &f($x), "$x"\n'
        )
        expected = self.output("lib.casp")
        self.code("rename", "f", "x")
        source, output = self.exported()
        self.assertEqual(output, expected)
        self.assertIn("function &x($n)", source)

    def test_an_unknown_name_stays_unknown(self):
        self.add("function &f() 1 end\nfunction &g() $gone end\nputs((catch &g end) != null)\n")
        self.code("rename", "f", "gone")
        result = self.code("export")
        self.assertEqual(sorted(self.hashes(result).values()), sorted(
            row["hash"] for row in self.data("list") if row["kind"] == "function"))
        self.assertEqual(self.output("-", input=result), "true\n")

    def test_two_versions_and_two_files_namesakes_meet(self):
        self.write("a.casp", "function &help() 'a' end\nfunction &get() &help end\n")
        self.write("b.casp", "function &help() 'b' end\n$kind = class\nend\n")
        self.add(
            "$a = %('./a.casp')\n$b = %('./b.casp')\nfunction &help() 'main' end\n"
            "puts $a.get, ($b).help.upper, &help, $b.kind().new.object.isa?($b.kind)\n"
            "if 'ab'.include? $a.help\n\tputs 'in'\nend\n",
            "main.casp",
        )
        self.add("function &help() 'later' end\n", "later.casp")
        source, output = self.exported()
        self.assertEqual(output, "a\nB\nmain\ntrue\nin\n")
        self.assertIn("function &help() 'later' end", source)

    def test_twins_keep_their_parameters_and_identity(self):
        self.add(
            "function &minus($a, $b) $a - $b end\nfunction &less($b, $a) $b - $a end\n"
            "$one = class\n\tinherits 'puck.uno/error'\nend\n"
            "$two = class\n\tinherits 'puck.uno/error'\nend\n"
            "puts &minus(a: 1, b: 3), &less(a: 1, b: 3), $one.new.object.isa?($two)\n"
        )
        self.assertEqual(self.exported()[1], "-2\n2\nfalse\n")
        self.assertEqual(self.code("run", "lib.casp"), "-2\n2\nfalse\n")

    def test_two_files_classes_with_one_name_and_hash_stay_two(self):
        library = "$node = class end\nfunction &make() $node.new end\n"
        for name in "ab":
            self.write(f"{name}.casp", library)
        main = "$a = %('./a.casp')\n$b = %('./b.casp')\n"
        self.add(main + "puts $a.make.object.isa?($b.node), $b.make.object.isa?($b.node)\n")
        for name in "ab":
            self.add(library + "# again\n", f"{name}.casp", "update")
            self.assertEqual(self.code("run", "lib.casp"), "false\ntrue\n")
            self.assertEqual(self.exported()[1], "false\ntrue\n")
        self.code("push", "remote")
        other = self.project("other")
        self.code("pull", "../remote", cwd=other)
        self.assertEqual(self.code("run", "lib.casp", cwd=other), "false\ntrue\n")
        self.code("verify")

    def test_another_files_namesake_does_not_redirect_a_function(self):
        program = "$x = class end\nfunction &make() $x.new end\nputs &make().object.isa?($x)\n"
        self.add(program, "x.casp")
        self.add(program.replace("$x", "$y"), "y.casp")
        self.assertEqual([self.code("run", f"{name}.casp") for name in "xy"], ["true\n"] * 2)

    def test_a_class_keeps_its_name_unless_the_export_has_a_rival(self):
        self.add("$mine = class end\nputs $mine.new\n", "first.casp")
        self.add("$mine = class\n\tfield :x\nend\n", "second.casp")
        self.assertEqual(self.code("export", "first.casp"), self.read("first.casp"))

    def test_a_text_with_two_names_is_written_twice(self):
        self.add(LIBRARY)
        self.code("rename", "odd", "uneven")
        self.add(LIBRARY)
        self.assertIn("function &uneven(", self.exported()[0])

    def test_an_import_by_hash_is_written_out(self):
        self.add(LIBRARY)
        quad = self.names()["quad"][:9]
        self.add(f"$old = %('{quad}')\nputs &old(1), &(%('{quad}'))(2)\n", "main.casp")
        self.assertEqual(self.exported()[1], "4\n8\n")

    def test_a_class_that_uses_a_variable_stays_in_its_program(self):
        self.add("$n = 3\n$c = class\n\tfield :n, default: $n, get: true\nend\nputs $c.new.n\n")
        self.code("rename", "c", "n")
        self.assertEqual(self.exported()[1], "3\n")

    def test_a_file_that_does_work_is_imported_by_hash(self):
        self.write("lib.casp", "$kind = class\nend\nfunction &make() $kind.new end\nputs &make\n")
        main = (
            "puts 'first'\n$lib = %('./lib.casp')\n"
            "function &late() %('./lib.casp').make end\nputs &late.object.isa?($lib.kind)\n"
        )
        self.add(main, "main.casp")
        result = self.caspian("code", "export")
        self.assertIn("needs the codebase to run", result.stderr)
        self.assertEqual(self.output("-", input=result.stdout), self.output("main.casp"))
        self.assertIn("#| function &late()", result.stdout)
        self.assertEqual(self.hashes(result.stdout)["late"], self.names()["late"])

    def test_of_several_programs_one_is_chosen_by_name(self):
        self.add("puts 1\n", "one.casp")
        self.add("puts 2\n", "two.casp")
        self.assertIn("left out the top levels", self.caspian("code", "export").stderr)
        self.assertEqual(self.exported("two.casp"), ("puts 2\n", "2\n"))
