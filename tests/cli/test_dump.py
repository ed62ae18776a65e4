"""`caspian dump`: the founding example, the points, and where the snapshot goes."""

import json
import stat

from support import FOUNDING_SOURCE, MARK, ProgramCase, file_size_limit, value_of

LOOP = "$i = 0\n\nwhile $i < 3\n  $i += 1\nend\nputs 'done'\n"


def record(bucket, platter, name, platter_bucket=None):
    shown = {"class": f"puck.uno/{name}"}
    if platter_bucket is not None:
        shown["bucket"] = platter_bucket
    return {"bucket": bucket, "stack": {"shadow": {}, platter: shown}}


FOUNDING = {
    "srcs": {"a": {"file": "main.casp"}},
    "roles": {"user": {}, "stdlib": {}},
    "call_stack": [
        {
            "action": "top_level",
            "role": "user",
            "lexical_parent": None,
            "src": ["a", 4],
            "locals": {"shared": "1", "alias": "5", "count": "6"},
        }
    ],
    "sequence": 15,
    "references": {"1": "2", "5": "2", "6": "7", "3": "4"},
    "objects": {
        "1": record({}, "8", "variable", {}),
        "2": record({"name": "3"}, "9", "hash"),
        "3": record({}, "10", "hash_element", {"parent": "2", "key": "name"}),
        "4": record({"value": "Picard"}, "11", "string"),
        "5": record({}, "12", "variable", {}),
        "6": record({}, "13", "variable", {}),
        "7": record({"value": 1}, "14", "number"),
    },
    "pending_exceptions": [],
    "gc_errors": [],
}


class DumpCase(ProgramCase):
    def dump(self, source, *flags):
        self.write("main.casp", source)
        return json.loads(self.output("dump", *flags, "main.casp"))


class Founding(DumpCase):
    def test_the_example_with_its_key_order(self):
        for flags in ([], ["--no-optimize"], ["--compact"]):
            snapshot = self.dump(FOUNDING_SOURCE + MARK, "--bare", *flags)
            self.assertEqual(json.dumps(snapshot, indent=1), json.dumps(FOUNDING, indent=1))

    def test_the_two_mutations(self):
        for line, references in {
            "$count = $count + 1\n": [("1", "2"), ("5", "2"), ("6", "8"), ("3", "4")],
            "$alias = null\n": [("1", "2"), ("5", "8"), ("6", "7"), ("3", "4")],
        }.items():
            snapshot = self.dump(FOUNDING_SOURCE + line + MARK, "--bare")
            self.assertEqual(list(snapshot["references"].items()), references)

    def test_a_full_snapshot_only_adds_resume(self):
        snapshot = self.dump(FOUNDING_SOURCE + MARK)
        self.assertEqual(list(snapshot), [*FOUNDING, "resume"])
        self.assertEqual(snapshot.pop("resume")["format"], 1)
        self.assertEqual(snapshot, FOUNDING)


class Points(DumpCase):
    def test_a_line_and_its_visits(self):
        self.assertEqual(value_of(self.dump(LOOP, "--at", 4), "i"), 0)
        self.assertEqual(value_of(self.dump(LOOP, "--at", 4, "--hit", 3), "i"), 2)

    def test_the_nth_statement(self):
        stacks = [self.dump(LOOP, "--nth", nth)["call_stack"] for nth in range(1, 7)]
        self.assertEqual([stack[-1]["src"][1] for stack in stacks], [1, 3, 4, 4, 4, 6])

    def test_the_first_mark_reached_else_the_end(self):
        self.assertEqual(value_of(self.dump(LOOP), "i"), 3)
        marked = f"$i = 1\nif false\n{MARK}end\n$i = 2\n$i = 3 {MARK}{MARK}"
        self.assertEqual(value_of(self.dump(marked), "i"), 2)

    def test_at_counts_the_main_file_and_nth_every_file(self):
        self.write("lib.casp", "$a = 1\n$b = 2\n")
        source = "$lib = %('./lib.casp')\nputs 1\n"
        self.assertEqual(self.dump(source, "--at", 2)["call_stack"][-1]["src"], ["a", 2])
        self.assertEqual(self.dump(source, "--nth", 3)["call_stack"][-1]["src"], ["b", 2])

    def test_nothing_is_closed(self):
        source = "$c = class\nmethod on_close()\nputs 'closed'\nend\nend\n$x = $c.new()\n"
        self.assertEqual(self.output("dump", "-o", "s.json", "-e", source), "")

    def test_a_point_never_reached(self):
        self.write("main.casp", LOOP)
        for flags, message in {
            "--at 2": "line 2; the nearest that ran: line 1 and line 3",
            "--at 99": "line 99; the nearest that ran: line 6",
            "--at 4 --hit 4": "after 3 visits to line 4",
            "--nth 7": "after 6 statements",
        }.items():
            result = self.caspian("dump", *flags.split(), "main.casp", status=4)
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, "")
        self.caspian("dump", "-e", "exit 0\n$x = 1", status=4)

    def test_an_error_or_a_limit_first_keeps_its_status(self):
        self.assertIn("--dump-on-error", self.error("dump", "-e", "raise 'x'", status=1))
        self.caspian("dump", "--max-steps", 9, "-e", "while true\nend", status=3)

    def test_wrong_usage(self):
        for flags in ("--hit 2", "--at 1 --nth 1", "--nth 0", "--at x"):
            self.assertIn(flags.split()[0], self.error("dump", *flags.split(), "-e", 1, status=2))


class Destinations(DumpCase):
    def test_the_programs_output_keeps_out_of_the_snapshot(self):
        result = self.caspian("dump", "--compact", "-e", "puts 'hello'")
        self.assertEqual((result.stderr, result.stdout.count("\n")), ("hello\n", 1))
        self.assertEqual(self.output("dump", "-o", "s.json", "-e", "puts 'hello'"), "hello\n")
        self.assertEqual(self.load("s.json"), json.loads(result.stdout))
        self.assertEqual(stat.S_IMODE((self.folder / "s.json").stat().st_mode), 0o600)

    def test_source_is_never_overwritten(self):
        source = "$lib = %('./lib.casp')\n%process.stop(1)\n"
        self.write("main.casp", source)
        self.write("lib.casp", "$a = 1\n")
        (self.folder / "link").symlink_to("main.casp")
        for name in ("main.casp", "./link", "lib.casp"):
            for command in (["dump", "--at", 2, "-o"], ["run", "--checkpoint"]):
                message = self.error(*command, name, "main.casp", status=2)
                self.assertIn("it is the program's source", message)
        self.assertEqual((self.read("main.casp"), self.read("lib.casp")), (source, "$a = 1\n"))

    def test_a_full_disk_leaves_the_previous_snapshot(self):
        self.write("s.json", "previous")
        limit = file_size_limit(100)
        message = self.error("dump", "-o", "s.json", "-e", "$x = 1", preexec_fn=limit, status=2)
        self.assertIn("cannot write s.json: File too large", message)
        self.assertEqual((self.files(), self.read("s.json")), (["s.json"], "previous"))
        with open("/dev/full", "wb") as full:
            self.assertIn("No space left", self.error("dump", "-e", 1, stdout=full, status=2))


class FromASnapshot(DumpCase):
    def test_it_is_written_out_again_byte_for_byte(self):
        for flags in ([], ["--bare"]):
            text = self.output("dump", *flags, "--at", 4, "--hit", 2, "-e", LOOP)
            for name in ("s.json", "no_extension"):
                self.assertEqual(self.output("dump", self.write(name, text)), text)
            self.assertEqual(self.output("dump", "-", input=text), text)

    def test_it_runs_on_to_a_point(self):
        self.caspian("dump", "--at", 3, "-o", "s.json", "-e", LOOP)
        later = json.loads(self.output("dump", "--at", 4, "--hit", 3, "s.json"))
        self.assertEqual(value_of(later, "i"), 2)

    def test_looking_does_not_change_it(self):
        self.caspian("dump", "--nth", 1, "-o", "s.json", "-e", "1\n%process.stop(1)\n2")
        before = self.read("s.json")
        self.assertIn("stopped", self.error("dump", "--at", 3, "s.json", status=4))
        self.assertEqual(self.read("s.json"), before)

    def test_a_bare_one_has_no_points(self):
        self.write("s.json", json.dumps(FOUNDING))
        self.assertIn("holds no code", self.error("dump", "--nth", 1, "s.json", status=2))

    def test_a_program_that_is_a_json_literal_is_a_program(self):
        self.write("whole.casp", json.dumps(FOUNDING))
        self.write("literal", '{"srcs": 1, "objects": []}')
        for name in ("whole.casp", "literal"):
            self.assertEqual(json.loads(self.output("dump", name))["srcs"]["a"]["file"], name)

    def test_a_damaged_one_is_refused(self):
        for name in ("cut.json", "cut"):
            self.write(name, json.dumps(FOUNDING)[:300])
            self.assertIn("is not a valid snapshot", self.error("dump", name, status=2))
