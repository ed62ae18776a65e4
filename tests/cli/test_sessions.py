"""The terminal sessions of the README and the manual, run as they are shown."""

import re
import shlex
import shutil
from pathlib import Path

from support import ProgramCase

ROOT = Path(__file__).resolve().parents[2]


class SessionTest(ProgramCase):
    def replay(self, page, statuses):
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        text = (ROOT / page).read_text(encoding="utf-8")
        steps = re.findall(r"^\$ caspian (.*)\n((?:(?!\$ |```).*\n)*)", text, re.MULTILINE)
        for status, (command, shown) in zip(statuses, steps, strict=True):
            result = self.caspian(*shlex.split(command), status=status)
            self.assertIn(shown, [result.stdout + result.stderr, result.stderr + result.stdout])
        return text

    def test_the_readme(self):
        text = self.replay("README.md", [75, 0])
        self.assertIn(self.read("examples/handshake.casp"), text)

    def test_swapping(self):
        self.replay("docs/swapping.md", [75, 0])
