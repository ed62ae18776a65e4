"""`caspian test`."""

import json
import os
from xml.etree import ElementTree

from support import MARK, SAVED_FORMS, ProgramCase

WARNS = "$c = class\nmethod on_close()\nraise 'leak'\nend\nend\n$c.new()\n"


class GoldenCase(ProgramCase):
    def passes(self, source, *flags):
        self.write("a.casp", source)
        self.assertEqual(self.output("test", "--no-cache", *flags, "a.casp"), "1 test: 1 passed\n")

    def fails(self, source, message, *flags):
        self.write("a.casp", source)
        self.assertIn(message, self.output("test", *flags, "a.casp", status=1))


class Comments(GoldenCase):
    def test_output(self):
        self.passes("puts 1 # expect: 1\nputs '' # expect:\nputs '  x #e' #expect:   x #e\n")
        self.fails("puts 1 # expect: 1\nputs 2 # expect: 3\n", "line 2: the output differs")
        self.fails("puts 1, 2 # expect: 1\n", "+ 2")
        self.fails("puts 1 # expect: 1\n# expect:\n", "- \n")

    def test_only_real_comments_count(self):
        self.passes(
            "$a = '# expect: no'\n$b = \"\n# expect: no #{1}\"\n"
            "$c = <<END # expect: yes\n# expect: no\n# CAPTURED HERE\nEND\n"
            "$d = rx(/# expect: no/)\nputs 'yes' # it's said\n__END__\n# expect: no\n"
        )

    def test_errors(self):
        self.passes("puts 1 # expect: 1\nraise 'big boom' # expect error: boom\n")
        self.passes("$x = 'open\n# expect error: never closed\n")
        self.fails("raise 'other' # expect error: boom\n", "but got another")
        self.fails("$x = ) # expect error: boom\n", "but got another")
        self.fails("1 # expect error: boom\n", "but there was none")
        self.fails("puts 1 # expect: 1\nraise 'boom'\n", "unexpected error: boom")
        self.fails("puts 1\nraise 'boom' # expect error: boom\n", "+ 1")

    def test_warnings(self):
        self.passes(WARNS + "# expect warning: leak\n")
        self.fails(WARNS + "# expect warning: other\n", 'a warning with "other", but got')
        self.fails(WARNS + "# expect warning: leak\n" * 2, "but there was none")
        self.fails(WARNS + "# expect status: 0\n", "1 unexpected warning")

    def test_status(self):
        self.passes("exit 7 # expect status: 7\n")
        self.passes("%process.stop(1) # expect status: 75\n")
        self.fails("puts 1 # expect: 1\nexit 7\n", "exit status 7, expected 0")
        self.fails("1 # expect status: seven\n", "takes a number")
        self.assertEqual(self.files(), ["a.casp"])

    def test_a_misspelt_expectation_fails(self):
        self.fails("raise 'x' # expect eror: x\n", "did you mean '# expect error:'?")
        self.passes("puts 1 # expect: 1\n# example: of prose\n# except: this too\n")


class GoldenFiles(GoldenCase):
    def test_input_and_output_as_people_save_them(self):
        source = "%stdin.each_line do($line)\nputs $line\nend\n$x = 1\n" + MARK
        self.write("a.casp", source)
        self.write("a.in", "é\nb\n")
        self.caspian("test", "--update")
        self.assertEqual(self.read("a.out"), "é\nb\n")
        texts = {name: self.read(name) for name in self.files()}
        texts["b.casp"] = "puts 'é' # expect: é\nputs '' # expect:\n"
        for form, save in SAVED_FORMS.items():
            with self.subTest(form):
                for name, text in texts.items():
                    self.write(name, save(text))
                self.assertEqual(self.output("test", "--update"), "2 tests: 2 passed\n")

    def test_the_diff_shows_changes_in_context(self):
        self.write("a.out", "".join(f"{n}\n" for n in [*range(1, 5), "x", *range(6, 19), 20]))
        diff = "@@ line 3|  3|  4|- x|+ 5|  6|  7|@@ line 17|  17|  18|+ 19|  20".split("|")
        self.fails("1.upto(20) do($n)\nputs $n\nend\n", "".join(f"    {row}\n" for row in diff))

    def test_the_diff_of_large_outputs_is_short(self):
        self.write("a.out", "other\n" * 300_000)
        self.write("a.casp", "300000.times do($n)\nputs $n\nend\n")
        report = self.output("test", status=1)
        self.assertLess(report.count("\n"), 60)
        for part in ("- other", "+ 0", "300000 lines expected, 300000 printed"):
            self.assertIn(part, report)

    def test_a_snapshot_differs_by_path(self):
        self.fails("$x = [5]\n" + MARK, "a.snapshot.json is missing; --update writes it")
        self.assertIn("wrote a.snapshot.json", self.output("test", "--update"))
        self.assertNotIn("resume", self.load("a.snapshot.json"))
        self.passes("$x = 0; $x = [5]\n" + MARK)
        self.fails("$x = [1]\n" + MARK, "$x[0]: 1, expected 5")
        self.write("a.snapshot.json", "{")
        self.fails("$x = [1]\n" + MARK, "a.snapshot.json is not a valid snapshot")

    def test_several_marks_are_numbered_and_stale_files_fail(self):
        self.write("a.snapshot.json", "{}")
        self.write("a.casp", f"2.times do\n{MARK}end\n$x = 1\n{MARK}")
        self.caspian("test", "--update")
        self.assertEqual(self.files(), ["a.casp", "a.snapshot.1.json", "a.snapshot.2.json"])
        self.caspian("test")
        self.fails("$x = 1\n", "a.snapshot.2.json is stale")

    def test_a_mark_never_reached_fails(self):
        self.fails(f"if false\n{MARK}end\n", "line 2: this '# CAPTURED HERE' was never", "--update")

    def test_they_hold_no_path_and_pass_from_any_folder(self):
        self.write("t/lib/l.casp", "function &f()\nend\n")
        self.write("t/a.casp", "$l = %('./lib/l.casp')\n" + MARK)
        self.caspian("test", "--update", self.folder / "t")
        self.assertNotIn(self.folder.name, self.read("t/a.snapshot.json"))
        moved = (self.folder / "t").rename(self.folder / "moved")
        self.caspian("test", "moved")
        self.caspian("test", "../a.casp", cwd=moved / "lib")

    def test_update_makes_a_test_only_of_a_named_file(self):
        self.write("a.casp", "puts 1\n")
        self.caspian("test", "--update", ".", status=1)
        self.caspian("test", "--update", "a.casp")
        self.assertEqual(self.read("a.out"), "1\n")

    def test_update_records_no_broken_run_and_rewrites_no_comment(self):
        self.write("a.out", "kept\n")
        self.fails("puts 1\nraise 'boom'\n", "unexpected error", "--update")
        self.assertEqual(self.read("a.out"), "kept\n")
        self.fails("puts 1 # expect: 2\n", "--update does not rewrite", "--update")


class Conditions(GoldenCase):
    def test_the_clock_and_seed_are_fixed(self):
        uuid = self.output("-e", "puts %random.uuid")
        self.passes(f"puts %now # expect: 1700000000\nputs %random.uuid # expect: {uuid}")

    def test_runaways_are_stopped(self):
        self.fails("while true # expect: 1\nend\n", "limit on steps")
        hoard = "$a = []\nwhile true # expect: 1\n$a.push([])\nend\n"
        self.fails(hoard, "limit on memory", "--max-memory", "8M")
        flood = f"while true # expect: 1\ncatch\nputs '{'x' * 1000}'\nend\nend\n"
        self.fails(flood, "printed more than 32 MiB")
        self.passes("while true # expect status: 3\nend\n", "--max-steps", 10)

    def test_permissions_and_paths_from_each_tests_folder(self):
        for name in "abcdef":
            self.write(f"{name}/data.txt", name)
            self.write(f"{name}/t.casp", f"puts %fs.read('data.txt') # expect: {name}\n")
        self.assertIn("0 passed, 6 failed", self.output("test", status=1))
        self.caspian("test", "--allow-fs-read", ".", "--jobs", 4, "--junit", "report.xml")
        self.assertIn("report.xml", self.files())


class Reports(GoldenCase):
    def test_the_order_is_stable_and_each_test_runs_once(self):
        names = [f"t/{folder}/{n:02}.casp" for folder in "ab" for n in range(10)]
        for index, name in enumerate(names):
            self.write(name, f"{(20 - index) * 10000}.times do\nend # expect: never\n")
        self.write("t/library.casp", "raise 'no test'\n")
        self.write("t/.hidden/a.casp", "1 # expect: never\n")
        report = json.loads(self.output("test", "--json", "--jobs", 4, "t", "./t/a", status=1))
        self.assertEqual([test["name"] for test in report["tests"]], names)
        self.assertEqual((report["passed"], report["failed"]), (0, 20))
        self.assertIn("10 tests", self.output("test", "--filter", "t/b", "t", status=1))

    def test_junit_is_well_formed_whatever_is_printed(self):
        self.write("good.casp", "puts 1 # expect: 1\n")
        self.write('<b&d>".casp', 'puts "]]> <&\\u0000\\u001b\\uffff" # expect: x\n')
        self.write(os.fsdecode(b"\xff.casp"), b"'\xff' # expect: x\n")
        self.caspian("test", "--junit", "report.xml", status=1)
        suite = ElementTree.parse(self.folder / "report.xml").find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("3", "2"))
        self.assertEqual(suite[0].get("name"), '<b&d>".casp')
        self.assertIn("+ ]]> <&\\u0000\\u001B\\uFFFF", suite[0].find("failure").text)
        self.assertIn("No space left", self.error("test", "--junit", "/dev/full", status=2))

    def test_finding_no_test_is_an_error(self):
        self.write("library.casp", "puts 1\n")
        self.assertIn("no tests found", self.error("test", ".", status=1))
        self.write("a.casp", "puts 1 # expect: 1\n")
        self.assertIn("holds 'zz'", self.error("test", "--filter", "zz", status=1))
        self.assertIn("cannot read missing", self.error("test", "missing", status=2))
        message = self.error("test", "a.casp", "library.casp", status=0)
        self.assertIn("library.casp has no expectations", message)
