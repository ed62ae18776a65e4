"""`caspian run`: arguments, streams, permissions, limits and exit statuses."""

import json
import os
import pty
import signal
import subprocess

from support import SAVED_FORMS, ProgramCase, file_size_limit

ENDLESS = "while true\nend\n"


class Invocation(ProgramCase):
    def test_every_way_to_give_a_program(self):
        self.write("main.casp", "puts 6 * 7\n")
        self.write("script", "#!/usr/bin/env caspian\nputs 6 * 7\n")
        for words in (["main.casp"], ["script"], ["-e", "puts 6 * 7"], ["-"], ["--", "main.casp"]):
            for command in ([], ["run"]):
                with self.subTest(words=command + words):
                    self.assertEqual(self.output(*command, *words, input="puts 6 * 7"), "42\n")

    def test_what_follows_the_program_is_its_own(self):
        self.write("main.casp", "puts %argv\n")
        arguments = ["--help", "-e", "[a,b]", "", "--", "é", "--stats"]
        for program in (["main.casp"], ["-e", "puts %argv"]):
            self.assertEqual(json.loads(self.output("--seed", 1, *program, *arguments)), arguments)

    def test_an_argument_that_is_not_utf8_is_refused(self):
        message = self.error("-e", "puts 1", "fine", os.fsdecode(b"caf\xe9"), status=2)
        self.assertIn("argument 2 is not UTF-8", message)

    def test_usage_shows_the_operands_that_a_command_takes(self):
        for command, operands in {
            "run": "FILE [ARG...]",
            "resume": "SNAPSHOT",
            "check": "FILE...",
            "test": "[PATH...]",
            "code push": "REMOTE [NAME...]",
        }.items():
            usage = f"\nUsage: caspian {command} [OPTIONS] {operands}\n"
            self.assertIn(usage, self.output(*command.split(), "--help"))

    def test_every_command_has_help_with_an_example(self):
        for command in ("run", "check", "dump", "resume", "test"):
            self.assertRegex(self.output(command, "--help"), rf"Examples?:\n  caspian {command} ")
            self.assertIn(f"\n  {command} ", self.output("--help"))

    def test_wrong_usage_names_its_cause(self):
        cases = {
            "run": "give a FILE",
            "rnu main.casp": "did you mean 'run'?",
            "run --max-step 5 -e 1": "did you mean '--max-steps'?",
            "run --max-steps": "--max-steps needs a value",
            "run --max-steps 0 -e 1": "from 1, not '0'",
            "run --max-steps -1 -e 1": "not '-1'",
            "run --max-memory lots -e 1": "such as 500K, 64M or 2G, not 'lots'",
            "run --max-memory 64X -e 1": "not '64X'",
            "run --seed 1 --seed 2 -e 1": "--seed is given more than once",
            "run --seed soon -e 1": "or 'random', not 'soon'",
            "run --now nan -e 1": "seconds since 1970",
            "run --every 5 -e 1": "--every needs --checkpoint",
            "run --allow-env= -e 1": "needs a value after the '='",
            "run --allow-fs nowhere -e 1": "'nowhere' is not one",
            "run --checkpoint nowhere/c.json -e 1": "there is no folder nowhere",
            "run missing.casp": "cannot read missing.casp: No such file",
            "run .": "cannot read .: Is a directory",
        }
        for line, message in cases.items():
            with self.subTest(line):
                self.assertIn(message, self.error(*line.split(), status=2))

    def test_a_snapshot_is_not_run_as_a_literal(self):
        self.caspian("dump", "-o", "state.json", "-e", "$x = 1")
        self.assertIn("caspian resume state.json", self.error("state.json", status=2))

    def test_files_as_people_save_them(self):
        source = "$text = <<END\n  naïve\n  END\nputs $text.length > 4\nputs 'é'\n"
        for form, save in SAVED_FORMS.items():
            with self.subTest(form):
                self.assertEqual(self.output(self.write("a.casp", save(source))), "true\né\n")

    def test_bytes_that_are_not_utf8_are_placed(self):
        self.write("a.casp", b"puts 1\nputs 'caf\xe9'\n")
        self.assertRegex(self.error("a.casp", status=1), r"^a\.casp:2:10: error: .*UTF-8")


class Endings(ProgramCase):
    def test_exit_gives_its_status_after_the_output(self):
        self.assertEqual(self.output("-e", "puts 'bye'\nexit 7", status=7), "bye\n")

    def test_a_syntax_error_runs_nothing(self):
        self.write("a.casp", "puts 1\nputs (2\n")
        result = self.caspian("a.casp", status=1)
        self.assertEqual(result.stdout, "")
        self.assertRegex(result.stderr, r"^a\.casp:2:\d+: error: ")

    def test_an_uncaught_error_shows_its_place(self):
        self.write("a.casp", "puts 1\nraise 'boom'\n")
        result = self.caspian("a.casp", status=1)
        self.assertEqual(result.stdout, "1\n")
        self.assertRegex(result.stderr, r"^a\.casp:2:1: error: .*boom")

    def test_a_signal_flushes_and_gives_the_shells_status(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            self.addCleanup(signal.signal, number, signal.signal(number, signal.SIG_DFL))
            process = self.start("-e", "puts 'ready'\n%stdin.read_line\nputs 'not reached'")
            self.assertEqual(process.stdout.readline(), "ready\n")
            process.send_signal(number)
            self.assertEqual(process.wait(30), 128 + number)
            self.assertEqual(process.stdout.read(), "")

    def test_a_signal_ends_a_blocked_write(self):
        process = self.start("-e", "while true\nputs 'more'\nend")
        process.stdout.readline()
        process.terminate()
        self.assertEqual(process.wait(30), 128 + signal.SIGTERM)


class Streams(ProgramCase):
    def test_output_and_errors_keep_their_order(self):
        code = "puts 1\n%stderr.puts 2\nputs 3\nraise 'four'"
        result = subprocess.run(
            [os.environ["CASPIAN"], "-e", code],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=60,
            check=False,
        )
        self.assertRegex(result.stdout.decode(), r"^1\n2\n3\n-e:4:1: error: .*four")

    def test_a_prompt_shows_before_the_read_blocks(self):
        process = self.start("-e", "print 'name? '\nputs 'hello ' + %stdin.read_line")
        self.assertEqual(process.stdout.read(6), "name? ")
        self.assertEqual(process.communicate("Ada\n", 30)[0], "hello Ada\n")

    def test_a_terminal_gets_each_line_at_once(self):
        ours, theirs = pty.openpty()
        command = [os.environ["CASPIAN"], "-e", "puts 'now'\n" + ENDLESS]
        with subprocess.Popen(command, stdout=theirs) as process:
            os.close(theirs)
            with open(ours, "rb", buffering=0) as terminal:
                line = terminal.readline()
                process.kill()
        self.assertEqual(line, b"now\r\n")

    def test_large_output_is_whole(self):
        text = self.output("-e", "100000.times do($i)\nputs $i\nend")
        self.assertEqual(text, "".join(f"{number}\n" for number in range(100000)))

    def test_a_full_disk_is_an_error_even_at_the_last_flush(self):
        for code in ("puts 1", "puts 1\nexit 0", "while true\nputs 1\nend"):
            with self.subTest(code), open("/dev/full", "wb") as full:
                message = self.error("-e", code, stdout=full, status=1)
                self.assertEqual(message.count("standard output: No space left on device"), 1)

    def test_a_file_size_limit_is_an_error(self):
        with open(self.folder / "out", "wb") as out:
            code = "1000.times do\nputs 'line'\nend"
            message = self.error("-e", code, stdout=out, preexec_fn=file_size_limit(100), status=1)
        self.assertIn("File too large", message)

    def test_a_closed_pipe_is_an_error(self):
        for code in ("%stdin.read\nputs 1", "%stdin.read\nwhile true\nputs 1\nend"):
            process = self.start("-e", code)
            process.stdout.close()
            process.stdin.close()
            self.assertEqual(process.wait(30), 1)
            self.assertIn("standard output: Broken pipe", process.stderr.read())


class Conditions(ProgramCase):
    def test_the_seed(self):
        def draw(*flags):
            return self.output(*flags, "-e", "puts %random.uuid")

        self.assertEqual(draw(), draw("--seed", 0))
        self.assertEqual(draw("--seed", 5), draw("--seed=5"))
        self.assertEqual(len({draw(), draw("--seed", 5), *map(draw, ["--seed=random"] * 2)}), 4)

    def test_the_clock(self):
        self.assertEqual(self.output("--now", "86400.5", "-e", "puts %now"), "86400.5\n")
        self.assertGreater(float(self.output("-e", "puts %now")), 1.7e9)

    def test_the_environment_needs_permission(self):
        program = ["-e", "puts %env['A']\nputs %env['B']"]
        env = {**os.environ, "A": "1", "B": "2"}
        self.assertIn("--allow-env", self.error(*program, env=env, status=1))
        self.assertEqual(self.output("--allow-env=A", *program, env=env, status=1), "1\n")
        for flags in (["--allow-env"], ["--allow-env=A,B"], ["--allow-env=A", "--allow-env=B"]):
            self.assertEqual(self.output(*flags, *program, env=env), "1\n2\n")

    def test_files_need_permission(self):
        self.write("in/a.txt", "text")
        self.write("out/other.txt", "")
        copy = ["-e", "%fs.write('out/b.txt', %fs.read('in/a.txt'))"]
        self.assertIn("--allow-fs-read", self.error(*copy, status=1))
        self.caspian("--allow-fs-read", "in", "--allow-fs-read", "out", *copy, status=1)
        self.caspian("--allow-fs-read", "in", "--allow-fs", "out", *copy)
        self.assertEqual(self.read("out/b.txt"), "text")

    def test_imports_come_from_the_scripts_folder(self):
        for name in ("app/lib/a.casp", "outside.casp"):
            self.write(name, "puts 'loaded'\n")
        self.write("app/main.casp", "%('./lib/a.casp')\n%('../outside.casp')\n")
        self.assertEqual(self.output("app/main.casp", status=1), "loaded\n")
        self.assertEqual(self.output("--allow-fs-read", ".", "app/main.casp"), "loaded\n" * 2)

    def test_statistics_go_to_standard_error(self):
        program = ["-e", "$i = 0\nwhile $i < 10\n$i += 1\nend\nputs $i"]
        result = self.caspian("--stats", "--json", *program)
        self.assertEqual((result.stdout, json.loads(result.stderr)["steps"]), ("10\n", 10))
        self.assertRegex(self.error("--stats", *program, status=0), r"steps +10\n")
