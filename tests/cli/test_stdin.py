"""Standard input in each encoding and with each line end, which golden tests do not pass on."""

import json

from support import ProgramCase

LINES = "$all = []\n%stdin.each_line(chomp: CHOMP) do ($line)\n$all.push($line)\nend\nputs $all"
ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


class StandardInput(ProgramCase):
    def value(self, code, content):
        with self.write("input", content).open("rb") as stream:
            return json.loads(self.output("-e", code, stdin=stream))

    def lines(self, content, chomp="true"):
        return self.value(LINES.replace("CHOMP", chomp), content)

    def test_every_line_end_in_every_encoding(self):
        # The bytes of U+010A and U+0A0D are those of line ends.
        kept = ["é\u010a\u0a0d😀\n", "\0é\r\n", "c\r", "\r", "\ufeffd\r"]
        for encoding in ENCODINGS:
            with self.subTest(encoding):
                content = ("\ufeff" + "".join(kept)).encode(encoding)
                self.assertEqual(self.lines(content, "false"), kept)
                self.assertEqual(self.lines(content), [line.rstrip("\r\n") for line in kept])
                self.assertEqual(self.value("puts([%stdin.read])", content), ["".join(kept)])

    def test_utf16_without_a_mark(self):
        for encoding in ("utf-16-le", "utf-16-be"):
            self.assertEqual(self.lines("ab\né".encode(encoding)), ["ab", "é"])

    def test_a_nul_alone_does_not_mean_utf16(self):
        self.assertEqual(self.lines(b".\0./a\0"), [".\0./a\0"])

    def test_characters_and_line_ends_that_straddle_reads(self):
        for encoding in ("utf-8", "utf-16"):
            content = ("é😀abc\r\n" * 100_000).encode(encoding)
            self.assertTrue(self.lines(content) == ["é😀abc"] * 100_000, encoding)

    def test_input_that_ends_inside_a_character(self):
        with self.write("input", "a\nbc".encode("utf-16")[:-1]).open("rb") as stream:
            error = self.error("-e", "%stdin.read", status=1, stdin=stream)
        self.assertIn("standard input, line 2, column 2: the text is not valid UTF-16", error)

    def test_a_short_line_is_given_before_more_arrives(self):
        process = self.start("-e", "puts %stdin.read_line")
        process.stdin.write("a\n")
        process.stdin.flush()
        self.assertEqual(process.wait(timeout=60), 0)
        self.assertEqual(process.stdout.read(), "a\n")
