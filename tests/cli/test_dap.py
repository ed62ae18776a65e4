"""`caspian dap` in brief, and its framing. tests/tools/dap tries all of it with a real client."""

import json
import os
import re
import subprocess
from pathlib import Path

from dap_client import DapClient, framed
from support import ProgramCase

ROOT = Path(__file__).resolve().parent.parent.parent
THREADS = b'{"seq": 7, "type": "request", "command": "threads"}'


class DapTest(ProgramCase):
    def launch(self, program, **arguments):
        client = DapClient(os.environ["CASPIAN"], self.folder)
        self.addCleanup(lambda: self.assertEqual(client.close(), 0))
        client.ask("initialize")
        client.ask("launch", program=str(program), **arguments)
        return client

    def test_conditions_and_replay(self):
        program = self.write(
            "main.casp",
            "$log = class\n method on_close()\n  %fs.append('log', @text)\n end\nend\n"
            "3.times do ($i)\n $log.new(text: \"#{$i}\")\n puts $i\nend\nraise 'over'\n",
        )
        client = self.launch(program, allowFs=".")
        client.break_at(program, {"line": 3, "condition": "[@text].include?('1')"})
        client.ask("setExceptionBreakpoints", filters=["uncaught"])
        self.assertEqual(client.go("configurationDone"), "breakpoint 3")
        self.assertEqual(client.value("%self"), "<log @text: '1'>")
        self.assertEqual(client.go("continue"), "exception 10")
        self.assertEqual(client.go("reverseContinue"), "breakpoint 3")
        scope = client.ask("scopes")["scopes"][0]["variablesReference"]
        variables = client.ask("variables", variablesReference=scope)["variables"]
        self.assertEqual([variable["name"] for variable in variables], ["%self"])
        self.assertEqual([client.go("continue") for _ in range(2)], ["exception 10", "exit 1"])
        self.assertEqual((client.output[:6], self.read("log")), ("0\n1\n2\n", "012"))

    def test_it_ends_though_its_shell_left_it_a_logger(self):
        command = ["bash", "-c", 'exec "$0" dap 2> >(cat >log)', os.environ["CASPIAN"]]
        done = subprocess.run(
            command, cwd=self.folder, input=framed(THREADS), stdout=subprocess.PIPE, timeout=60
        )
        self.assertEqual(done.returncode, 0)
        self.assertIn(b'"request_seq":7', done.stdout)

    def test_the_manuals_way_to_a_wrong_value(self):
        program = ROOT / "examples" / "wrong_total.casp"
        client = self.launch(program)
        client.break_at(program, {"line": 14})
        self.assertEqual(client.go("configurationDone"), "breakpoint 14")
        self.assertEqual(client.value("$total"), "45")
        self.assertEqual(client.go("stepBack"), "step 12")
        self.assertEqual((client.value("$total"), client.value("$item['price']")), ("20", "25"))
        client.watch("$item['price']")
        self.assertEqual(client.go("reverseContinue"), "data breakpoint 3")
        self.assertEqual(client.value("$item['price']"), "30")
        frames = client.ask("stackTrace")["stackFrames"]
        places = [(frame["name"], frame["line"]) for frame in frames]
        self.assertEqual(places, [("sale_price", 3), ("top level", 8)])
        self.assertEqual(client.output, "next week, cake will be 25\n")

        text = program.read_text().replace("    $item['price'] -= 5\n", "")
        fixed = text.replace("    $item['price']\n", "    $item['price'] - 5\n")
        self.assertEqual(self.output("-e", fixed), "next week, cake will be 25\ntotal: 50\n")

    def test_the_manuals_console_sessions(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        page = (ROOT / "docs" / "debugging.md").read_text(encoding="utf-8")
        sessions = "".join(re.findall(r"^```console\n(.*?)^```$", page, re.MULTILINE | re.DOTALL))
        steps = sessions.split("$ caspian ")[1:]
        self.assertGreater(len(steps), 3)
        for step in steps:
            command, expected = step.split("\n", 1)
            self.assertEqual(self.output(*command.split()), expected, command)

        fixed = self.read("examples/leak.casp").replace("['grace']}", "['grace'].user}")
        self.assertTrue(self.output("-e", fixed).endswith("of grace\neveryone has logged out\n"))

    def converse(self, stream, status=0):
        """The messages that it sends, and its standard error."""
        command = [os.environ["CASPIAN"], "dap"]
        result = subprocess.run(command, input=stream, capture_output=True, timeout=60, check=False)
        self.assertEqual(result.returncode, status, result.stderr)
        bodies = re.split(rb"Content-Length: \d+\r\n\r\n", result.stdout)[1:]
        return [json.loads(body) for body in bodies], result.stderr.decode()

    def test_headers_are_read_leniently(self):
        loose = b"\r\ncontent-length:%d\nContent-Type: x\n\n%s\r\n" % (len(THREADS), THREADS)
        messages, _ = self.converse(framed(THREADS) + loose)
        self.assertEqual([message["request_seq"] for message in messages], [7, 7])

    def test_a_bad_message_is_reported_and_passed_over(self):
        for body, problem in [
            (b'{"seq": ', "not JSON: parse error at line 1, column 9"),
            (b'{"a": "\xff"}', "not JSON"),
            (b'{"a": 1e999}', "not JSON"),
            (b"[]", "must be a JSON object"),
            (b"[" * 100_000, "nested more than 1000 deep"),
            (b'{"type": "request", "command": 1}', "no request"),
            (b'{"type": "request", "command": "fly"}', "'fly' is not supported"),
            (b'{"type": "request", "command": "next"}', "no program has been launched"),
            (b'{"type": "request", "command": "launch", "arguments": 1}', "must be an object"),
        ]:
            with self.subTest(problem):
                (first, second), _ = self.converse(framed(body) + framed(THREADS))
                self.assertIn(problem, first.get("message") or first["body"]["output"])
                self.assertTrue(second["success"])

    def test_broken_framing_ends_it(self):
        for stream, problem in [
            (THREADS + b"\n", "expected a header"),
            (b"Content-Type: x\r\n\r\n", "has no Content-Length"),
            (b"Content-Length: -1\r\n\r\n", "takes a whole number, not '-1'"),
            (b"Content-Length: 999999999999\r\n\r\n", "over the limit of 256 MiB"),
            (b"x" * 10_000, "header is over the limit"),
            (framed(THREADS)[:-1], "ended in the middle of a message"),
        ]:
            with self.subTest(problem):
                self.assertIn(problem, self.converse(stream, status=2)[1])
