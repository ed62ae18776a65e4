"""`caspian check`."""

import json
import re

from support import SAVED_FORMS, ProgramCase


class Check(ProgramCase):
    def places(self, *args, status):
        return re.findall(r"^(\S+:\d+:\d+: \w+):", self.output("check", *args, status=status), re.M)

    def test_a_sound_file_is_silent_and_not_run(self):
        result = self.caspian("check", self.write("a.casp", "puts 1\nexit 9\n"))
        self.assertEqual((result.stdout, result.stderr), ("", ""))

    def test_every_error_of_every_file_in_order(self):
        self.write("a.casp", "puts $nobody\n$x = )\n$y = ]\n")
        self.write("b.casp", "\t$é = )\n")
        self.assertEqual(
            self.places("a.casp", "b.casp", status=1),
            ["a.casp:1:6: error", "a.casp:2:6: error", "a.casp:3:6: error", "b.casp:1:7: error"],
        )

    def test_syntax_leaves_out_unknown_names(self):
        self.write("a.casp", "$count = 1\nputs $cuont\n")
        self.assertIn("$count", self.output("check", "a.casp", status=1).splitlines()[0])
        self.assertEqual(self.output("check", "--syntax", "a.casp"), "")

    def test_a_warning_alone_passes(self):
        self.write("a.casp", "function &f()\n$g = closure()\nreturn 1\nend\n&g()\n2\nend\n")
        self.assertEqual(self.places("a.casp", status=0), ["a.casp:3:1: warning"])

    def test_json(self):
        [found] = json.loads(self.output("check", "--json", "-", input="\nputs $x", status=1))
        self.assertIn("$x", found.pop("message"))
        place = {"file": "<stdin>", "line": 2, "column": 6}
        self.assertEqual(found, {**place, "severity": "error", "kind": "unknown_name"})
        self.assertEqual(json.loads(self.output("check", "--json", "-", input="1")), [])

    def test_an_unreadable_file_does_not_hide_the_others(self):
        self.write("latin.casp", b"'\xe9'")
        self.assertEqual(self.places("no.casp", "latin.casp", status=2), ["latin.casp:1:2: error"])
        self.assertIn("at least one FILE", self.error("check", status=2))

    def test_places_do_not_depend_on_how_the_file_was_saved(self):
        for form, save in SAVED_FORMS.items():
            with self.subTest(form):
                self.write("a.casp", save("puts 1\nputs 'é', $x\n"))
                self.assertEqual(self.places("a.casp", status=1), ["a.casp:2:11: error"])
