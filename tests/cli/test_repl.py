"""`caspian repl` with piped input. test_repl_terminal.py has what needs a terminal."""

import json
import signal
from pathlib import Path

from jsonschema import Draft202012Validator
from support import SAVED_FORMS, ProgramCase

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "tests" / "snapshot" / "sessions" / "format1.json"

NOISY = """\
$noisy = class
  field :peer, set: true
  method init(@name)
  end
  method on_close()
    &note(@name)
  end
end
function &note($name)
  puts "closed $name"
end
"""


class ReplCase(ProgramCase):
    def repl(self, text, *flags, status=0):
        return self.caspian("repl", *flags, input=text, status=status)

    def check(self, text, expected, *flags, errors=()):
        """`errors` has a piece of each error's message."""
        result = self.repl(text, *flags)
        self.assertEqual(result.stdout.splitlines(), expected, result.stderr)
        reported = [line for line in result.stderr.splitlines() if "error: " in line]
        self.assertEqual(len(reported), len(errors), result.stderr)
        for line, piece in zip(reported, errors):
            self.assertIn(piece, line)


class InputTest(ReplCase):
    def test_values(self):
        self.check(
            "6 * 7\n'a\"b' + \"\\n\\u001b\"\n[1, 2.5, {a: null, 'b c': :d}]\nnull\n"
            "$x = 1\nputs $x\nprint 'a'; 2\n2.times do end\n"
            "$p = class\n method init(@x)\n end\nend\n$p.new([1])\n$p\n"
            "$a = [1]; $a.push($a); $a\n",
            ["42", r'"a\"b\n\u001B"', '[1, 2.5, {a: null, "b c": "d"}]', "null", "1", "a", "2"]
            + ["<p @x: [1]>", "<class p>", "[1, [...]]"],
        )

    def test_large_values_are_shortened(self):
        text = "'x' * 100000\n$a = []\n100000.times do $a.push(7) end\n$a\n"
        text += "100000.times do $a = [$a] end\n$a\n"
        string, array, nest = self.repl(text).stdout.splitlines()
        self.assertEqual(string, '"' + "x" * 600 + '"... (100000 bytes)')
        self.assertEqual(array, "[" + "7, " * 200 + "... 99800 more]")
        self.assertEqual(nest, "[" * 9 + "..." + "]" * 9)

    def test_inputs_of_several_lines(self):
        self.check(
            "if true\n\n  1\nelse\n 0\nend\n[2,\n3]\n{a:\n4}\n5 +\n1\ntrue &&\n7\n$x =\n8\n$x\n"
            "<<END\n  :quit\n  END\n'a\nb'\n\"#{\n9}\"\n[1].map do($n)\n$n + 9\nend\n"
            "true ?\n11 :\n0\n",
            ["1", "[2, 3]", "{a: 4}", "6", "7", "8", '":quit"', r'"a\nb"', '"9"', "[10]", "11"],
        )

    def test_a_long_input_ends_at_an_indented_line(self):
        self.check("[\n" + "  1,\n" * 20000 + "  2].length\n:quit\n3\n", ["20001"])

    def test_no_part_of_a_block_with_a_syntax_error_runs(self):
        self.check("if false\n 1 = = 2\n puts 'no'\nend\n3\n", ["3"], errors=["<input 1>:2:"])

    def test_an_unfinished_last_input_is_reported(self):
        self.check("1\nwhile true\n", ["1"], errors=["is never closed"])

    def test_input_as_editors_save_it(self):
        for name, encode in SAVED_FORMS.items():
            with self.subTest(name), self.write("in", encode("$a = ['é',\n2]\n$a\n")).open() as file:
                self.assertEqual(self.output("repl", stdin=file), '["é", 2]\n')

    def test_a_word_is_a_string_unless_it_is_a_command(self):
        self.check(":word\n:save == 'save'\n:quit.length\n:quit\n1\n", ['"word"', "true", "4"])
        self.assertIn(":save FILE", self.repl(":help\n").stdout)

    def test_the_program_reads_the_lines_that_follow(self):
        self.check("$a = %stdin.read_line\nsome text\n$a\n", ['"some text"'])

    def test_permissions(self):
        self.write("data/a.txt", "hi")
        self.check("%fs.read('data/a.txt')\n", [], errors=["--allow-fs"])
        self.check("%fs.read('data/a.txt')\n", ['"hi"'], "--allow-fs-read", "data")


class VariablesTest(ReplCase):
    def test_sealed_code_sees_the_latest_definitions(self):
        self.write("lib.casp", "puts 'once'\nfunction &three()\n 3\nend\n")
        self.check(
            "function &f() &g() + $lib.three end\n&f()\n"
            "function &g() 1 end\n$lib = %('./lib.casp')\n&f()\n"
            "function &g() 2 end\n$lib = %('./lib.casp')\n&f()\n"
            "function &make() $c.new.n end\n$c = class\n method n() 6 end\nend\n$old = $c.new\n"
            "$c = class\n method n() 7 end\nend\n[$old.n, &make()]\n",
            ["once", "4", "5", "[6, 7]"],
            errors=["&g is not declared"],
        )

    def test_sealed_code_sees_no_other_variable(self):
        self.check(
            "function &f() $n end\n$n = 1\n&f()\nfunction &g() $n = 2 end\n&g()\n$n\n",
            ["2", "1"],
            errors=["$n cannot be seen here"],
        )

    def test_closures_blocks_and_handles_share_variables(self):
        self.check(
            "$n ||= 1\n$add = closure() $n += 1 end\n&add()\n$n = 10\n&add()\n"
            "if true; $n += 1; $inner = 0; end\n$inner\n$h = $$n\n$h.value = 20\n$n\n"
            "$$n.freeze; 0\n$n = 1\n[5].map($add)\n",
            ["2", "11", "0", "20", "0"],
            errors=["$inner is not declared", "frozen", "map"],
        )

    def test_an_error_keeps_what_was_done(self):
        self.check(
            "$count = 1; $b = (raise 'no'); $c = 3\n$count\n$b\n$c\n$cuont\n",
            ["1"],
            errors=["no", "$b is not declared", "$c is not declared", "did you mean $count?"],
        )

    def test_the_top_level_has_no_block(self):
        self.check('$s = "a#{1}"\n$s\nyield\n$t = "b#{2}"\n$s\n', ['"a1"'] * 2, errors=["no block"])

    def test_objects_close_as_in_a_file(self):
        text = NOISY + (
            "$a = $noisy.new('a')\n$b = $noisy.new('b')\n$a.peer = $b\n$b.peer = $a\n"
            "$a = null\nputs 1\n$b = null; puts 2\n$c = $noisy.new('c')\n$d = $noisy.new('d')\n"
        )
        expected = ["1", "closed a", "closed b", "2", "closed d", "closed c"]
        self.assertEqual(self.output("run", "-", input=text).splitlines(), expected)
        self.check(text, expected)
        self.assertEqual(self.repl(text + "exit 9\n1\n", status=9).stdout.splitlines(), expected)

    def test_showing_a_value_does_not_keep_it(self):
        self.check(NOISY + "$noisy.new('t')\n1\n", ['<noisy @name: "t">', "closed t", "1"])


class LimitsTest(ReplCase):
    def test_the_step_limit_is_for_each_input(self):
        self.check(
            NOISY + "$n = 0\n"
            "begin; $t = $noisy.new('t'); catch(); while true; end; end; ensure; puts 'e'; end\n"
            "begin; 1e9.times do end; ensure; while true; end; end\n"
            "('x' * 10000000).length\n900.times do $n += 1 end\n900.times do $n += 1 end\n$n\n",
            ["closed t", "e", "1800"],
            "--max-steps",
            1000,
            errors=["1000 steps"] * 4,
        )

    def test_a_limit_reached_in_a_handler_ends_the_input(self):
        self.check(
            "$c = class\n method on_close()\n 50.times do end\n end\nend\n"
            "while true; $c.new; end\n"
            "$d = class\n method on_close()\n $d.new\n end\nend\n$d.new; 0\n1\n",
            ["1"],
            "--max-steps",
            1000,
            errors=["1000 steps"] * 3,
        )

    def test_the_memory_limit_leaves_the_session_sound(self):
        for runaway in (
            "$a = []; while true; $a.push(1); end",
            "$a = null; while true; $a = [$a]; end",
            '$a = {}; $i = 0; while true; $k = "k$i"; $a[$k] = $i; $i += 1; end',
            "$a = 'x'; while true; $a += $a; end",
            "$a = function($n) &a($n + 1) + 1 end; &a(0)",
        ):
            with self.subTest(runaway):
                self.check(
                    f"$keep = [42]\n{runaway}\n$a = null\n('y' * 1000000).length\n"
                    ":save s.json\n:load s.json\n$keep\n",
                    ["1000000", "[42]"],
                    "--max-memory",
                    "4M",
                    errors=["memory limit of 4M"],
                )

    def test_signals(self):
        process = self.start("repl")
        process.stdin.write(NOISY + "$a = $noisy.new('a')\n%stderr.puts 'go'; while true; end\n")
        process.stdin.flush()
        self.assertEqual(process.stderr.readline(), "go\n")
        process.send_signal(signal.SIGINT)
        self.assertIn("error: interrupted", process.stderr.readline())
        process.stdin.write("$a\n")
        process.stdin.flush()
        self.assertEqual(process.stdout.readline(), '<noisy @name: "a">\n')
        process.terminate()
        self.assertEqual(process.stdout.read(), "closed a\n")
        self.assertEqual(process.wait(timeout=60), 143)

    def test_lost_output_ends_the_session(self):
        with open("/dev/full", "w", encoding="utf-8") as full:
            error = self.error("repl", input="1\n2\n", stdout=full, status=1)
        self.assertEqual(error.count("No space left"), 1)


class SavingTest(ReplCase):
    STATE = NOISY + (
        "puts 'ran'\n$n = 1\n$add = closure() $n += 1 end\n$a = $noisy.new('a')\n"
        "$list = [$a]\n$error = catch() raise 'kept' end\n"
    )
    USE = "&add()\n$n\n$error.message\n$list[0] == $a\nfunction &note($x) puts $x end\n"
    USED = ["2", "2", '"kept"', "true", "a"]

    def test_a_loaded_session_goes_on_and_runs_nothing_again(self):
        self.check(self.STATE + ":save 'my state.json'\n", ["ran", "closed a"])
        self.check("$gone = 1\n:load my state.json\n$gone\n" + self.USE, self.USED, errors=["$gone"])

    def test_the_kept_sample_loads(self):
        self.check(f":load {SAMPLE}\n" + self.USE, self.USED)

    def test_it_is_a_snapshot(self):
        self.repl(self.STATE + ":save a.json\n:load a.json\n:save same.json\n$n = 5\n:save b.json\n")
        self.assertEqual(self.read("same.json"), self.read("a.json"))
        schema = json.loads((ROOT / "docs" / "snapshot.schema.json").read_text(encoding="utf-8"))
        Draft202012Validator(schema).validate(self.load("a.json"))
        self.caspian("inspect", "--check", "a.json")
        self.assertRegex(self.output("inspect", "a.json"), r"\$n += 1")
        self.assertIn("$n", self.output("diff", "a.json", "b.json", status=1))
        self.assertEqual(self.output("resume", "a.json"), "closed a\n")

    def test_a_failure_keeps_the_session(self):
        self.caspian("dump", "-o", "program.json", "-e", "$n = 2")
        self.write("cut.json", '{"srcs"')
        self.write("main.casp", "1")
        for command, message in (
            (":load none.json", "none.json"),
            (":load cut.json", "cut.json"),
            (":load program.json", "not one from :save"),
            (":save no/folder.json", "there is no folder"),
            (":save main.casp", "not a program"),
            (":save", "needs a file"),
        ):
            with self.subTest(command):
                result = self.repl(f"$n = 1\n{command}\n$n\n")
                self.assertEqual(result.stdout, "1\n")
                self.assertIn(message, result.stderr)

    def test_loading_a_program_runs_it_in_the_session(self):
        self.write("src/lib.casp", "function &one() 1 end")
        self.write("src/main.casp", "$lib = %('./lib.casp')\n$m = $n + $lib.one\n")
        self.check("$n = 1\n:load src/main.casp\n$m\n", ["2"])
