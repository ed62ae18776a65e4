"""`caspian repl` on a pseudo-terminal: editing, history, completion and Ctrl-C."""

import fcntl
import os
import select
import subprocess
import termios

from support import ProgramCase

UP, LEFT, CTRL_A, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\x01", "\x03", "\x04"


class TerminalTest(ProgramCase):
    def open_repl(self, *args):
        self.terminal, self.device = os.openpty()
        self.addCleanup(os.close, self.terminal)
        self.addCleanup(os.close, self.device)
        home = str(self.folder)
        self.process = subprocess.Popen(
            [os.environ["CASPIAN"], *args],
            stdin=self.device,
            stdout=self.device,
            stderr=self.device,
            cwd=self.folder,
            env={**os.environ, "TERM": "xterm", "LC_ALL": "C", "HOME": home, "XDG_STATE_HOME": home},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.screen = b""
        self.expect("caspian:1> ")

    def expect(self, text):
        """Reads past `text`."""
        wanted = text.replace("\n", "\r\n").encode()
        while wanted not in self.screen:
            ready, _, _ = select.select([self.terminal], [], [], 30)
            self.assertTrue(ready, f"{text!r} did not come after {self.screen!r}")
            self.screen += os.read(self.terminal, 4096)
        self.screen = self.screen.partition(wanted)[2]

    def type(self, keys, *expected):
        os.write(self.terminal, keys.encode())
        for text in expected:
            self.expect(text)

    def answer(self, keys, shown):
        self.type(keys + "\r", f"\n{shown}\n", "> ")

    def test_plain_caspian_starts_it_and_ctrl_d_ends_it(self):
        self.open_repl()
        self.type("$c = class\r", "...> ")
        self.type("\tmethod on_close() puts 'bye' end\r", "...> ")
        self.type("end\r", "caspian:2> ")
        self.type("$a = $c.new\r", "caspian:3> ")
        self.type(CTRL_D, "\nbye\n")
        self.assertEqual(self.process.wait(timeout=30), 0)
        self.assertTrue(termios.tcgetattr(self.device)[3] & termios.ECHO)

    def test_keys_typed_while_code_runs_wait_their_turn(self):
        self.open_repl("repl")
        self.type("puts 'go' + '!'; %stdin.read_line\r", "go!\n")
        self.type("a\r6 * 7\r" + CTRL_D, '"a"\n', "\n42\n")
        self.assertEqual(self.process.wait(timeout=30), 0)

    def test_editing_text_that_is_not_ascii(self):
        self.open_repl("repl")
        self.answer(f"é日x{LEFT}\x7f本{CTRL_A}'\x05'", '"é本x"')

    def test_history_outlasts_the_session(self):
        self.open_repl("repl")
        self.answer("'é' * 2", '"éé"')
        self.answer(UP + " + '!'", '"éé!"')
        self.type(":quit\r")
        self.assertEqual(self.process.wait(timeout=30), 0)
        self.assertEqual(self.read("caspian/history"), "'é' * 2\n'é' * 2 + '!'\n:quit\n")
        self.assertEqual((self.folder / "caspian/history").stat().st_mode & 0o777, 0o600)
        self.open_repl("repl")
        self.answer(UP * 3, '"éé"')

    def test_completion(self):
        self.open_repl("repl")
        self.type("$crew = [1, 2]; $crowd = 0\r", "caspian:2> ")
        self.answer("$cre\t.leng\t", "2")
        self.type("$cr\t", "crew  crowd")
        self.answer("o\t + 7", "7")
        self.answer("%stdo\t.puts 8; 9", "8\n9")

    def test_ctrl_c_keeps_the_variables(self):
        self.open_repl("repl")
        self.type("$n = 41\r", "caspian:2> ")
        self.type("if true\r", "...> ")
        self.type("$n = 0", "$n = 0")
        self.type(CTRL_C, "^C\ncaspian:2> ")
        for waiting in ("while true; end", "catch() 1e15.times do end end", "%stdin.read"):
            self.type(f"puts 'go' + '!'; {waiting}\r", "go!\n")
            self.type(CTRL_C, "error: interrupted", "caspian:", "> ")
        self.answer("$n + 1", "42")
