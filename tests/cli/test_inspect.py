"""`caspian inspect`"""

import json
import os
import re
import shutil
from pathlib import Path

from snapshot_files import EVERY_PART, FOUNDING, SnapshotCase

EVERY_PART_SHOWN = r"""frame[0] top level, main.casp:3
  | $later = $list.each do ($item)
  $ring = <node+logged @next: <cycle to $ring>, @name: "Zoë \"√\"\n">  # ID 2
  $list = [2.0, null]  # ID 8
  $tick = <closure $count: -7>  # ID 14
  $later = <unbound>
  holds <class node>  # ID 18

frame[1] array.each (position 0 of 2), built in
  holds <same as $list>  # ID 8
  holds <block>  # ID 19

frame[2] &visit, lib/node.casp:2
  | puts $item
  $item = 2.0  # ID 10

Pending exceptions
  puck.uno/error/runtime: too late (lib/node.casp:2)

Errors in on_close
  puck.uno/error/gc_timeout: too slow (built in)

21 objects, next ID 60
"""


class Plain(SnapshotCase):
    def test_shows_frames_source_lines_values_and_errors(self):
        self.assertEqual(self.caspian("inspect", EVERY_PART).stdout, EVERY_PART_SHOWN)

    def test_marks_an_alias_and_reads_standard_input(self):
        shown = self.caspian("inspect", "-", input=FOUNDING.read_text()).stdout
        self.assertIn("$shared = {name: 'Picard'}  # ID 2\n  $alias = <same as $shared>", shown)

    def test_shortens_a_deep_stack(self):
        document = json.loads(FOUNDING.read_text())
        document["call_stack"] += [{**document["call_stack"][0], "locals": {}}] * 999
        shown = self.caspian("inspect", "-", input=json.dumps(document)).stdout
        self.assertIn("\n... 960 more frames\nframe[980] ", shown)
        self.assertIn("frame[999] ", shown)

    def test_json(self):
        report = self.report("inspect", EVERY_PART)
        frame = report["frames"][2]
        self.assertEqual((frame["file"], frame["line"]), ("lib/node.casp", 2))
        self.assertEqual(frame["source"], "puts $item")
        self.assertEqual(
            frame["variables"], [{"name": "item", "variable": "20", "id": "10", "value": "2.0"}]
        )
        self.assertEqual(report["gc_errors"][0]["message"], "too slow")

    def test_colour_only_on_a_terminal_and_without_no_color(self):
        for no_color, coloured in (("", True), ("1", False)):
            reader, terminal = os.openpty()
            environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
            self.caspian("inspect", FOUNDING, stdout=terminal, env=environment)
            self.assertEqual(b"\x1b[" in os.read(reader, 4096), coloured)
            os.close(reader)
            os.close(terminal)


class Check(SnapshotCase):
    def test_a_sound_snapshot(self):
        shown = self.caspian("inspect", "--check", FOUNDING).stdout
        self.assertEqual(shown, f"{FOUNDING}: valid bare snapshot, 7 objects, 1 frame\n")
        self.assertEqual(
            self.report("inspect", "--check", FOUNDING),
            {"valid": True, "bare": True, "objects": 7, "frames": 1},
        )

    def test_a_fault_gives_status_2_and_its_path(self):
        path = self.edited(FOUNDING, '"5": "2"', '"5": "99"')
        place, problem = '$.references["5"]', "ID 99 is missing from objects"
        for options in ([], ["--check"], ["--top"]):
            result = self.caspian("inspect", *options, path, status=2)
            self.assertEqual(result.stdout, "")
            self.assertIn(f"{path} is not a valid snapshot: {place}: {problem}", result.stderr)
        self.assertEqual(
            self.report("inspect", "--check", path, status=2),
            {"valid": False, "path": place, "problem": problem},
        )

    def test_a_file_that_cannot_be_read(self):
        huge = self.folder / "huge.json"
        with huge.open("wb") as file:
            file.truncate((16 << 30) + 1)
        causes = {huge: "16 GiB", self.folder: "Is a directory", self.folder / "no": "No such file"}
        for path, cause in causes.items():
            message = self.caspian("inspect", path, status=2).stderr
            self.assertIn(f"cannot read {path}: ", message)
            self.assertIn(cause, message)


class Queries(SnapshotCase):
    def test_referrers(self):
        for target, referrers in {2: ["1", "5"], 7: ["6"], 4: ["3"], 1: []}.items():
            self.assertEqual(self.report("inspect", "--referrers", target, FOUNDING), referrers)
        shown = self.caspian("inspect", "--referrers", 2, FOUNDING).stdout
        self.assertEqual(shown, " 1  $shared\n 5  $alias\n")

    def test_why(self):
        self.assertEqual(
            self.caspian("inspect", "--why", 4, FOUNDING).stdout,
            "$shared['name']\n   2  $shared is hash of 1 key\n   4  ['name'] is 'Picard'\n",
        )
        report = self.report("inspect", "--why", 4, FOUNDING)
        self.assertEqual(report["path"], "$shared['name']")
        self.assertEqual(report["chain"], ["1", "2", "3", "4"])

    def test_an_id_that_is_no_object(self):
        message = self.caspian("inspect", "--why", 9, FOUNDING, status=2).stderr
        self.assertIn("has no object 9; that is a platter of object 2", message)
        message = self.caspian("inspect", "--why", 999, FOUNDING, status=2).stderr
        self.assertIn("has no object 999; the next ID to be drawn is", message)
        message = self.caspian("inspect", "--why", 2, self.dumped("$a = [] $a = 1"), status=2).stderr
        self.assertIn("has no object 2; whatever had that ID has been collected", message)

    def test_top(self):
        self.assertEqual(
            self.report("inspect", "--top", "--limit", 1, FOUNDING),
            [{"id": "2", "path": "$shared", "value": "hash of 1 key", "bytes": 58, "objects": 3}],
        )
        first = self.caspian("inspect", "--top", FOUNDING).stdout.splitlines()[1]
        self.assertEqual(first.split()[:4], ["58", "3", "2", "$shared"])

    def top_paths(self, source, limit):
        report = self.report("inspect", "--top", "--limit", limit, self.dumped(source))
        return [row["path"] for row in report]

    def test_top_names_the_part_of_a_hash_that_grew(self):
        source = "$app = {name: 'x', cache: {}}; 99.times do ($i) $app['cache'][$i.to_string] = $i end"
        self.assertEqual(self.top_paths(source, 2), ["$app", "$app['cache']"])

    def test_top_lists_a_chain_once(self):
        for link in ("{next: $head}", "{children: [$head]}"):
            source = f"$head = null; $other = [1, 2, 3]; 50.times do $head = {link} end"
            paths = self.top_paths(source, 3)
            self.assertEqual(paths[0], "$head")
            self.assertIn("$other", paths)

    def test_dot(self):
        graph = self.caspian("inspect", "--dot", self.edited(FOUNDING, "Picard", r"\"]&lt;")).stdout
        self.assertIn('frame0 -> object2 [label="$alias"];', graph)
        self.assertIn("""object2 -> object4 [label="['name']"];""", graph)
        self.assertIn(r"""object4 [label="'\"]&amp;lt;'\nID 4", shape=plaintext];""", graph)

    def test_dot_counts_what_it_leaves_out(self):
        graph = self.caspian("inspect", "--dot", "--limit", 1, FOUNDING).stdout
        self.assertIn("2 more values not shown", graph)
        self.assertNotIn("object4", graph)

    def test_dot_bounds_frames_and_repeated_arrows(self):
        graph = self.caspian("inspect", "--dot", "--limit", 1, EVERY_PART).stdout
        self.assertIn("2 more frames not shown", graph)
        self.assertNotIn("frame1", graph)
        path = self.dumped("$one = {}; $all = []; 500.times do $all <+ $one end")
        self.assertIn("490 more arrows not shown", self.caspian("inspect", "--dot", path).stdout)


class Page(SnapshotCase):
    """tests/tools/page opens it in a browser."""

    def test_goes_to_a_file_or_to_standard_output(self):
        out = self.folder / "page.html"
        self.assertEqual(self.caspian("inspect", "--html", out, EVERY_PART).stdout, "")
        page = self.caspian("inspect", "--html", "-", EVERY_PART).stdout
        self.assertEqual(out.read_text(encoding="utf-8"), page)
        self.assertTrue(page.startswith("<!DOCTYPE html>"))
        self.assertNotRegex(page, r"https?:|\bsrc=|\{\{")

    def test_program_text_opens_no_tag(self):
        page = self.caspian("inspect", "--html", "-", self.dumped("$a = '</script><zz>'")).stdout
        self.assertNotIn("<zz", page)
        self.assertIn(r"\u003c/script>\u003czz>", page)

    def test_replaces_neither_the_snapshot_nor_the_source(self):
        path = self.dumped("$a = 1")
        for kept in (path, path.with_suffix(".casp")):
            before = kept.read_bytes()
            message = self.caspian("inspect", "--html", kept, path, status=2).stderr
            self.assertIn("the page would replace", message)
            self.assertEqual(kept.read_bytes(), before)

    def test_a_folder_that_is_not_there(self):
        out = self.folder / "missing" / "page.html"
        message = self.caspian("inspect", "--html", out, FOUNDING, status=2).stderr
        self.assertIn(f"cannot write {out}", message)


class Manual(SnapshotCase):
    def test_each_command_prints_what_the_manual_shows(self):
        root = Path(__file__).resolve().parents[2]
        shutil.copy(root / "examples" / "crew.casp", self.folder)
        text = (root / "docs" / "inspecting.md").read_text(encoding="utf-8")
        runs = re.findall(r"^\$ caspian ([^\n]*)\n(.*?)(?=^\$ caspian |^```)", text, re.M | re.S)
        self.assertGreater(len(runs), 5)
        for command, shown in runs:
            status = 1 if command.startswith("diff") else 0
            result = self.caspian(*command.split(), status=status, cwd=self.folder)
            self.assertEqual(result.stdout, shown)


class Usage(SnapshotCase):
    def test_wrong_usage(self):
        for options in (["--top", "--dot"], ["--dot", "--json"], ["--why", "x"], ["--what"]):
            message = self.caspian("inspect", *options, FOUNDING, status=2).stderr
            self.assertIn(options[0], message)
            self.assertIn("caspian inspect --help", message)

    def test_help_has_an_example(self):
        self.assertIn("caspian inspect --why 4", self.caspian("inspect", "--help").stdout)

    def test_output_that_cannot_be_written(self):
        with open("/dev/full", "wb") as full:
            message = self.caspian("inspect", FOUNDING, stdout=full, status=2).stderr
        self.assertIn("cannot write to standard output", message)
