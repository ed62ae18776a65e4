"""`caspian hash`, and the hashes in snapshots."""

import base64
import itertools
import json
import os
import random
import subprocess
from pathlib import Path

from support import SAVED_FORMS, ProgramCase

ROOT = Path(__file__).resolve().parents[2]
FORMAT1 = ROOT / "tests" / "codebase" / "identity" / "format1.casp"

# Each row is one meaning, and no two rows are the same. They are bodies with parameters $a and $b.
MEANINGS = [
    ["$a += 1", "$a = $a.+(1)", "$a++", "$a = ($a + 0x1) # one more"],
    ["$b += 1"],
    ["$a += 1.0"],
    ["$a.n += 1", "$a.n = $a.n + 1"],
    ["$a.m.n += 1"],
    ["$a.m.n = $a.m.n + 1"],
    ["$a ||= 1", "$a || ($a = 1)"],
    ["$a &&= 1"],
    [":a", "'a'", '"a"', '"\\u0061"', "\"#{'a'}\"", "<<E\n a\n E", "documentation 'x'\n:a"],
    ["'é'"],
    ["'e\u0301'"],
    ['"$a"', '"#{$a}"'],
    ["$a"],
    ["$a; null", "$a; documentation 'x'"],
    ["", "null"],
    ["$a and not $b", "$a && !$b"],
    ["unless $a; 1 end", "if !$a; 1 end"],
    ["until $a; 1 end", "while !$a; 1 end"],
    ["begin 1 until $a"],
    ["&a(1)", "&a 1", "$a.call(1)", "1 | &a", "&($a)(1)"],
    ["&a(x: 1)", "&a('x': 1)"],
    ["&a(y: 1)"],
    ["&a({x: 1})", "&a({:x => 1})"],
    ["$a.each do ($x) $x end", "$a.each($y) $y end"],
    ["$a.each dofunc ($x) $x end"],
    ["$a.each do ($x) $b end"],
    ["$x = 1; $y = 2; $x", "$y = 1; $x = 2; $y"],
    ["$x = 1; $y = 2; $y"],
    ["begin $x = 1 end; $x = 2"],
    ["$x = 1; begin $x = 2 end"],
    ["function($x = 1) end", "function($y: {default: 1}) end"],
    ["function($x = 2) end"],
    ["function($x: {class: :number}) end"],
    ["function($x: {optional: true}) end"],
    ["function(*$x) end"],
    ["closure(*$x) end"],
    ["class method m() super end end"],
    ["class method m() super() end end"],
    ["class private method m() super() end end"],
    ["class method m(@x) end end"],
    ["class method m(@y) end end"],
    ["class field :x, getset: true end", "class field 'x', set: true, get: true end"],
    ["class field :x, get: true end"],
    ["instance end", "class end.new"],
    ["@x = self.obj", "%bucket['x'] = %self.object"],
    ["[%argv, %json]", "[%engine.argv, %utils.json]"],
    ["$a.b&.c.d"],
    ["($a.b&.c).d"],
    ["$missing"],
    ["$absent"],
]


def group_text(wiring, names, order):
    calls = [" ".join(f"&{names[to]}();" for to in targets) for targets in wiring]
    return "".join(f"function &{names[at]}() {calls[at]} end\n" for at in order)


class HashTest(ProgramCase):
    def hashes(self, text, *options, **more):
        self.write("main.casp", text)
        return json.loads(self.output("hash", "--json", *options, "main.casp", **more))

    def test_format_1_is_pinned(self):
        pinned = json.loads(FORMAT1.with_suffix(".json").read_text(encoding="utf-8"))
        self.assertEqual(json.loads(self.output("hash", "--json", FORMAT1)), pinned)

    def test_the_bytes_are_as_documented_and_b3sum_agrees(self):
        def canonical(path, name):
            command = [os.environ["CASPIAN"], "hash", "--bytes", name, path]
            return subprocess.run(command, check=True, capture_output=True).stdout

        path = self.write("a.casp", "function &f($n) $n * 2 end")
        tree = "5002 57000000 400001 30012a02 1000 040000000000000002"
        self.assertEqual(canonical(path, "f"), bytes.fromhex(f"01 00000001 00000018 {tree} 00000000"))
        hashes = json.loads(self.output("hash", "--json", FORMAT1))
        for name in hashes.keys() - {"pinned"}:
            b3sum = subprocess.run(
                ["b3sum", "--raw"], input=canonical(FORMAT1, name), check=True, capture_output=True
            )
            digits = base64.b32encode(b3sum.stdout).decode().rstrip("=").lower()
            self.assertEqual(hashes[name], "#" + digits)

    def test_the_manual_shows_real_hashes(self):
        page = (ROOT / "docs" / "hashes.md").read_text(encoding="utf-8")
        source, rest = page.split("$ cat lib.casp\n")[1].split("$ caspian hash --effects lib.casp\n")
        self.write("lib.casp", source)
        self.assertEqual(self.output("hash", "--effects", "lib.casp"), rest.split("```")[0])

    def test_spelling_does_not_count_and_meaning_does(self):
        hashes = self.hashes(
            "".join(
                f"function &f{row}_{column}($a, $b)\n{body}\nend\n"
                for row, bodies in enumerate(MEANINGS)
                for column, body in enumerate(bodies)
            )
        )
        first_with = {}
        for row, bodies in enumerate(MEANINGS):
            for column, body in enumerate(bodies):
                self.assertEqual(hashes[f"f{row}_{column}"], hashes[f"f{row}_0"], body)
            self.assertEqual(first_with.setdefault(hashes[f"f{row}_0"], bodies), bodies)

    def test_however_the_file_is_saved(self):
        main = "$lib = %('./lib.casp')\nfunction &f()\n\t$lib.g\nend\n"
        lib = "function &g()\n\t'é'\nend\n"
        self.write("lib.casp", lib)
        plain = self.hashes(main)
        for name, save in SAVED_FORMS.items():
            self.write("lib.casp", save(lib))
            self.assertEqual(self.hashes(save(main)), plain, name)
        self.assertEqual(json.loads(self.output("hash", "--json", "-", input=main)), plain)

    def test_groups_hash_alike_exactly_when_they_are_wired_alike(self):
        # Every way for three members of one shape to call two members each.
        pairs = list(itertools.product(range(3), repeat=2))
        wirings = list(itertools.product(pairs, repeat=3))
        shuffle = random.Random(1).sample
        text = "".join(
            group_text(wiring, [f"f{n}_{at}" for at in range(3)], shuffle(range(3), 3))
            for n, wiring in enumerate(wirings)
        )
        hashes = self.hashes(text)

        def walk(wiring, start):
            order = [start]
            for member in order:
                order += [to for to in dict.fromkeys(wiring[member]) if to not in order]
            return tuple(tuple(order.index(to) for to in wiring[member]) for member in order)

        found = {
            (walk(wiring, at), hashes[f"f{n}_{at}"])
            for n, wiring in enumerate(wirings)
            if all(len(walk(wiring, start)) == 3 for start in range(3))
            for at in range(3)
        }
        self.assertGreater(len(found), 100)
        self.assertEqual(len({shape for shape, _ in found}), len(found))
        self.assertEqual(len({digest for _, digest in found}), len(found))

    def test_classes_join_groups(self):
        a = "$a = class method m() &make end end\n"
        rest = "$b = class inherits $a end\n"
        make = "function &make() $b.new end\n"
        plain = self.hashes(a + rest + make)
        self.assertEqual(self.hashes(make + a + rest), plain)
        edited = self.hashes(a + rest + make.replace("new", "new(1)"))
        self.assertFalse(set(plain.values()) & set(edited.values()))

    def test_a_class_depends_on_the_variables_that_it_captures(self):
        for member in ("inherits $x", "field :a, default: $x", "on_close do $x end"):
            text = f"$x = 1\n$y = 1\n$c = class {member} end\nfunction &f() 1 end\n"
            plain = self.hashes(text)
            self.assertEqual(self.hashes(text.replace("$x", "$z")), plain)
            for other in (text + "$x = 2", text.replace("$x end", "$y end")):
                edited = self.hashes(other)
                self.assertNotEqual(edited["c"], plain["c"], other)
                self.assertEqual(edited["f"], plain["f"])

    def test_an_import_depends_on_what_is_taken_from_it(self):
        main = """$lib = %('./sub/lib.casp')
            function &one() $lib.f(1) end
            function &nested() $lib.inner.k.new end
            function &inline() %('./sub/lib.casp').f(1) end
            function &local() $l = %('./sub/lib.casp'); $l.f(1) end
            function &whole() [$lib] end
            function &given() $l = %('./sub/lib.casp') end"""
        lib = "$inner = %('./inner.casp')\nfunction &f($a) 1 end\nfunction &g() 2 end\n"

        def hashes(main=main, lib=lib, inner="$k = class end"):
            self.write("sub/lib.casp", lib)
            self.write("sub/inner.casp", inner)
            return self.hashes(main)

        def changed(**edit):
            return {name for name, digest in hashes(**edit).items() if digest != plain[name]}

        plain = hashes()
        module = {"lib", "whole", "given"}
        loaders = {"inline", "local"}
        self.assertEqual(changed(lib=lib.replace("2", "3")), module)
        self.assertEqual(changed(lib=lib.replace("1", "3")), module | loaders | {"one"})
        self.assertEqual(changed(lib=lib + "puts 1"), module | loaders)
        self.assertEqual(changed(inner="$k = class field :a end"), module | {"nested"})
        self.assertEqual(changed(main=main.replace(".f", ".h"), lib=lib.replace("&f", "&h")), module)
        self.assertEqual(changed(lib=lib.replace("&f", "&h")), module | loaders | {"one"})

        local = self.hashes("function &f($x) 1 end function &one() &f(1) end")
        self.assertEqual(local["one"], plain["one"])
        self.assertEqual(self.hashes(f"$f = %('{local['f']}') function &one() &f(1) end"), local)

    def test_effects(self):
        self.write("lib.casp", "%stderr.puts 1\nfunction &g() %env['A'] end")
        rows = self.hashes(
            """$lib = %('./lib.casp')
            function &pure() %json.emit(1) end
            function &a() puts &b end
            function &b() &a + %now + $lib.g end
            function &loads() %('./lib.casp') end
            function &computed($p) %($p) end
            $c = class field :x, default: %random.uuid; method m() exit %argv end end""",
            "--effects",
        )
        self.assertEqual(
            {name: " ".join(row["effects"]) for name, row in rows.items()},
            {
                "lib": "env stderr",
                "pure": "",
                "a": "env now stdout",
                "b": "env now stdout",
                "loads": "env stderr",
                "computed": "import",
                "c": "argv process random",
            },
        )

    def test_an_unavailable_import_costs_only_what_needs_it(self):
        self.write("broken.casp", "\n$a = )")
        self.write("round.casp", "\n$main = %('./main.casp')")
        os.mkfifo(self.folder / "pipe")
        for path, problem in {
            "none.casp": "main.casp:1:8: cannot import none.casp: No such file",
            "broken.casp": "main.casp:1:8: cannot import broken.casp: line 2, column 6: ",
            "pipe": "main.casp:1:8: cannot import pipe: it is not a regular file",
            "#a1": "main.casp:1:8: cannot import #a1: a hash is",
            "round.casp": "import cycle: round.casp -> main.casp -> round.casp",
        }.items():
            text = f"$lib = %('{path}')\nfunction &f() $lib end\nfunction &g() end"
            self.assertEqual(list(self.hashes(text, status=1)), ["g"])
            self.assertIn(problem, self.error("hash", "main.casp", status=1))

    def test_a_cycle_through_a_function_is_a_group(self):
        self.write("lib.casp", "$main = %('./main.casp')\nfunction &g() $main.f end")
        hashes = self.hashes("function &f() %('./lib.casp').g end")
        other = json.loads(self.output("hash", "--json", "lib.casp"))
        self.assertEqual(len({hashes["f"], other["g"], other["main"]}), 3)

    def test_wrong_input(self):
        self.write("a.casp", "function &total() end")
        self.assertIn("did you mean `total`", self.error("hash", "--bytes", "totl", "a.casp", status=2))
        self.assertIn("none.casp", self.error("hash", "none.casp", status=2))
        self.assertIn("<stdin>:1:", self.error("hash", "-", input="function &f(", status=1))
        self.assertEqual(self.hashes(""), {})

    def test_long_and_deep_code(self):
        size = 10_000
        chain = "".join(f"function &f{n}() &f{n + 1} end\n" for n in range(size))
        self.assertEqual(len(set(self.hashes(chain + f"function &f{size}() end").values())), size + 1)
        self.assertEqual(len(set(self.hashes(chain + f"function &f{size}() &f0 end").values())), 1)
        ring = self.hashes(chain + f"function &f{size}() &f0(1) end")
        self.assertEqual(len(set(ring.values())), size + 1)
        deep = "function() " * 990 + "end " * 990
        self.assertEqual(len(self.hashes(f"$f = {deep}\nfunction &g() 1{' + 1' * 50_000} end")), 2)

    def test_snapshots_record_the_hashes_of_their_own_sources(self):
        self.write("lib.casp", "function &g() 1 end")
        self.write("later.casp", "function &h() 2 end")
        hashes = self.hashes(
            "$lib = %('./lib.casp')\nfunction &f() $lib.g end\n%process.stop\n"
            "$later = %('./later.casp')\nputs &f\n%process.stop\n"
        )

        def recorded(name):
            sources = self.load(name)["resume"]["sources"]
            return [{row["name"]: row["hash"] for row in source["hashes"]} for source in sources]

        self.caspian("run", "--checkpoint", "s.json", "main.casp", status=75)
        lib = json.loads(self.output("hash", "--json", "lib.casp"))
        self.assertEqual(recorded("s.json"), [{"lib": hashes["lib"], "f": hashes["f"]}, lib])

        self.write("lib.casp", "function &g() 'edited' end")
        self.write("s.json", self.read("s.json").replace(hashes["f"], hashes["lib"]))
        self.assertEqual(self.output("resume", "--checkpoint", "t.json", "s.json", status=75), "1\n")
        self.assertEqual(recorded("t.json")[0], hashes)
