"""docs/snapshot.schema.json takes real snapshots, and refuses what strays from the format."""

import json
import re
from pathlib import Path

from jsonschema import Draft202012Validator
from snapshot_files import DATA, FOUNDING
from support import ProgramCase

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = json.loads((ROOT / "docs" / "snapshot.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)
PROGRAMS = DATA.parent / "programs"


class SchemaTest(ProgramCase):
    def setUp(self):
        super().setUp()
        self.shapes = set()

    def is_new(self, record):
        shape = re.sub(r"\d+", "0", json.dumps(record))
        is_new = shape not in self.shapes
        self.shapes.add(shape)
        return is_new

    def check(self, snapshot):
        # Validation is slow, and most objects differ from an earlier one only in their numbers.
        objects = {key: value for key, value in snapshot["objects"].items() if self.is_new(value)}
        VALIDATOR.validate({**snapshot, "objects": objects})

    def test_it_is_a_schema(self):
        Draft202012Validator.check_schema(SCHEMA)

    def test_dumps_along_each_program(self):
        for program in sorted(PROGRAMS.glob("*.casp")):
            for nth in (2,) if program.stem == "world" else (1, 5, 9, 14):
                with self.subTest(program=program.name, nth=nth):
                    dump = self.output("dump", "--nth", nth, program, input="é\nmore\n")
                    self.check(json.loads(dump))

    def test_the_kept_samples(self):
        samples = [FOUNDING, *sorted((DATA.parent / "format1").glob("*.json"))]
        for sample in samples:
            with self.subTest(sample.name):
                self.check(json.loads(sample.read_text(encoding="utf-8")))

    def test_a_raise_a_stop_and_input_that_is_not_text(self):
        self.caspian("run", "--dump-on-error", "s.json", PROGRAMS / "failure.casp", status=1)
        self.check(self.load("s.json"))
        with self.write("input", "a\nb\n".encode("utf-16") + b"\xff").open("rb") as stdin:
            world = PROGRAMS / "world.casp"
            self.caspian("run", "--checkpoint", "s.json", world, stdin=stdin, status=75)
        self.assertIn("hex", self.load("s.json")["resume"]["input"])
        self.check(self.load("s.json"))

    def test_the_manuals_example_is_what_its_command_prints(self):
        manual = (ROOT / "docs" / "snapshots.md").read_text(encoding="utf-8")
        code, shown = re.search(r"-e '(.*?)'\n.*?```json(.*?)```", manual, re.S).groups()
        self.assertEqual(json.loads(shown), json.loads(self.output("dump", "--bare", "-e", code)))

    def test_it_is_strict(self):
        text = self.output("dump", "--compact", "-e", "$x = [1]")
        self.assertTrue(VALIDATOR.is_valid(json.loads(text)))
        for old, new in [
            ('"sequence"', '"more":1,"sequence"'),
            ('"top_level"', '"function_call"'),
            ('"1":"2"', '"1":2'),
            ('"shadow":{},', ""),
            ('"key":0', '"key":0,"more":1'),
            ('{"value":1}', '{"value":[]}'),
            ('"format":1', '"format":2'),
            ('"act":"end"', '"act":"dance"'),
            ('"scopes":1', '"scopes":1,"register":0'),
            ('"scopes":1', '"scopes":1,"jump":{"kind":"break","value":{"value":null}}'),
        ]:
            with self.subTest(new):
                self.assertIn(old, text)
                self.assertFalse(VALIDATOR.is_valid(json.loads(text.replace(old, new, 1))))
