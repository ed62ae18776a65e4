"""Every release resumes the snapshots in tests/snapshot/format1. Never regenerate them."""

from snapshot_files import DATA
from support import ProgramCase

SAMPLES = sorted((DATA.parent / "format1").glob("*.json"))
VALUES = {"stop": ["--value", '"yes"']}
FAILING = {"uncaught_raise", "closing_after_an_error"}


class Format1Test(ProgramCase):
    def test_each_resumes_with_optimisation_on_and_off(self):
        self.assertGreaterEqual(len(SAMPLES), 12)
        for sample in SAMPLES:
            for options in ([], ["--no-optimize"]):
                with self.subTest(sample=sample.name, options=options):
                    self.write("s.json", sample.read_bytes())
                    output = self.output(
                        "resume",
                        *options,
                        *VALUES.get(sample.stem, []),
                        "s.json",
                        status=int(sample.stem in FAILING),
                    )
                    self.assertEqual(output, sample.with_suffix(".out").read_text(encoding="utf-8"))
