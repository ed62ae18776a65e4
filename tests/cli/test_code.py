"""`caspian code`: names, versions, updates and upkeep."""

import re
import shutil
import sqlite3
import time
from contextlib import closing

from codebase_support import FORMAT1, LIBRARY, CodebaseCase
from support import SAVED_FORMS, file_size_limit

TRIPLED = LIBRARY.replace("$n * 2", "$n * 3")


def chain(count, stem="f"):
    lines = [f"function &{stem}0() '{stem}'.length end"]
    lines += [f"function &{stem}{n}() &{stem}{n - 1} + 1 end" for n in range(1, count)]
    return "\n".join(lines) + "\n"


class NamesTest(CodebaseCase):
    def test_every_subcommand_has_an_example_and_json(self):
        commands = re.findall(r"^  ([a-z-]+)  +[A-Z]", self.code("--help"), re.MULTILINE)
        self.assertEqual(len(commands), 18)
        for command in commands:
            text = self.code(command, "--help")
            self.assertIn(f"\n  caspian code {command}", text)
            self.assertIn("--json", text)
        self.assertIn("did you mean 'verify'", self.error("code", "verfy", status=2))

    def test_add_stores_the_hashes_of_caspian_hash(self):
        self.assertEqual({row["change"] for row in self.add(LIBRARY)}, {"added"})
        self.assertEqual(self.names(), self.hashes(LIBRARY))
        for form, encode in SAVED_FORMS.items():
            with self.subTest(form):
                self.assertEqual({row["change"] for row in self.add(encode(LIBRARY))}, {"unchanged"})

    def test_it_is_found_from_a_subfolder_and_missed_clearly(self):
        deep = self.write("a/b/lib.casp", LIBRARY).parent
        self.code("add", "lib.casp", cwd=deep)
        self.assertEqual(self.data("find", "QUA")[0]["file"], "a/b/lib.casp")
        shutil.rmtree(self.folder / ".caspian")
        self.assertIn("caspian code init", self.error("code", "list", status=2))

    def test_a_bad_file_stores_nothing(self):
        self.write("good.casp", LIBRARY)
        for source, message in [
            ("function &f(\n", "bad.casp:1:"),
            ("$a = %('./none.casp')\n", "bad.casp:1:6: cannot import none.casp"),
            (f"$a = %('#{'a' * 52}')\n", "no hash that starts with"),
        ]:
            self.write("bad.casp", source)
            self.assertIn(message, self.error("code", "add", "good.casp", "bad.casp", status=1))
            self.assert_empty(self.folder)

    def test_imports_stay_in_the_project_and_the_given_folders(self):
        inner = self.project("inner")
        self.write("outer/secret.casp", "function &secret() 7 end")
        (inner / "link.casp").symlink_to("../outer/secret.casp")
        for path in ("../outer/secret.casp", "./link.casp", self.folder / "outer/secret.casp"):
            self.write("inner/main.casp", f"$s = %('{path}')\nputs $s.secret")
            error = self.error("code", "add", "main.casp", cwd=inner, status=1)
            self.assertRegex(error, "main.casp:1:6: cannot import .*: it leads outside the project")
            self.assert_empty(inner)
        self.code("add", "main.casp", "../outer/secret.casp", cwd=inner)
        self.assertEqual(self.code("run", "main.casp", cwd=inner), "7\n")

    def test_a_fault_has_its_line_in_a_file_that_uses_the_codebases_names(self):
        self.add(LIBRARY)
        self.write("uses.casp", "puts &twice(&quad(1))\n%('./missing.casp')\n")
        self.assertIn("uses.casp:2:1: cannot", self.error("code", "add", "uses.casp", status=1))

    def test_names_and_prefixes_are_accepted(self):
        self.add(LIBRARY + chain(40))
        full = self.names()["twice"]
        for word in ("twice", "$twice", "&twice", full, full[:8], full[1:8], full[:8].upper()):
            self.assertEqual(self.data("view", word)["hash"], full)
        self.assertIn("did you mean `twice`", self.error("code", "view", "twcie", status=2))
        starts = [value[:2] for value in self.names().values()]
        shared = next(start for start in starts if starts.count(start) > 1)
        self.assertIn("ambiguous", self.error("code", "view", shared, status=2))
        self.assertEqual(self.code("find", "nothing", status=1), "")

    def test_names_beyond_ascii_are_found_in_any_case_and_line_up(self):
        self.add("function &größe() 1 end function &other() 2 end")
        for word in ("GRÖ", "grösse"):
            self.assertEqual([row["name"] for row in self.data("find", word)], ["größe"])
        self.assertEqual([line.index("function") for line in self.code("list").splitlines()], [20] * 2)

    def test_a_program_is_found_by_its_path_from_any_folder(self):
        self.add("puts 1", "sub/main.casp")
        for path in ("main.casp", "./main.casp", "sub/main.casp"):
            self.assertEqual(self.code("run", path, cwd=self.folder / "sub"), "1\n")

    def test_rename_changes_no_hash(self):
        self.add(LIBRARY)
        before = self.names()
        self.code("rename", "twice", "double")
        before["double"] = before.pop("twice")
        self.assertEqual(self.names(), before)
        self.assertEqual(self.code("view", "quad"), "function &quad($n) &double(&double($n)) end\n")
        self.assertIn("# Doubles a number.\nfunction &double", self.code("view", "double"))
        actions = [row["action"] for row in self.data("history", "double")]
        self.assertEqual(actions, ["added", "renamed from twice"])
        self.assertIn("renamed to double", self.error("code", "view", "twice", status=2))
        self.assertIn("already names", self.error("code", "rename", "odd", "even", status=1))
        self.assertIn("cannot be the name", self.error("code", "rename", "odd", "a'; b", status=2))

    def test_dependencies_both_ways(self):
        self.add(LIBRARY)
        names = lambda *args: [row["name"] for row in self.data(*args)]
        self.assertEqual(names("deps", "odd"), ["even", "twice"])
        self.assertEqual(names("deps", "--transitive", "even"), ["odd", "twice"])
        self.assertEqual(names("dependents", "twice"), ["odd", "quad"])
        self.assertEqual(names("dependents", "--transitive", "twice"), ["even", "odd", "quad"])

    def test_run(self):
        self.add(LIBRARY + "function &both($a, $b) [$a, $b] end\nputs &quad(%argv.length)\n")
        self.assertEqual(self.code("run", "quad", "-3"), "-12\n")
        self.assertEqual(self.code("run", "both", "word", "[1]"), '["word",[1]]\n')
        self.assertEqual(self.code("run", "--json", "alone"), '"alone"\n')
        self.assertEqual(self.code("run", "lib.casp", "a", "b"), "8\n")

    def test_diff_shows_meaning(self):
        self.add(LIBRARY)
        old = self.names()
        self.add(TRIPLED)
        self.assertRegex(self.code("diff", "twice", status=1), r"- .*2\n.*\+ .*3\n")
        (change,) = self.data("diff", old["alone"], "twice", status=1)["changes"][:1]
        self.assertTrue(change["after"])
        kinds = {row["kind"] for row in self.data("diff", old["quad"], "quad", status=1)["changes"]}
        self.assertEqual(kinds, {"dependency"})
        self.assertEqual(self.code("diff", old["alone"], "alone"), "")


class UpdateTest(CodebaseCase):
    NEW_TWICE = "function &twice($n) $n * 3 end\n"

    def test_it_reaches_every_dependent_and_recursion_groups(self):
        self.add(LIBRARY)
        changes = self.add(self.NEW_TWICE, "new.casp", "update")
        carried = {row["name"] for row in changes if row["change"] == "carried"}
        self.assertEqual(carried, {"quad", "even", "odd"})
        self.assertEqual(self.names(), self.hashes(TRIPLED))
        self.assertEqual(self.code("run", "quad", "1"), "9\n")
        self.code("verify")

    def test_add_leaves_dependents_until_they_are_updated(self):
        self.add(LIBRARY)
        old = self.names()["twice"]
        self.write("new.casp", self.NEW_TWICE)
        self.assertIn("caspian code update twice", self.caspian("code", "add", "new.casp").stderr)
        self.assertEqual(self.code("run", "quad", "1"), "4\n")
        self.code("update", "twice")
        self.assertEqual(self.names(), self.hashes(TRIPLED))
        self.code("update", "twice", old[:9])
        self.assertEqual(self.names(), self.hashes(LIBRARY))

    def test_one_member_of_a_group_can_change_or_leave(self):
        self.add(LIBRARY)
        old = re.search(r"function &even.*\n", LIBRARY)[0]
        for new in (old.replace("$n == 0", "$n < 1"), "function &even($n) $n % 2 == 0 end\n"):
            self.add(new, "even.casp", "update")
            self.assertEqual(self.names(), self.hashes(LIBRARY.replace(old, new)))
        self.code("verify")

    def test_it_leaves_other_files_namesakes_twins_and_pins(self):
        self.add("function &help() 1 end function &same() 1 end\n" "function &a() &help end "
                 "function &c() &same + 0 end", "a.casp")
        pin = self.names()["help"]
        self.add(f"function &help() 2 end function &b() &help + &(%('{pin}')) end", "b.casp")
        self.add("function &help() 10 end", "a.casp", "update")
        results = [self.code("run", name) for name in "abc"]
        self.assertEqual(results, ["10\n", "3\n", "1\n"])

    def test_an_imported_files_namesake_is_updated_alone(self):
        main = "$a = %('./a.casp')\n$b = %('./b.casp')\nputs [$a.help, $b.help]\n"
        for first, second in ((1, 2), (3, 3)):
            self.write("a.casp", f"function &help() {first} end")
            self.write("b.casp", f"function &help() {second} end")
            self.add(main, "main.casp")
            self.add("function &help() 20 end", "b.casp", "update")
            self.assertEqual(self.code("run", "main.casp"), f"[{first},20]\n")
            self.add("function &help() 10 end", "a.casp", "update")
            self.assertEqual(self.code("run", "main.casp"), "[10,20]\n")

    def test_the_name_of_an_import_follows_its_file(self):
        self.write("lib.casp", LIBRARY)
        main = "$lib = %('./lib.casp')\nputs $lib.twice(2)\n"
        self.add(main, "main.casp")
        self.add(LIBRARY + "function &more() end", command="update")
        self.assertEqual(self.names()["lib"], self.hashes(main)["lib"])

    def test_it_follows_imports_and_captured_variables(self):
        main = (
            "$lib = %('./lib.casp')\n$size = $lib.twice(2)\n"
            "$box = class\n\tfield :size, default: $size, get: true\nend\n"
            "function &late() $l = %('./lib.casp'); $l.quad(1) + %('./lib.casp').twice(0) end\n"
            "puts $box.new.size, &late\n"
        )
        self.write("lib.casp", LIBRARY)
        self.add(main, "main.casp")
        self.assertEqual(self.code("run", "main.casp"), "4\n4\n")
        self.add(TRIPLED, "lib.casp", "update")
        self.assertEqual(self.code("run", "main.casp"), "6\n9\n")
        self.assertLessEqual(self.hashes(main).items(), self.names().items())
        self.code("verify")


class UpkeepTest(CodebaseCase):
    def test_gc_keeps_what_is_named_reachable_or_recent(self):
        self.add(LIBRARY)
        old = self.names()
        self.add("function &twice() 0 end function &alone() 1 end", "new.casp")
        self.assertEqual(self.data("gc")["removed"], [])
        gone = [{"name": "alone", "hash": old["alone"]}]
        self.assertEqual(self.data("gc", "--keep-days", "0", "--dry-run")["removed"], gone)
        self.sql("UPDATE texts SET touched = touched - 31 * 86400")
        self.assertEqual(self.data("gc")["removed"], gone)
        self.assertEqual(self.code("run", "quad", "1"), "4\n")
        self.assertEqual([row["stored"] for row in self.data("history", "alone")], [False, True])
        self.code("verify")

    def test_verify_finds_damage_in_every_table(self):
        self.add(LIBRARY)
        path = self.folder / ".caspian" / "codebase.db"
        sound = path.read_bytes()
        for statement, message in [
            ("UPDATE texts SET body = body || 'x'", "fails its checksum"),
            ("UPDATE trees SET bytes = substr(bytes, 1, 9)", "is damaged"),
            ("UPDATE definitions SET place = 1 - place", "not the hash of its stored tree"),
            ("UPDATE definitions SET effects = 'fs'", "wrong effect row"),
            ("DELETE FROM dependencies", "wrong dependencies"),
            ("DELETE FROM definitions", "has no tree"),
            ("DELETE FROM texts WHERE position = 1", "`twice` leads to nothing"),
        ]:
            with self.subTest(statement):
                path.write_bytes(sound)
                self.sql(statement)
                self.assertIn(message, self.code("verify", status=1))
        path.write_bytes(b"not a database" * 100)
        self.assertIn("codebase.db: file is not a database", self.error("code", "list", status=2))

    def test_two_trees_under_one_hash_are_refused(self):
        self.add("function &a() 1 end function &b() 2 end")
        self.sql("UPDATE definitions SET tree = (SELECT min(digest) FROM trees)")
        before = self.names()
        self.write("more.casp", "function &c() 1 end function &d() 2 end function &e() 3 end")
        self.assertIn("HASH COLLISION", self.error("code", "add", "more.casp", status=1))
        self.assertEqual(self.names(), before)

    def test_a_newer_format_is_refused_and_left_alone(self):
        self.assertEqual(self.code("format-version"), "1\n")
        self.sql("PRAGMA user_version = 2")
        self.write("lib.casp", LIBRARY)
        self.assertIn("has format 2", self.error("code", "add", "lib.casp", status=2))
        self.assertEqual(self.code("format-version", status=2), "2\n")
        self.assert_empty(self.folder)

    def test_the_format_1_sample_still_reads(self):
        path = self.folder / ".caspian" / "codebase.db"
        path.unlink()
        with closing(sqlite3.connect(path)) as database:
            database.executescript((FORMAT1 / "codebase.sql").read_text(encoding="utf-8"))
        self.code("verify")
        self.assertEqual(self.code("export"), (FORMAT1 / "export.txt").read_text(encoding="utf-8"))
        self.assertEqual(self.code("run", "main.casp"), "6 true 12\n")
        self.assertEqual(len(self.data("history", "double")), 3)


class TransactionTest(CodebaseCase):
    def test_a_kill_in_the_middle_of_a_change_loses_nothing(self):
        self.add(LIBRARY)
        before = self.names()
        self.write("big.casp", chain(200))
        journal = self.folder / ".caspian" / "codebase.db-journal"
        # An open read keeps the writer from committing, so the kill always lands before that.
        with closing(sqlite3.connect(journal.with_name("codebase.db"))) as reader:
            reader.executescript("BEGIN; SELECT * FROM names;")
            process = self.start("code", "add", "big.casp")
            while not journal.exists():
                self.assertIsNone(process.poll())
                time.sleep(0.005)
            process.kill()
            process.wait()
        self.assertEqual(self.names(), before)
        self.code("verify")
        self.assertEqual(len(self.data("add", "big.casp")), 200)

    def test_a_full_disk_loses_nothing(self):
        self.add(LIBRARY)
        before = self.names()
        self.write("big.casp", chain(300))
        limit = file_size_limit((self.folder / ".caspian" / "codebase.db").stat().st_size + 20000)
        self.assertIn("codebase.db", self.error("code", "add", "big.casp", status=2, preexec_fn=limit))
        self.assertEqual(self.names(), before)
        self.code("verify")

    def test_processes_take_turns(self):
        shutil.rmtree(self.folder / ".caspian")
        for stem in "abcdef":
            self.write(f"{stem}.casp", chain(30, stem))
        for commands in ([["init"]] * 4, [["add", f"{stem}.casp"] for stem in "abcdef"] + [["gc"]]):
            for process in [self.start("code", *command) for command in commands]:
                _, errors = process.communicate(timeout=60)
                self.assertEqual(process.returncode, 0, errors)
        self.assertEqual(len(self.names()), 180)
        self.code("verify")

    def test_a_long_chain(self):
        self.add(chain(2000))
        self.assertEqual(self.code("run", "f1999"), "2000\n")
        self.assertEqual(self.hashes(self.code("export")), self.names())
