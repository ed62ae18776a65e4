"""`run --watch`."""

import os
import signal

from support import ProgramCase

SERVER = """$lib = %('./lib.casp')
function &answer($line) "one #{$lib.mark()}" end
%stdin.each_line do ($line) puts &answer($line) end
"""


class WatchTest(ProgramCase):
    def setUp(self):
        super().setUp()
        signal.alarm(120)  # a notice that never comes would block for ever
        self.addCleanup(signal.alarm, 0)

    def ask(self, process):
        process.stdin.write("?\n")
        process.stdin.flush()
        return process.stdout.readline()

    def notice(self, process, text):
        while text not in (line := process.stderr.readline()):
            self.assertNotEqual(line, "")

    def test_saves_are_swapped_in_and_a_broken_one_is_not(self):
        self.write("main.casp", SERVER)
        self.write("lib.casp", "function &mark() '.' end")
        process = self.start("run", "--watch", "--stats", "main.casp")
        self.assertEqual(self.ask(process), "one .\n")

        self.write("main.casp", SERVER.replace("one", "two"))
        self.notice(process, "changed answer in main.casp")
        self.assertEqual(self.ask(process), "two .\n")

        self.write("main.casp", SERVER.replace('" end', '"'))
        self.notice(process, "refused")
        self.assertEqual(self.ask(process), "two .\n")

        os.replace(self.write("new", SERVER.replace("one", "three").encode("utf-16")), self.folder / "main.casp")
        self.notice(process, "changed answer")
        self.write("lib.casp", "function &mark() '!' end")
        self.notice(process, "changed mark in lib.casp")
        self.assertEqual(self.ask(process), "three !\n")

        process.stdin.close()
        self.assertRegex(process.stderr.read(), r"swaps +3\n")
        self.assertEqual(process.wait(), 0)

    def test_a_missing_import_is_tried_again_once_it_is_saved(self):
        self.write("main.casp", SERVER)
        self.write("lib.casp", "function &mark() '.' end")
        process = self.start("run", "--watch", "main.casp")
        self.assertEqual(self.ask(process), "one .\n")
        self.write("lib.casp", "$more = %('./more.casp')\nfunction &mark() $more.mark() end")
        self.notice(process, "the import `more` failed")
        self.write("more.casp", "function &mark() '!' end")
        self.notice(process, "changed mark")
        self.assertEqual(self.ask(process), "one !\n")

    def test_a_busy_loop_is_swapped(self):
        source = "function &done() false end\nputs 'up'\nuntil &done()\nend\nputs 'out'"
        self.write("main.casp", source)
        process = self.start("run", "--watch", "main.casp")
        self.assertEqual(process.stdout.readline(), "up\n")
        self.write("main.casp", source.replace("false", "true"))
        self.assertEqual(process.stdout.read(), "out\n")

    def test_a_signal_still_saves(self):
        self.write("main.casp", "puts 'up'\nwhile true\nend")
        process = self.start("run", "--watch", "--checkpoint", "s.json", "main.casp")
        self.assertEqual(process.stdout.readline(), "up\n")
        process.terminate()
        self.assertEqual(process.wait(), 75)
