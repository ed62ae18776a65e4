"""A project of 10,000 definitions, and what `caspian test` redoes after each kind of edit."""

import json
import shutil
from pathlib import Path

from measure import BenchError, Meter
from report import Report, Row

FILES = 100
DEFINITIONS_PER_FILE = 100
# Each file but the first of its group calls into the one before.
FILES_PER_GROUP = 10
CALLS_PER_TEST = 1000


def library(number: int, comment: str = "", leaf: str = "$n + 1") -> str:
    """A chain of functions, of which the first is a leaf or calls into the file before."""
    if number % FILES_PER_GROUP:
        head, leaf = f"$before = %('./lib{number - 1}.casp')\n", f"$before.f0({leaf})"
    else:
        head = ""
    chain = (
        f"function &f{n}($n)\n"
        f"\t$record = {{name: 'step {number}.{n}', limit: {n}}}\n"
        "\tif $n < $record['limit']\n\t\t$n += 0\n\tend\n"
        f"\treturn &f{n - 1}($n) + 1\nend\n"
        for n in range(1, DEFINITIONS_PER_FILE)
    )
    return f"{comment}{head}function &f0($n)\n\treturn {leaf}\nend\n{''.join(chain)}"


def write_project(folder: Path) -> None:
    last = DEFINITIONS_PER_FILE - 1
    for number in range(FILES):
        (folder / f"lib{number}.casp").write_text(library(number))
        result = DEFINITIONS_PER_FILE + number % FILES_PER_GROUP
        (folder / f"test{number}.casp").write_text(
            f"$lib = %('./lib{number}.casp')\n$total = 0\n"
            f"{CALLS_PER_TEST}.times do\n\t$total += $lib.f{last}(0)\nend\n"
            f"puts $total  # expect: {result * CALLS_PER_TEST}\n"
        )


def edits(meter: Meter, build: Path, project: Path, cache: Path) -> list[Row]:
    caspian = ["/usr/bin/env", f"XDG_CACHE_HOME={cache}", str(build / "caspian")]

    def outlines() -> int:
        report = meter.run([*caspian, "cache", "stats", "--json"], memory=False).output
        return int(json.loads(report)["files"]["entries"])

    def step(name: str, first_file: str, tests_to_run: int, *flags: str) -> Row:
        (project / "lib0.casp").write_text(first_file)
        before = outlines()
        command = [*caspian, "test", "--json", "--jobs", "1", *flags, str(project)]
        sample = meter.run(command, memory=False)
        report = json.loads(sample.output)
        ran = report["passed"] - report["skipped"]
        if ran != tests_to_run:
            raise BenchError(f"{name}: {ran} tests ran, not {tests_to_run}")
        return {
            "run": name,
            "files outlined": outlines() - before,
            "tests run": ran,
            "tests skipped": report["skipped"],
            "ms": sample.seconds * 1000,
        }

    return [
        step("--no-cache", library(0), FILES, "--no-cache"),
        step("empty cache", library(0), FILES),
        step("no edit", library(0), 0),
        step("comment edit", library(0, comment="# A note.\n"), 0),
        step("changed leaf", library(0, leaf="1 + $n"), FILES_PER_GROUP),
    ]


def phases(meter: Meter, build: Path, project: Path, cache: Path) -> list[Row]:
    files = [str(project / f"lib{number}.casp") for number in range(FILES)]
    output = meter.run([str(build / "cache_phases"), str(cache), *files], memory=False).output
    lines = (line.split("\t") for line in output.splitlines())
    return [{"phase": name, "ms": float(time)} for name, time in lines]


def measure_cache(meter: Meter, build: Path) -> Report:
    project, cache = meter.scratch / "project", meter.scratch / "cache"
    project.mkdir()
    write_project(project)
    report = Report()
    title = f"{FILES * DEFINITIONS_PER_FILE:,} definitions"
    for name, measure in ((f"Testing {title}", edits), (f"Phases on {title}", phases)):
        rounds = []
        for _ in range(meter.runs):
            shutil.rmtree(cache, ignore_errors=True)
            rounds.append(measure(meter, build, project, cache))
        report.tables[name] = [min(rows, key=lambda row: float(row["ms"])) for rows in zip(*rounds)]
    return report
