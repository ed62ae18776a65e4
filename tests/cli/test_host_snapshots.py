"""What the commands make of a snapshot that an embedding host has saved."""

import json
from pathlib import Path

from jsonschema import validate
from support import ProgramCase

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "tests/embed/format1.json"
NEEDS = "the host functions `ask` and `note`"


class HostSnapshotTest(ProgramCase):
    def test_resume_and_inspect_name_the_host_functions(self):
        self.assertIn(NEEDS, self.error("resume", SAMPLE, status=2))
        self.assertIn(f"Resuming needs {NEEDS}\n", self.output("inspect", SAMPLE))
        report = json.loads(self.output("inspect", "--json", SAMPLE))
        self.assertEqual(report["host_functions"], ["ask", "note"])
        self.assertIn("valid", self.output("inspect", "--check", SAMPLE))

    def test_the_schema_takes_it(self):
        schema = json.loads((ROOT / "docs/snapshot.schema.json").read_bytes())
        validate(json.loads(SAMPLE.read_bytes()), schema)

    def test_faults_are_named(self):
        for key, value, place in [
            ("host_functions", ["ask", "object"], "host_functions[1]"),
            ("host_functions", [], "method"),
            ("host_holds", [{"value": 1}], "host_holds[0]"),
            ("host_holds", ["999"], "host_holds[0]"),
        ]:
            with self.subTest(key=key, value=value):
                snapshot = json.loads(SAMPLE.read_bytes())
                snapshot["resume"][key] = value
                self.write("s.json", json.dumps(snapshot))
                self.assertIn(place, self.error("inspect", "--check", "s.json", status=2))

    def test_the_command_has_no_host_functions(self):
        self.assertIn("%host has no method `ask`", self.error("-e", "%host.ask", status=1))
