"""`caspian cache`, and which tests `caspian test` skips."""

import json
import os
import random
import shutil
from pathlib import Path
from xml.etree import ElementTree

from support import MARK, SAVED_FORMS, ProgramCase, file_size_limit

LIB = """function &leaf($n)
  $twice = $n * 2
  return $twice
end
function &branch($n)
  return &leaf($n) + 1
end
function &other()
  return 7
end
"""
IMPORT = "$lib = %('./lib.casp')\n"


class CacheCase(ProgramCase):
    def run_tests(self, *flags, status=0, **options):
        return json.loads(self.output("test", "--json", *flags, status=status, **options))

    def ran(self, *flags, status=0, **options):
        """The stems of the tests that were not skipped."""
        tests = self.run_tests(*flags, status=status, **options)["tests"]
        return [Path(test["name"]).stem for test in tests if not test["skipped"]]

    def settle(self, *flags, **files):
        for name, text in files.items():
            self.write(f"{name}.casp", text)
        self.assertNotEqual(self.ran(*flags), [])
        self.assertEqual(self.ran(*flags), [])

    def edit(self, name, old, new):
        self.assertIn(old, self.read(name))
        self.write(name, self.read(name).replace(old, new))

    def settle_project(self):
        self.settle(
            lib=LIB,
            a=IMPORT + "puts $lib.branch(2) # expect: 5\n",
            b=IMPORT + "puts $lib.other # expect: 7\n",
        )

    def stats(self):
        return self.report("cache", "stats")

    def entries(self):
        return sorted(self.cache.glob("*/*"))


class Skipping(CacheCase):
    def test_every_report_counts_what_was_skipped(self):
        self.settle_project()
        self.write("c.casp", "puts 1 # expect: 2\n")
        summary = self.output("test", "--junit", "out.xml", status=1).splitlines()[-1]
        self.assertEqual(summary, "3 tests: 2 passed (2 skipped as unchanged), 1 failed")
        suite = ElementTree.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual((suite.get("skipped"), len(suite.findall("*/skipped"))), ("2", 2))
        report = self.run_tests(status=1)
        self.assertEqual([report[key] for key in ("passed", "failed", "skipped")], [2, 1, 2])

    def test_no_cache_and_update_neither_read_nor_write(self):
        self.settle_project()
        before = self.entries()
        self.edit("lib.casp", "return 7", "return 7 # seven")
        for flag in ("--no-cache", "--update"):
            self.assertEqual(self.ran(flag), ["a", "b"])
        self.assertEqual(self.entries(), before)

    def test_cosmetic_edits_rerun_nothing(self):
        self.settle_project()
        self.edit("lib.casp", "function &leaf", "# Doubles.\n\nfunction &new() %fs end\nfunction &leaf")
        self.edit("lib.casp", "$twice", "$doubled")
        self.edit("lib.casp", "$n * 2", "$n.*(2)")
        self.edit("lib.casp", "$n", "$number")
        self.edit("a.casp", "puts", "# A note.\n\n  puts")
        self.assertEqual(self.ran(), [])
        for encode in SAVED_FORMS.values():
            self.write("lib.casp", encode(LIB))
            self.assertEqual(self.ran(), [])

    def test_a_changed_leaf_reruns_what_reaches_it(self):
        self.settle(
            lib=LIB,
            outer=IMPORT + "function &f()\n$own = %('./lib.casp')\n$own.other\nend\n",
            direct=IMPORT + "puts $lib.branch(2) # expect: 5\n",
            nested="$o = %('./outer.casp')\nputs $o.lib.leaf(1) # expect: 2\n",
            as_value=IMPORT + "puts [$lib][0].other # expect: 7\n",
            apart="$o = %('./outer.casp')\nputs $o.f + $o.lib.other # expect: 14\n",
        )
        self.edit("lib.casp", "$n * 2", "$n + $n")
        self.assertEqual(self.ran(), ["as_value", "direct", "nested"])
        self.assertEqual(self.stats()["files"]["entries"], 7)

    def test_edits_that_a_program_can_see(self):
        fails = "function &f($x)\n$y = null\n$y.go\nend\n"
        closes = "$c = class\nmethod on_close()\nraise 'x'\nend\nend\n"
        caught = "$e = catch\n$lib.f(1)\nend\n"
        cases = [
            (LIB, "puts $lib.leaf(n: 1) # expect: 2", "$n", "$m"),
            (LIB, "puts $lib.leaf(**{n: 1}) # expect: 2", "$n", "$m"),
            (LIB, "puts $lib.other # expect: 7", "&leaf($n) + 1", "&leaf($n) +"),
            (LIB, "puts $lib.other # expect: 7", "function &leaf", "puts 0\nfunction &leaf"),
            (LIB, "puts $lib.other # expect: 7", "7\nend", "7\nend\n$other = 1"),
            (LIB, "puts $lib.to_string # expect: <module lib.casp>", "other", "to_string"),
            (LIB, "$lib.othr # expect error: other", "other", "othe"),
            (fails, "$lib.f(1) # expect error: $y is null", "$y", "$z"),
            (fails, caught + "puts $e.message.include?('$y') # expect: true", "$y", "$z"),
            (fails, caught + "puts $e.stack[0]['line'] # expect: 3", "func", "# note\nfunc"),
            (closes, "$lib.c.new() # expect warning: lib.casp:3", "$c", "# note\n$c"),
            ("function &f()\n$g = closure() end\nend", "puts $lib.f # expect: <closure g>", "$g", "$h"),
            ("$x = (", "# expect error: lib.casp:1", "$x", "\n$x"),
            (
                "function &f() 1 end\nfunction &g() &f end\n&g\n",
                "# expect status: 0",
                "function &f() 1 end\nfunction &g() &f end\n&g\n",
                "function &g() &f end\n&g\nfunction &f() 1 end\n",
            ),
        ]
        for lib, test, old, new in cases:
            with self.subTest(test=test, new=new):
                shutil.rmtree(self.cache, ignore_errors=True)
                self.settle(lib=lib, a=IMPORT + test + "\n")
                self.edit("lib.casp", old, new)
                self.assertEqual(self.ran(status=1), ["a"])

    def test_an_edit_of_an_interface_reruns_what_loads_it(self):
        text = "'interface i { leaf: func(n: s32) -> s32 }'"
        expecting = IMPORT.replace("')", f"', expects: {text})")
        self.settle(
            lib=f"exports {text}\n{LIB}",
            a=IMPORT + "puts $lib.leaf(200) # expect: 400\n",
            b=expecting + "puts $lib.other # expect: 7\n",
            c=f"function &f()\n{expecting}7\nend\nputs &f() # expect: 7\n",
            d="puts 1 # expect: 1\n",
        )
        for name, old, new, reached in (
            ("lib", "-> s32", "-> u8", ["a", "b", "c"]),
            ("lib", "&leaf($n)\n", "&leaf($n, $more)\n", ["a", "b", "c"]),
            ("b", "-> s32", "-> u8", ["b"]),
            ("c", "-> s32", "-> u8", ["c"]),
        ):
            self.edit(f"{name}.casp", old, new)
            self.assertEqual(self.ran(status=1), reached)
            self.edit(f"{name}.casp", new, old)
            self.assertEqual(self.ran(), [])

    def test_expectations_inputs_and_golden_files_count(self):
        self.write("a.in", "x\n")
        self.write("a.out", "x\n")
        self.write("b.casp", "$kept = 1\n" + MARK + "$kept = 2\n")
        self.caspian("test", "--update")
        self.settle(a="print %stdin.read\n", c="puts 1 # expect: 1\n")
        edits = [
            ("a.in", "x", "y"),
            ("a.out", "x", "y"),
            ("b.snapshot.json", "kept", "lost"),
            ("b.casp", "kept", "lost"),
            ("b.casp", MARK + "$kept = 2\n", "$kept = 2\n" + MARK),
            ("c.casp", "expect: 1", "expect: 2"),
        ]
        for name, old, new in edits:
            with self.subTest(name=name, new=new):
                self.edit(name, old, new)
                self.assertEqual(self.ran(status=1), [name[0]])
                self.edit(name, new, old)
        self.edit("b.casp", "$kept = 1", "$kept = 1 # the first")
        self.assertEqual(self.ran(), [])
        self.write("c.snapshot.json", "{}")
        self.assertEqual(self.ran(status=1), ["c"])

    def test_flags_count(self):
        self.settle_project()
        self.assertEqual(self.ran("--max-depth", 1, status=1), ["a", "b"])
        self.settle("--max-memory", "300K")
        self.write("lib.casp", LIB + "".join(f"function &f{n}() end\n" for n in range(6000)))
        self.assertEqual(self.ran(), [])
        self.assertEqual(self.ran("--max-memory", "300K", status=1), ["a", "b"])

    def test_outside_effects_always_run(self):
        self.write("lib.casp", LIB)
        reached = ["%fs", "%env", "%now", "%('./li' + 'b.casp')", "%('#abcd')", "%('./no.casp')"]
        for index, code in enumerate(reached):
            source = f"function &f() {code} end\ncatch &f end\nputs 1 # expect: 1\n"
            self.write(f"t{index}.casp", source)
        self.assertEqual([len(self.ran()), len(self.ran())], [len(reached)] * 2)

    def test_a_link_that_leaves_the_folder_counts(self):
        self.write("t/real.casp", LIB)
        self.write("real.casp", LIB)
        link = self.folder / "t/lib.casp"
        link.symlink_to("real.casp")
        self.settle(**{"t/a": IMPORT + "puts $lib.other # expect: 7\n"})
        link.unlink()
        link.symlink_to("../real.casp")
        self.assertEqual(self.ran(status=1), ["a"])

    def test_random_edits_give_the_verdicts_of_a_full_run(self):
        chance = random.Random(7)
        callees = [chance.sample(range(n), min(n, 1)) for n in range(12)]
        values = [0] * 12

        def save():
            lines = [
                "# note\n" * chance.randrange(2)
                + f"function &f{n}() {values[n]}{''.join(f' + &f{c}' for c in callees[n])} end\n"
                for n in range(12)
            ]
            chance.shuffle(lines)
            self.write("lib.casp", "".join(lines))

        def reaches(start, leaf):
            return start == leaf or any(reaches(callee, leaf) for callee in callees[start])

        save()
        self.settle(**{f"t{n:02}": f"{IMPORT}puts $lib.f{n} # expect: 0\n" for n in range(12)})
        for leaf in chance.sample(range(12), 6):
            values[leaf] = 1
            save()
            wanted = [f"t{n:02}" for n in range(12) if reaches(n, leaf)]
            self.assertEqual(self.ran(status=1), wanted)
            self.assertEqual(self.run_tests("--no-cache", status=1)["failed"], len(wanted))
            values[leaf] = 0


class Storage(CacheCase):
    def test_stats_and_clean(self):
        self.assertEqual(self.stats()["files"], {"entries": 0, "bytes": 0})
        self.assertFalse(self.cache.exists())
        self.settle_project()
        self.assertIn("tests    2 entries, 8 KiB\n", self.output("cache", "stats"))
        (self.cache / "files/notes.txt").write_text("mine")
        self.assertEqual(self.report("cache", "clean")["removed"]["entries"], 5)
        self.assertEqual([path.name for path in self.entries()], ["notes.txt"])
        self.assertEqual(self.ran(), ["a", "b"])
        self.assertIn("did you mean 'stats'", self.error("cache", "stat", status=2))

    def test_home_is_the_fallback(self):
        home = {"HOME": str(self.folder), "XDG_CACHE_HOME": "relative"}
        self.assertIn(f"{self.folder}/.cache/caspian\n", self.output("cache", "stats", env=home))
        self.assertIn("XDG_CACHE_HOME", self.error("cache", "stats", env={}, status=2))
        self.write("a.casp", "puts 1 # expect: 1\n")
        self.assertEqual([self.ran(env={}), self.ran(env={})], [["a"], ["a"]])

    def test_damaged_entries_are_made_again(self):
        self.settle_project()
        damages = [
            lambda data: b"",
            lambda data: data[:-1],
            lambda data: data[:90] + bytes([data[90] ^ 1]) + data[91:],
        ]
        for damage in damages:
            for path in self.entries():
                path.write_bytes(damage(path.read_bytes()))
            self.assertEqual(self.stats()["stale"]["entries"], 5)
            self.settle()
            self.assertEqual(self.stats()["stale"]["entries"], 0)

    def test_an_entry_under_another_name_is_not_used(self):
        self.settle_project()
        for shelf in ("files", "tests"):
            first, second, *_ = sorted((self.cache / shelf).iterdir())
            shutil.copy(first, second)
        self.assertEqual(self.stats()["stale"]["entries"], 2)
        self.assertEqual(len(self.ran()), 1)

    def test_another_build_uses_nothing(self):
        self.settle_project()
        program = bytearray(Path(os.environ["CASPIAN"]).read_bytes())
        program[program.index(b"\3\0\0\0GNU\0") + 8] ^= 1
        self.write("rebuilt", bytes(program)).chmod(0o755)
        os.environ["CASPIAN"] = str(self.folder / "rebuilt")
        self.assertEqual(self.stats()["stale"]["entries"], 5)
        self.assertEqual(self.ran(), ["a", "b"])

    def test_a_cache_that_cannot_be_written_is_silent(self):
        self.write("a.casp", "puts 1 # expect: 1\n")
        full = self.caspian("test", preexec_fn=file_size_limit(10))
        self.assertEqual(self.entries(), [])
        shutil.rmtree(self.cache)
        self.cache.write_text("a file in its place")
        for result in (full, self.caspian("test"), self.caspian("test")):
            self.assertEqual((result.stdout, result.stderr), ("1 test: 1 passed\n", ""))

    def test_the_oldest_entries_make_room(self):
        self.settle_project()
        old = self.cache / "files" / ("a" * 52)
        with old.open("wb") as file:
            file.truncate(self.stats()["limit"])
        os.utime(old, (0, 0))
        (self.cache / "growth").write_text("." * 4096)
        self.settle(c="puts 1 # expect: 1\n")
        self.assertFalse(old.exists())
        self.assertEqual(len(self.entries()), 7)

    def test_runs_at_once(self):
        self.write("lib.casp", LIB)
        for n in range(20):
            self.write(f"t{n}.casp", f"{IMPORT}puts $lib.leaf({n}) # expect: {2 * n}\n")
        commands = [("test",), ("test",), ("cache", "clean"), ("test",)]
        for process in [self.start(*command) for command in commands]:
            self.assertEqual((process.communicate(timeout=60)[1], process.returncode), ("", 0))
        self.assertEqual(self.stats()["stale"]["entries"], 0)
