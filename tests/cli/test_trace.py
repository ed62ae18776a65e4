"""`--trace`: what it says, that it agrees with snapshots, and that it changes nothing."""

import json
import os
import subprocess
from pathlib import Path

from support import FOUNDING_SOURCE, ProgramCase, file_size_limit

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = sorted((ROOT / "tests" / "snapshot" / "programs").glob("*.casp"))
ENDLESS = "$n = 0\nwhile true\n$n += 1\nend\n"


def replayed(events, references=()):
    table = dict(references)
    for event in events:
        if event["event"] == "set":
            table[event["id"]] = event["target"]
        elif event["event"] == "delete":
            del table[event["id"]]
    return table


class TraceTest(ProgramCase):
    def events(self, name="t.jsonl"):
        return [json.loads(line) for line in self.read(name).splitlines()]

    def story(self, source):
        """Each event as its kind, what it is about, and its line."""
        self.write("main.casp", source)
        self.caspian("run", "--trace", "t.jsonl", "main.casp")
        return [
            (e["event"], e.get("name", e.get("key", e.get("class"))), e["line"])
            for e in self.events()[1:]
        ]

    def test_the_records(self):
        self.write("main.casp", FOUNDING_SOURCE)
        self.caspian("run", "--trace", "t.jsonl", "main.casp")
        expected = """\
{"event":"start","format":1,"sequence":1}
{"event":"set","id":"3","parent":"2","key":"name","target":"4","class":"puck.uno/string","value":"Picard",@1}
{"event":"set","id":"1","name":"shared","target":"2","class":"puck.uno/hash",@1}
{"event":"set","id":"5","name":"alias","target":"2","class":"puck.uno/hash",@2}
{"event":"set","id":"6","name":"count","target":"7","class":"puck.uno/number","value":1,@3}
{"event":"delete","id":"6","name":"count",@3}
{"event":"delete","id":"5","name":"alias",@3}
{"event":"delete","id":"1","name":"shared",@3}
{"event":"collect","id":"2","class":"puck.uno/hash",@3}
{"event":"delete","id":"3","parent":"2","key":"name",@3}
"""
        self.assertEqual(self.read("t.jsonl"), expected.replace("@", '"file":"main.casp","line":'))

    def test_parameters_handles_and_captures_are_named(self):
        story = self.story(
            "function &f($a, $b = 2, *$rest)\n"
            "  closure() $a = 5 end\n"
            "end\n"
            "$g = &f(1)\n"
            "1.times do($i) as $loop\n"
            "  &g()\n"
            "end\n"
        )
        sets = [(name, line) for kind, name, line in story if kind == "set"]
        self.assertEqual(
            sets,
            [("f", 1), ("a", 4), ("rest", 4), ("b", 1), ("g", 4), ("i", 5), ("loop", 5), ("a", 2)],
        )

    def test_on_close_has_the_line_that_dropped_the_object(self):
        story = self.story(
            "$c = class\n method on_close()\n  $x = 1\n end\nend\n$a = $c.new\n$a = null\n$z = 0\n"
        )
        self.assertEqual(
            story[2:8],
            [
                ("set", "a", 7),
                ("on_close", "c", 7),
                ("set", "x", 3),
                ("delete", "x", 4),
                ("collect", "c", 7),
                ("set", "z", 8),
            ],
        )

    def test_an_index_is_the_one_at_the_time(self):
        story = self.story("$a = [1, 2, 3, 4]\n$a.insert(3, 9)\n$a.shift\n$a[1] = 0\n$a.pop\n")
        self.assertEqual(
            story[5:9], [("set", 3, 2), ("delete", 0, 3), ("set", 1, 4), ("delete", 3, 5)]
        )

    def test_an_import_has_its_own_file(self):
        self.write("lib.casp", "\n$inner = 1\n")
        self.story("$lib = %('./lib.casp')\n")
        places = {e["name"]: (e["file"], e["line"]) for e in self.events() if e["event"] == "set"}
        self.assertEqual(places, {"inner": ("lib.casp", 2), "lib": ("main.casp", 1)})

    def test_a_long_string_is_cut(self):
        self.story("$s = 'é' * 300\n")
        self.assertEqual((self.events()[1]["value"], self.events()[1]["bytes"]), ("é" * 200, 600))

    def test_a_replay_gives_the_references_of_an_unchanged_dump(self):
        for program in PROGRAMS:
            for point in (["--nth", 2], ["--nth", 7], ["--nth", 14], []):
                if program.stem == "world" and point != ["--nth", 2]:
                    continue
                with self.subTest(program=program.name, point=point):
                    command = [os.environ["CASPIAN"], "dump", *map(str, point)]
                    plain, traced = (
                        subprocess.run(
                            [*command, *trace, program],
                            input=b"a\nb\n",
                            capture_output=True,
                            cwd=self.folder,
                            timeout=60,
                            check=False,
                        )
                        for trace in ([], ["--trace", "t.jsonl"])
                    )
                    self.assertEqual((traced.stdout, traced.stderr), (plain.stdout, plain.stderr))
                    events = self.events()
                    self.assertNotIn(None, [event.get("name", "") for event in events])
                    if plain.returncode == 0:
                        self.assertEqual(replayed(events), json.loads(plain.stdout)["references"])

    def test_a_resumed_trace_goes_on_from_its_snapshot(self):
        self.write(
            "main.casp",
            "function &make()\n $n = 0\n closure() $n += 1 end\nend\n"
            "$next = &make()\n$a = [1]\n$a = %process.stop\n&next()\n",
        )
        self.caspian("run", "--checkpoint", "s.json", "main.casp", status=75)
        self.caspian("resume", "--value", "[7]", "--trace", "t.jsonl", "s.json")
        events = self.events()
        self.assertEqual(events[0]["sequence"], self.load("s.json")["sequence"])
        self.assertEqual(replayed(events, self.load("s.json")["references"]), {})
        self.assertEqual({e["name"] for e in events if "name" in e}, {"a", "n", "next", "make"})

    def test_it_replaces_no_file_of_the_run(self):
        self.write("job", "%process.stop\n")
        self.write("lib.casp", "1\n")
        os.link(self.folder / "job", self.folder / "link")
        self.caspian("run", "--checkpoint", "s.json", "job", status=75)
        before = {name: self.read(name) for name in self.files()}
        for command in (
            "run --trace link job",
            "run --trace lib.casp job",
            "run --trace job.checkpoint.json job",
            "run --trace new.json --checkpoint ./new.json job",
            "run --trace - job",
            "run --trace no/folder job",
            "dump --trace new.json -o new.json job",
            "resume --trace ./s.json s.json",
            "resume --trace job s.json",
        ):
            with self.subTest(command):
                self.assertIn("cannot write the trace", self.error(*command.split(), status=2))
                self.assertEqual({name: self.read(name) for name in self.files()}, before)

    def test_a_syntax_error_keeps_the_old_trace(self):
        self.write("t.jsonl", "old")
        self.caspian("run", "--trace", "t.jsonl", "-e", "if", status=1)
        self.assertEqual(self.read("t.jsonl"), "old")

    def test_a_full_disk_ends_the_run(self):
        for source in (ENDLESS, "$a = [1, 2, 3]"):
            error = self.error(
                "run", "--trace", "t.jsonl", "-e", source, status=2, preexec_fn=file_size_limit(99)
            )
            self.assertEqual(error, "caspian: cannot write the trace to 't.jsonl': File too large\n")

    def test_a_closed_pipe_ends_the_run(self):
        process = self.start("run", "--trace", "/dev/stdout", "-e", ENDLESS)
        self.assertEqual(json.loads(process.stdout.readline())["event"], "start")
        process.stdout.close()
        self.assertEqual(process.wait(timeout=60), 2)
        self.assertIn("Broken pipe", process.stderr.read())
