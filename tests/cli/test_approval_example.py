"""examples/approval.casp, driven as its first comment says."""

from pathlib import Path

from support import ProgramCase

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "approval.casp"


class ApprovalTest(ProgramCase):
    def answer(self, value, status=75):
        return self.caspian("resume", "--value", value, "claims.json", status=status)

    def test_it_waits_twice_with_no_process_and_no_source(self):
        source = self.write("job.casp", EXAMPLE.read_bytes())
        first = self.caspian("run", "--checkpoint", "claims.json", "job.casp", status=75)
        self.assertEqual(first.stdout, "paid Noor 40 for cables\n")
        self.assertIn("may Emeka have 1200 for a microscope?", first.stderr)
        source.unlink()

        again = self.answer('"fine"')
        self.assertEqual(again.stdout, 'an answer needs "by" and "approved"\n')
        self.assertIn("may Emeka have 1200", again.stderr)

        second = self.answer('{"by": "Ada", "approved": true}')
        self.assertEqual(
            second.stdout, "Ada approved a microscope\npaid Emeka 1200 for a microscope\n"
        )
        self.assertIn("may Ines have 650 for a flight?", second.stderr)

        last = self.answer('{"by": "Ada", "approved": false, "reason": "take the train"}', status=0)
        self.assertEqual(
            last.stdout.splitlines(),
            [
                "Ada refused a flight: take the train",
                "paid Noor 15 for coffee",
                "books closed with 745 left",
            ],
        )
