"""What the tests of `inspect` and `diff` share: sample snapshots, and edited copies of them."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

DATA = Path(__file__).resolve().parent.parent / "snapshot" / "data"
FOUNDING = DATA / "founding.json"
EVERY_PART = DATA / "every_part.json"


class SnapshotCase(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        # No test may read or fill the cache of whoever runs it.
        cache = tempfile.TemporaryDirectory()
        self.addCleanup(cache.cleanup)
        self.cache = Path(cache.name) / "caspian"
        environment = mock.patch.dict(os.environ, XDG_CACHE_HOME=cache.name)
        environment.start()
        self.addCleanup(environment.stop)

    def caspian(self, *args: object, status: int = 0, **options: Any) -> Any:
        options.setdefault("stdout", subprocess.PIPE)
        command = [os.environ["CASPIAN"], *map(str, args)]
        result = subprocess.run(
            command, stderr=subprocess.PIPE, encoding="utf-8", timeout=60, check=False, **options
        )
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def report(self, command: str, *args: object, status: int = 0) -> Any:
        return json.loads(self.caspian(command, "--json", *args, status=status).stdout)

    def dumped(self, source: str) -> Path:
        program = self.folder / "dumped.casp"
        program.write_text(source, encoding="utf-8")
        self.caspian("dump", "-o", program.with_suffix(".json"), program)
        return program.with_suffix(".json")

    def edited(self, sample: Path, old: str, new: str) -> Path:
        text = sample.read_text(encoding="utf-8")
        self.assertIn(old, text)
        path = self.folder / "edited.json"
        path.write_text(text.replace(old, new, 1), encoding="utf-8")
        return path
