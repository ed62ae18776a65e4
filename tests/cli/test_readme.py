"""The README's example, run as it is shown."""

import shlex
from pathlib import Path

from support import ProgramCase

ROOT = Path(__file__).resolve().parents[2]


class ReadmeTest(ProgramCase):
    def test_the_example_and_its_session(self):
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        source = (ROOT / "examples" / "handshake.casp").read_text(encoding="utf-8")
        self.assertIn(source, readme)
        self.write("examples/handshake.casp", source)
        session = readme.split(source)[1].split("```console\n")[1].split("```")[0]
        for status, step in zip([75, 0], session.split("$ caspian ")[1:], strict=True):
            command, shown = step.split("\n", 1)
            result = self.caspian(*shlex.split(command), status=status)
            self.assertEqual(result.stdout + result.stderr, shown)
