"""`caspian resume`, and every way in which a run saves its state."""

import json
import os
import random
import shlex
import signal
import time

from support import FOUNDING_SOURCE, MARK, SAVED_FORMS, ProgramCase, file_size_limit, value_of

APPROVAL = "puts 'before'\n$answer = %process.stop('approve?')\nputs $answer\n"
SUM = "$sum = 0\n1.upto({}) do($i)\n$sum += $i\nend\nputs $sum\n"


class Resuming(ProgramCase):
    def test_output_before_and_after_every_statement_is_the_whole(self):
        source = (
            "$c = class\nmethod on_close()\nputs 'closed'\nend\nend\n"
            "[1, 2].each do($n)\n$x = $c.new()\nputs $n, %random.number(1, 1000), %argv\nend\n"
        )
        program = ["--seed", 3, "-e", source, "argument"]
        whole = self.output(*program)
        for nth in range(1, 9):
            flags = [["--no-optimize"], []]
            before = self.output("dump", *flags[nth % 2], "--nth", nth, "-o", "s.json", *program)
            self.assertEqual(before + self.output("resume", *flags[1 - nth % 2], "s.json"), whole)
        self.caspian("dump", "--nth", 9, *program, status=4)

    def test_input_already_read_carries_over(self):
        source = "puts %stdin.read_line\nputs %stdin.read\n"
        self.caspian("dump", "--at", 2, "-o", "s.json", "-e", source, input="a\nb\n")
        self.assertEqual(self.output("resume", "s.json", input="c"), "b\nc\n")

    def test_a_sound_edit_resumes_however_it_was_saved(self):
        text = self.output("dump", "--at", 2, "-e", "$x = 'old'\nputs $x")
        edited = text.replace('{"value": "old"}', '{"value": "néw"}')
        for form, save in SAVED_FORMS.items():
            with self.subTest(form):
                self.assertEqual(self.output("resume", self.write("s.json", save(edited))), "néw\n")
        self.assertEqual(self.output("resume", "-", input=edited), "néw\n")

    def test_an_unsound_one_gives_the_place(self):
        text = self.output("dump", "--at", 2, "-e", "$x = 1\nputs $x")
        for damaged, place in {
            text[: len(text) // 2]: "$.",
            text.replace('"format": 1', '"format": 2'): "$.resume.format",
            text.replace('"1": "2"', '"1": "99"'): '$.references["1"]',
        }.items():
            self.assertIn(place, self.error("resume", self.write("s.json", damaged), status=2))
        self.assertIn("cannot read no.json", self.error("resume", "no.json", status=2))
        os.truncate(self.folder / "s.json", (16 << 30) + 1)
        self.assertIn("limit of 16 GiB", self.error("resume", "s.json", status=2))

    def test_a_bare_snapshot_needs_its_code(self):
        self.write("main.casp", FOUNDING_SOURCE + MARK + "$alias['n'] = $count\nputs $shared\n")
        self.caspian("dump", "--bare", "-o", "bare.json", "main.casp")
        self.caspian("dump", "-o", "full.json", "main.casp")
        resumed = self.output("resume", "--code", "main.casp", "bare.json")
        self.assertEqual(resumed, '{"name":"Picard","n":1}\n')
        self.assertIn("--code FILE", self.error("resume", "bare.json", status=2))
        self.assertEqual(self.output("resume", "--code=main.casp", "full.json"), resumed)

    def test_a_snapshot_grants_no_permission(self):
        self.caspian("dump", "--allow-env", "--nth", 1, "-o", "s.json", "-e", "%env['HOME']")
        self.assertIn("--allow-env", self.error("resume", "s.json", status=1))
        self.caspian("resume", "--allow-env", "s.json")

    def test_imports_stay_within_the_current_or_the_snapshots_folder(self):
        self.write("app/lib.casp", "puts 'loaded'\n")
        main = self.write("app/main.casp", "%('./lib.casp')\n")
        inbox = self.write("inbox/s.json", "").parent
        for snapshot in ("inbox/s.json", "s.json"):
            self.caspian("dump", "--nth", 1, "-o", snapshot, main)
        self.assertEqual(self.output("resume", "inbox/s.json"), "loaded\n")
        self.assertEqual(self.output("resume", "../s.json", cwd=inbox), "loaded\n")
        self.assertIn("--allow-fs-read", self.error("resume", "s.json", cwd=inbox, status=1))


class Stopping(ProgramCase):
    def test_it_saves_beside_the_script_and_needs_no_source(self):
        script = self.write("jobs/job.casp", APPROVAL)
        result = self.caspian("jobs/job.casp", status=75)
        self.assertEqual(result.stdout, "before\n")
        self.assertIn("approve?", result.stderr)
        script.unlink()
        saved = "jobs/job.checkpoint.json"
        self.assertEqual(self.output("resume", saved), "null\n")
        for value in ('{"ok":true}', "[1,2]", "-5"):
            self.assertEqual(self.output("resume", "--value", value, saved), value + "\n")

    def test_the_printed_command_goes_on(self):
        flags = ["--allow-env=A", "--max-memory", "8G", "--checkpoint", "-it's $here.json"]
        message = self.error(*flags, "-e", APPROVAL + "puts %env['A']", status=75)
        name, *words = shlex.split(message.splitlines()[-1])
        self.assertEqual(name, "caspian")
        self.assertIn("--max-memory 8G", message)
        self.assertEqual(self.output(*words, env={**os.environ, "A": "a"}), "null\na\n")

    def test_the_notice_as_json(self):
        saved = "caspian.checkpoint.json"
        self.assertEqual(
            json.loads(self.error("--json", "-e", APPROVAL, status=75)),
            {"saved": saved, "resume": f"caspian resume {saved}", "value": "approve?"},
        )

    def test_stopping_again_saves_over_the_snapshot(self):
        self.write("job.casp", "puts %process.stop(1) + %process.stop(2)")
        self.caspian("--checkpoint", "moved.json", "job.casp", status=75)
        self.caspian("resume", "--value", 40, "moved.json", status=75)
        self.assertEqual(self.files(), ["job.casp", "moved.json"])
        self.assertEqual(self.output("resume", "--value", 2, "moved.json"), "42\n")

    def test_a_value_must_be_json_and_awaited(self):
        self.caspian("--checkpoint", "s.json", "-e", APPROVAL, status=75)
        self.assertIn("is not JSON", self.error("resume", "--value", "yes", "s.json", status=2))
        self.caspian("dump", "-o", "s.json", "-e", "1")
        self.assertIn("%process.stop", self.error("resume", "--value", 1, "s.json", status=2))

    def test_a_failed_save_is_no_stop(self):
        self.write("s.json", "previous")
        for path in ("s.json", "/dev/full"):
            limit = file_size_limit(100)
            message = self.error("--checkpoint", path, "-e", APPROVAL, preexec_fn=limit, status=2)
            self.assertIn("the state was not saved", message)
        self.assertEqual((self.files(), self.read("s.json")), (["s.json"], "previous"))

    def test_no_state_is_saved_past_lost_output(self):
        with open("/dev/full", "wb") as full:
            self.assertIn("nothing was saved", self.error("-e", APPROVAL, stdout=full, status=1))
        self.assertEqual(self.files(), [])


class Checkpoints(ProgramCase):
    def test_only_output_after_the_last_one_repeats(self):
        source = "$i = 0\nwhile $i < 25\n$i += 1\nputs $i\nend"
        whole = self.output("--checkpoint", "c.json", "--every", 10, "-e", source).split()
        self.assertEqual(whole, [str(number) for number in range(1, 26)])
        reached = value_of(self.load("c.json"), "i")
        self.assertIn(reached, (19, 20))
        self.assertEqual(self.output("resume", "c.json").split(), whole[reached:])

    def test_a_step_limit_saves(self):
        flags = ["--checkpoint", "c.json", "--max-steps", 400]
        self.assertIn("caspian resume", self.error(*flags, "-e", SUM.format(1000), status=3))
        self.caspian("resume", *flags, "c.json", status=3)
        self.assertEqual(self.output("resume", *flags, "c.json"), "500500\n")

    def test_a_signal_saves_a_blocked_read(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("--checkpoint", "c.json", "-e", "puts 1\nputs %stdin.read_line")
            self.assertEqual(process.stdout.readline(), "1\n")
            process.send_signal(number)
            self.assertEqual(process.wait(30), 75)
            self.assertEqual(self.output("resume", "c.json", input="later\n"), "later\n")

    def test_a_signal_saves_a_busy_loop(self):
        source = "$go = true\n%stderr.puts 'ready'\nwhile $go\nend\nputs 'let out'"
        process = self.start("--checkpoint", "c.json", "-e", source)
        self.assertEqual(process.stderr.readline(), "ready\n")
        process.terminate()
        self.assertEqual(process.wait(30), 75)
        edited = self.read("c.json").replace("puck.uno/true", "puck.uno/false")
        self.write("c.json", edited.replace('{"value": true}', '{"value": false}'))
        self.assertEqual(self.output("resume", "c.json"), "let out\n")

    def test_dump_on_error_saves_before_unwinding(self):
        source = (
            "catch\nraise 'caught'\nend\n$x = 1\n"
            "function &f()\nraise 'boom'\nend\nbegin\n&f()\nensure\n$x = 2\nputs 'ensured'\nend"
        )
        result = self.caspian("--dump-on-error", "e.json", "-e", source, status=1)
        self.assertEqual((result.stdout, result.stderr.count("error: ")), ("ensured\n", 1))
        snapshot = self.load("e.json")
        self.assertEqual(value_of(snapshot, "x"), 1)
        self.assertEqual(snapshot["call_stack"][-1]["src"], ["a", 6])
        self.assertEqual(self.output("resume", "e.json", status=1), "ensured\n")
        self.caspian("--dump-on-error", "none.json", "-e", "catch\nraise 'caught'\nend")
        self.assertEqual(self.files(), ["e.json"])

    def test_a_run_killed_at_random_moments_ends_with_the_right_result(self):
        # It waits for input at its end, so no speed lets it finish before it is killed.
        self.write("job.casp", SUM.format(3_000_000) + "%stdin.read\nputs $sum\n")
        flags = ["--checkpoint", "c.json", "--every", "100"]
        chance = random.Random(4)
        checkpoint = self.folder / "c.json"
        states = set()
        saved = lambda: checkpoint.read_bytes() if checkpoint.exists() else None
        for _ in range(40):
            before = saved()
            command = ["resume", *flags, "c.json"] if checkpoint.exists() else [*flags, "job.casp"]
            process = self.start(*command)
            # However slowly it starts, it has saved once more before it is killed.
            deadline = time.monotonic() + 30
            while saved() == before and time.monotonic() < deadline:
                time.sleep(0.001)
            time.sleep(chance.uniform(0, 0.03))
            process.kill()
            self.assertEqual(process.wait(30), -signal.SIGKILL, process.stderr.read())
            self.caspian("inspect", "--check", "c.json")
            states.add(value_of(self.load("c.json"), "sum"))
        self.assertGreater(len(states), 1)
        self.assertEqual(self.output("resume", "c.json").split()[-1], "4500001500000")
        self.assertLessEqual(set(self.files()), {"job.casp", "c.json", ".c.json.tmp"})
