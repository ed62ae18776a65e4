"""Runs commands and measures their time and peak memory."""

import os
import shlex
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

Command = list[str]


class BenchError(Exception):
    """A command failed or printed the wrong thing, so its figures would mean nothing."""


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_kib: int
    output: str


@dataclass(frozen=True)
class Meter:
    """Keeps the best of `runs` runs, because interference only ever adds time."""

    runs: int
    cpu_time: bool
    scratch: Path

    def compare(
        self, commands: Mapping[str, Command], *, memory: bool = True, keep_output: bool = True
    ) -> dict[str, Sample]:
        """Runs the commands in turn, so that a slow spell of the machine falls on all alike."""
        samples: dict[str, list[Sample]] = {name: [] for name in commands}
        for _ in range(self.runs):
            for name, command in commands.items():
                samples[name].append(self.run(command, memory=memory, keep_output=keep_output))
        return {name: best(name, taken) for name, taken in samples.items()}

    def time_call(self, function: Callable[[], object]) -> float:
        """Times one call in this process, leaving out the freeing of its result."""
        clock = time.process_time if self.cpu_time else time.perf_counter
        start = clock()
        result = function()
        seconds = clock() - start
        del result
        return seconds

    def run(self, command: Command, *, memory: bool = True, keep_output: bool = True) -> Sample:
        """Runs the command once."""
        out, err, peak = (self.scratch / name for name in ("stdout", "stderr", "peak"))
        # Linux counts a process's size before exec in its peak. GNU time is small enough for that
        # not to show, whereas a direct child would never be reported below this Python's size.
        wrapper = ["/usr/bin/time", "-f", "%M", "-o", str(peak)] if memory else []
        seconds, status = self._spawn(wrapper + command, out if keep_output else None, err)
        if status != 0:
            reason = err.read_text(errors="replace").strip()[:1000]
            raise BenchError(f"{shlex.join(command)} ended with status {status}\n{reason}")
        return Sample(
            seconds,
            int(peak.read_text()) if memory else 0,
            out.read_text(errors="replace") if keep_output else "",
        )

    def _spawn(self, command: Command, out: Path | None, err: Path) -> tuple[float, int]:
        # The files are opened first, so that the file system's time is not the command's.
        with open(out or os.devnull, "wb") as stdout, err.open("wb") as stderr:
            actions = [
                (os.POSIX_SPAWN_DUP2, stdout.fileno(), 1),
                (os.POSIX_SPAWN_DUP2, stderr.fileno(), 2),
            ]
            environment = dict(os.environ)
            start = time.perf_counter()
            try:
                pid = os.posix_spawn(command[0], command, environment, file_actions=actions)
            except OSError as error:
                raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
            _, status, usage = os.wait4(pid, 0)
            elapsed = time.perf_counter() - start
        seconds = usage.ru_utime + usage.ru_stime if self.cpu_time else elapsed
        return seconds, os.waitstatus_to_exitcode(status)


def best(name: str, samples: list[Sample]) -> Sample:
    if len({sample.output for sample in samples}) > 1:
        raise BenchError(f"{name} printed different things on different runs")
    return Sample(
        min(sample.seconds for sample in samples),
        min(sample.peak_kib for sample in samples),
        samples[0].output,
    )


def require_output(expected: str, samples: Mapping[str, Sample]) -> None:
    for name, sample in samples.items():
        if sample.output != expected:
            raise BenchError(f"{name} printed {sample.output[:200]!r}, not {expected[:200]!r}")
