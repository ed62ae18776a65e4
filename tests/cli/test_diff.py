"""`caspian diff`"""

import re

from snapshot_files import EVERY_PART, FOUNDING, SnapshotCase


class Diff(SnapshotCase):
    def test_shifted_ids_are_no_change(self):
        shifted = re.sub(r'"(\d+)"', lambda id: f'"{int(id[1]) + 100}"', FOUNDING.read_text())
        shifted = shifted.replace('"sequence": 15', '"sequence": 115')
        self.assertEqual(self.caspian("diff", FOUNDING, "-", input=shifted).stdout, "")

    def test_a_change_gives_status_1_and_its_path(self):
        result = self.caspian("diff", FOUNDING, self.edited(FOUNDING, "Picard", "Riker"), status=1)
        self.assertEqual(result.stdout, "$shared['name']: 'Picard' -> 'Riker'\n")

    def test_json(self):
        renamed = self.edited(FOUNDING, '"count"', '"total"')
        changes = [
            {"path": "$total", "old": None, "new": "1"},
            {"path": "$count", "old": "1", "new": None},
        ]
        self.assertEqual(
            self.report("diff", FOUNDING, renamed, status=1),
            {"same": False, "changes": changes, "omitted": 0},
        )
        self.assertTrue(self.report("diff", EVERY_PART, EVERY_PART)["same"])

    def test_limit(self):
        shown = self.caspian("diff", "--limit", 2, FOUNDING, EVERY_PART, status=1).stdout
        self.assertEqual(shown.splitlines()[2:], ["... 13 more changes"])

    def test_an_invalid_snapshot_is_named(self):
        broken = self.edited(FOUNDING, '"sequence": 15', '"sequence": ')
        message = self.caspian("diff", FOUNDING, broken, status=2).stderr
        self.assertIn(f"{broken} is not a valid snapshot: $.sequence: malformed JSON", message)

    def test_wrong_usage(self):
        self.assertIn("B is required", self.caspian("diff", FOUNDING, status=2).stderr)
        self.assertIn("only one", self.caspian("diff", "-", "-", status=2).stderr)
