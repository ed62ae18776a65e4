"""Each limit, on both sides. test_deep_data.py has the data that has none."""

import os
import resource
import subprocess
from pathlib import Path

from support import ProgramCase

ENDLESS = "while true\nend\n"
HUGE = 100_000_000_000
# The sanitizer needs several times the memory and the stack, and cannot run in a small address space.
IS_SANITIZED = b"__asan_init" in Path(os.environ["CASPIAN"]).read_bytes()


def limited(kind, size):
    """For `preexec_fn`."""
    return None if IS_SANITIZED else lambda: resource.setrlimit(kind, (size, size))


class Limits(ProgramCase):
    def test_steps(self):
        program = ["-e", "$i = 0\nwhile $i < 100\n$i += 1\nend"]
        self.caspian("--max-steps", 100, *program)
        self.assertIn("step", self.error("--max-steps", 99, *program, status=3))
        self.caspian("--max-steps", 1000, "-e", f"catch\n{ENDLESS}end", status=3)

    def test_memory(self):
        program = ["-e", "$a = []\n200000.times do($i)\n$a.push([$i])\nend"]
        for size in ("256M", "1g", "0.5GiB", "268435456"):
            self.caspian("--max-memory", size, *program)
        self.assertIn("memory", self.error("--max-memory", "2M", *program, status=3))
        self.assertIn("memory", self.error("--max-memory", "1", *program, status=3))

    def test_call_depth(self):
        def descend(depth):
            return ["-e", f"function &f($n)\nif $n > 1\n&f($n - 1)\nend\n1\nend\n&f({depth})"]

        self.caspian("--max-depth", 50, *descend(50))
        self.assertIn("50", self.error("--max-depth", 50, *descend(51), status=1))
        self.caspian(*descend(100_000))
        self.assertLess(self.error(*descend(100_001), status=1).count("\n"), 100)

    def test_source_size(self):
        limit = 64 << 20
        self.assertEqual(self.output(self.write("a.casp", "puts 1 #".ljust(limit, "x"))), "1\n")
        os.truncate(self.folder / "a.casp", limit + 1)
        self.assertIn("limit of 64 MiB", self.error("a.casp", status=2))
        self.assertIn("limit of 64 MiB", self.error("/dev/zero", status=2))

    def test_snapshot_size(self):
        path = self.write("s.json", "")
        for size, cause in ((16 << 30, "not a valid snapshot"), ((16 << 30) + 1, "limit of 16 GiB")):
            os.truncate(path, size)
            self.assertIn(cause, self.error("resume", path, status=2))

    def test_the_default_memory_limit(self):
        grow = "$a = []\n$a[%d] = 1"
        small = limited(resource.RLIMIT_AS, 200 << 20)
        self.assertIn("limit of 4G", self.error("-e", grow % 200_000_000, status=3))
        if small:  # Under the limit, only the system refuses.
            message = self.error("-e", grow % 100_000_000, status=3, preexec_fn=small)
            self.assertIn("the system would give no more", message)

    def test_call_depth_can_be_caught(self):
        code = "function &f()\n&f\nend\n$e = catch\n&f\nend\nputs $e.class_name"
        self.assertEqual(self.output("-e", code), "puck.uno/error/call_depth\n")

    def test_json_nesting(self):
        for start, end in (("[", "]"), ('{"a":', "}")):
            code = f"puts %json.parse('{start}' * %d + '1' + '{end}' * %d).length"
            self.assertEqual(self.output("-e", code.replace("%d", "1000")), "1\n")
            self.assertIn("limit of 1000", self.error("-e", code.replace("%d", "1001"), status=1))

    def test_pattern_size(self):
        code = "puts 'a'.match?('a(?#' + 'x' * %d + ')')"
        self.assertEqual(self.output("-e", code % ((1 << 20) - 5)), "true\n")
        self.assertIn("limit of 1 MiB", self.error("-e", code % ((1 << 20) - 4), status=1))


class BelowTheLimits(ProgramCase):
    def works(self, source, printed, **options):
        """In each command that reads source, with the last statement run from a snapshot."""
        self.write("a.casp", source.replace("\nputs ", "\n# CAPTURED HERE\nputs "))
        self.assertEqual(self.output("run", "a.casp", **options), printed + "\n")
        self.caspian("check", "a.casp", **options)
        self.caspian("hash", "a.casp", **options)
        self.caspian("dump", "--compact", "-o", "s.json", "a.casp", **options)
        self.assertEqual(self.output("resume", "s.json", **options), printed + "\n")

    def test_a_long_literal(self):
        count = 30_000 if IS_SANITIZED else 300_000
        self.works("$n = [" + "1," * count + "].length\nputs $n", str(count))

    def test_many_variables(self):
        count = 7_000 if IS_SANITIZED else 70_000
        lines = "".join(f"$v{n} = {n}\n" for n in range(count))
        self.works(f"begin\n{lines}puts $v1 + $v{count - 1}\nend", str(count))

    def test_a_long_chain(self):
        self.works("$x = 1\n$n = $x" + "+$x" * 49_999 + "\nputs $n", "50000")

    def test_many_named_arguments(self):
        names = [f"p{n}" for n in range(40)]
        head = f"function &f(${', $'.join(names)}, **$rest)\nputs $p0, $p39, $rest\nend\n"
        given = ", ".join(f"{name}: '{name}'" for name in reversed(names))
        self.assertEqual(self.output("-e", f"{head}&f(x: 1, {given})"), 'p0\np39\n{"x":1}\n')
        self.assertIn("two values for $p0", self.error("-e", f"{head}&f(1, {given})", status=1))

    def test_nesting_fits_the_documented_stack(self):
        wrappers = [
            ("[", "]"),
            ("{a: ", "}"),
            ("&f(", ")"),
            ("1 + (", ")"),
            ("!", ""),
            ('"#{', '}"'),
            ("if 1\n", "\nend"),
            ("begin ", " end"),
            ("catch\n", "\nend"),
            ("while false\n", "\nend"),
            ("[1].each do\n", "\nend"),
            ("'' + [1].map do ", " end + 1 == 2 && 3 || 4"),
            ("closure() ", " end"),
        ]
        stack = limited(resource.RLIMIT_STACK, 2 << 20)
        for start, end in wrappers:
            with self.subTest(start):
                nested = lambda n: f"function &f($a) end\n{start * n}1{end * n}\nputs 1"
                self.works(nested(1000), "1", preexec_fn=stack)
                self.assertIn("more than 1000", self.error("-e", nested(1001), status=1))


def hoard(setup, item):
    return f"{setup}\n$all = []\nwhile true\n$all.push({item})\nend"


class Hostile(ProgramCase):
    """Programs that ask for much with few words."""

    TEXT = "$s = 'a/' * 500000\n"
    LONG = "f" * 2000
    FIELDS = "".join(f"field :f{n}, default: 1\n" for n in range(1000))
    HUNGRY = [
        f"'x' * {HUGE}",
        f"$a = []\n$a[{HUGE}] = 1",
        f"'x'.left_justify({HUGE})",
        f"'x'.right_justify({HUGE}, 'éa')",
        f"%random.string({HUGE})",
        f"$a = []\n$a.push($a)\n$a.flatten({HUGE})",
        TEXT + "$s.replace('a', $s)",
        TEXT + "$s.replace(rx(/a/), $s)",
        TEXT + "$a = []\n$a[1000] = 1\n$a.join($s)",
        TEXT + "$s.chars",
        TEXT + "$s.split('/')",
        TEXT + 'while true\n$s = "#{$s}#{$s}"\nend',
        "$a = [1]\nwhile true\n$a = $a + $a\nend",
        "$a = []\n10000.times do\n$a = [$a]\nend\n%json.emit($a, pretty: true)",
        "%json.parse('[' + '[],' * 400000 + '1]')",
        "function &f()\n&f\nend\n&f",
        "%stdin.read",
        "%stdin.read_line",
        hoard("$c = class\nmethod on_close()\nraise 'x' * 100000\nend\nend", "$c.new == 1"),
        hoard(f"function &{LONG}($n)\n$n == 0 ? 1 / 0 : &{LONG}($n - 1)\nend", f"catch\n&{LONG}(30)\nend"),
        hoard("$all_but = [class\nend]", "$all_but[0] = class\ninherits $all_but[0]\nend"),
        hoard(f"$base = class\n{FIELDS}end", "class\ninherits $base\nend"),
    ]
    BUSY = [
        "('a' * 40 + '!').match?(rx(/^(a+)+$/))",
        "(('a' * 60000 + 'b') * 5).match?('[ac]{60001}')",
        "(('a' * 100000 + 'b') * 2).match?('^(a++)b.*?\\\\1\\\\d')",
        "('x' * 500000).chars",
        f"{HUGE}.times do end",
        "$a = []\n$a[30000] = 1\n$a.map do 1 end.sort",
        "$a = []\n$a[30000] = 1\nwhile true\n$a.includes?(2)\nend",
    ]

    def run_hostile(self, code, *flags, status=3):
        """In so small an address space, memory that is not counted runs out."""
        with open("/dev/zero", "rb") as zeros:
            small = limited(resource.RLIMIT_AS, 96 << 20)
            path = self.write("a.casp", code)
            options = {"stdin": zeros, "stdout": subprocess.DEVNULL, "preexec_fn": small}
            return self.error(*flags, path, status=status, **options)

    def test_memory_is_counted_before_it_is_taken(self):
        for code in self.HUNGRY:
            with self.subTest(code[-70:]):
                message = self.run_hostile(code, "--max-memory", "6M", "--max-depth", HUGE)
                self.assertIn("memory limit of 6M", message[-20_000:])

    def test_work_is_counted_as_steps(self):
        for code in self.BUSY:
            with self.subTest(code):
                self.assertIn("limit of 2000 steps", self.run_hostile(code, "--max-steps", 2000))

    def test_shared_parts_are_compared_hashed_and_ordered_once(self):
        code = """
            $a = ['leaf']
            $b = ['leaf']
            60.times do
                $a = [$a, $a]
                $b = [$b, $b]
            end
            puts $a == $b, [$a, $b].unique.length, [$a, $b].sort.length, [$a].index_of($b)
            puts 1 ** 9223372036854775807, '' * 9223372036854775807
        """
        self.assertEqual(self.output("--max-steps", 100, "-e", code), "true\n1\n2\n0\n1\n\n")

    def test_a_huge_name_is_neither_taken_apart_nor_quoted_whole(self):
        for use, cause in {
            "%($s)": "the path is too long",
            "%fs.read($s)": "the path is too long",
            "1.object.isa?('puck.uno/' + $s)": "no built-in class",
            "class\ninherits $s\nend": "no built-in class",
            "function &f() end\n$h = {}\n$h[$s] = 1\n&f(**$h)": "no parameter named",
        }.items():
            with self.subTest(use):
                message = self.run_hostile(self.TEXT + use, status=1)
                self.assertIn(cause, message[:1000])
                self.assertLess(len(message), 1000)
