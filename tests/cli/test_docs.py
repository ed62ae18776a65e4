"""Every `caspian` code block of the README and the manual is a golden test, and every link works."""

import json
import re
import textwrap
from pathlib import Path

from support import ProgramCase

ROOT = Path(__file__).resolve().parent.parent.parent
BLOCK = re.compile(r"^( *)```caspian\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


class DocsTest(ProgramCase):
    def test_examples_do_what_they_say(self):
        names = []
        for page in [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md")]:
            text = page.read_text(encoding="utf-8")
            for block in BLOCK.finditer(text):
                line = text.count("\n", 0, block.start()) + 1
                name = f"{page.relative_to(ROOT)}/line_{line}.casp"
                self.write(name, textwrap.dedent(block[2]))
                names.append(name)
                with self.subTest(name):
                    self.assertIn("# expect", block[2], "an example must say what it prints")
        self.assertTrue(names)

        report = self.golden_report()
        failures = {test["name"]: test["failures"] for test in report["tests"] if test["failures"]}
        self.maxDiff = None
        self.assertEqual(failures, {})
        self.assertEqual(report["passed"], len(names))

    def test_links_lead_somewhere(self):
        def prose(page):
            return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))

        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
            for link in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                with self.subTest(page=page.name, link=link):
                    self.assertTrue(target.exists())
                    if anchor:
                        titles = re.findall(r"(?m)^#+ (.*)", prose(target).lower())
                        slugs = [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]
                        self.assertIn(anchor, slugs)

    def golden_report(self):
        """The report, whether or not a test fails."""
        output, _ = self.start("test", "--json").communicate(timeout=120)
        return json.loads(output)
