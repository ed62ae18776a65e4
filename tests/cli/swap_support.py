"""Stops a program, changes its text, and resumes it with the change."""

import json
from pathlib import Path

import jsonschema
from support import ProgramCase

SCHEMA_PATH = Path(__file__).resolve().parents[2] / "docs" / "snapshot.schema.json"
SCHEMA = jsonschema.Draft202012Validator(json.loads(SCHEMA_PATH.read_text(encoding="utf-8")))


class SwapCase(ProgramCase):
    def stop(self, source, **files):
        """Gives the output up to `%process.stop`."""
        self.source = source
        for name, text in {"main": source, **files}.items():
            self.write(f"{name}.casp", text)
        return self.output("run", "--checkpoint", "s.json", "main.casp", status=75)

    def edit(self, *changes, name="main"):
        text = self.read(f"{name}.casp")
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            self.assertIn(old, text)
            text = text.replace(old, new)
        self.write(f"{name}.casp", text)

    def swap(self, *options, status=0):
        """Gives the output, which optimisation must not change, and keeps the reports."""
        saved = self.read("s.json")
        results = []
        for optimisation in (["--no-optimize"], []):
            self.write("s.json", saved)
            command = ["resume", "--json", "--code", "main.casp", *optimisation, *options, "s.json"]
            results.append((self.caspian(*command, status=status), self.read("s.json")))
        (plain, plain_state), (result, state) = results
        self.assertEqual((plain.stdout, plain_state), (result.stdout, state))
        self.errors = result.stderr
        lines = result.stderr.splitlines()
        self.reports = [json.loads(line) for line in lines if line.startswith('{"swap"')]
        if status == 2:
            self.assertEqual(state, saved)
        if status == 75:
            SCHEMA.validate(json.loads(state))
            self.caspian("inspect", "--check", "s.json")
            self.assertEqual(self.output("dump", "s.json"), state)
        return result.stdout

    def changes(self):
        return [f"{each['change']} {each['name']}" for each in self.reports[-1]["changes"]]

    def refusal(self, *options):
        self.assertEqual(self.swap(*options, status=2), "")
        self.assertEqual([report["swap"] for report in self.reports], ["refused"])
        return "\n".join(self.reports[0]["reasons"])
