"""The parts of the benchmark: each measures one thing and returns a report."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import geometric_mean

from cache_project import measure_cache
from measure import BenchError, Command, Meter, Sample, require_output
from report import Report, Row

BENCH = Path(__file__).resolve().parent
PROGRAMS = BENCH / "programs"
RECORDS = str(BENCH / "workloads" / "records.casp")
GARBAGE = str(BENCH / "workloads" / "garbage.casp")

SNAPSHOT_ELEMENTS = 100_000
# A start takes about a millisecond, so its best time needs many more tries to settle.
STARTS_PER_RUN = 50


@dataclass(frozen=True)
class Rival:
    command: Command
    suffix: str
    inline_flag: str


RIVALS = {
    "lua": Rival(["/usr/bin/lua5.4"], ".lua", "-e"),
    "luajit": Rival(["/usr/bin/luajit", "-joff"], ".lua", "-e"),
    "python": Rival(["/usr/bin/python3"], ".py", "-c"),
}


@dataclass(frozen=True)
class Setup:
    meter: Meter
    build: Path
    programs: list[str]
    progress: Callable[[str], None]

    def caspian(self, *arguments: object) -> Command:
        return [str(self.build / "caspian"), *map(str, arguments)]


def program_names() -> list[str]:
    return sorted(path.stem for path in PROGRAMS.glob("*.casp"))


def milliseconds(sample: Sample) -> float:
    return sample.seconds * 1000


def mebibytes(sample: Sample) -> float:
    return sample.peak_kib / 1024


def ratio_table(
    results: dict[str, dict[str, Sample]], unit: str, figure: Callable[[Sample], float]
) -> list[Row]:
    """For each program, every engine's figure, then Caspian's divided by each rival's."""
    rows: list[Row] = []
    for program, samples in results.items():
        figures = {engine: figure(sample) for engine, sample in samples.items()}
        rows.append(
            {
                "program": program,
                **{f"{engine} {unit}": value for engine, value in figures.items()},
                **{f"x {rival}": figures["caspian"] / figures[rival] for rival in RIVALS},
            }
        )
    if len(rows) > 1:
        ratios = [f"x {rival}" for rival in RIVALS]
        means = {key: geometric_mean(float(row[key]) for row in rows) for key in ratios}
        rows.append({"program": "geometric mean", **means})
    return rows


def programs(setup: Setup) -> Report:
    """time and peak memory of the same programs in each language"""
    report = Report()
    results: dict[str, dict[str, Sample]] = {}
    for name in setup.programs:
        setup.progress(name)
        commands = {"caspian": setup.caspian("run", PROGRAMS / f"{name}.casp")}
        for engine, rival in RIVALS.items():
            commands[engine] = [*rival.command, str(PROGRAMS / (name + rival.suffix))]
        try:
            samples = setup.meter.compare(commands)
            require_output(samples["lua"].output, samples)
            results[name] = samples
        except BenchError as error:
            report.errors.append(f"{name}: {error}")
    report.tables["Time"] = ratio_table(results, "ms", milliseconds)
    report.tables["Peak memory"] = ratio_table(results, "MiB", mebibytes)
    return report


def startup(setup: Setup) -> Report:
    """the time to print one number"""
    commands = {"caspian": setup.caspian("-e", "puts 1")}
    for engine, rival in RIVALS.items():
        commands[engine] = [*rival.command, rival.inline_flag, "print(1)"]
    meter = replace(setup.meter, runs=setup.meter.runs * STARTS_PER_RUN)
    samples = meter.compare(commands, memory=False)
    require_output("1\n", samples)
    return Report({"Start-up": ratio_table({"puts 1": samples}, "ms", milliseconds)})


def garbage(setup: Setup) -> Report:
    """peak memory of a loop that makes cyclic garbage, as the loop gets longer"""
    counts = ["10000", "100000", "1000000"]
    samples = setup.meter.compare({count: setup.caspian("run", GARBAGE, count) for count in counts})
    rows: list[Row] = []
    for count, sample in samples.items():
        require_output(f"{count}\n", {"garbage.casp": sample})
        growth = sample.peak_kib / samples[counts[0]].peak_kib
        rows.append({"cycles": int(count), "peak MiB": mebibytes(sample), "x first": growth})
    return Report({"Memory under cyclic garbage": rows})


def dump_command(setup: Setup, elements: int) -> Command:
    return setup.caspian("dump", "--compact", RECORDS, elements)


def saved_snapshot(setup: Setup, elements: int) -> Path:
    """Writes a snapshot of that many elements and checks that it resumes to the right answer."""
    path = setup.meter.scratch / f"records-{elements}.json"
    path.write_text(setup.meter.run(dump_command(setup, elements)).output)
    require_output(f"{elements}\n", {"resume": setup.meter.run(setup.caspian("resume", path))})
    return path


def snapshot(setup: Setup) -> Report:
    """writing and resuming a snapshot, against Python's json module on the same document"""
    path = saved_snapshot(setup, SNAPSHOT_ELEMENTS)
    text = path.read_text()
    document = json.loads(text)
    meter = setup.meter

    def timed(command: Command) -> float:
        return meter.run(command, memory=False, keep_output=False).seconds

    rounds = [
        (
            timed(setup.caspian("run", RECORDS, SNAPSHOT_ELEMENTS)),
            timed(dump_command(setup, SNAPSHOT_ELEMENTS)),
            meter.time_call(lambda: json.dumps(document, separators=(",", ":"))),
            timed(setup.caspian("resume", path)),
            meter.time_call(lambda: json.loads(text)),
        )
        for _ in range(meter.runs)
    ]
    run, dump, dumps, resume, loads = (min(times) * 1000 for times in zip(*rounds))
    pairs = {"write / json.dumps": (dump - run, dumps), "resume / json.loads": (resume, loads)}
    rows: list[Row] = [
        {"operation": name, "caspian ms": ours, "python ms": theirs, "x python": ours / theirs}
        for name, (ours, theirs) in pairs.items()
    ]
    return Report({f"Snapshot of {SNAPSHOT_ELEMENTS:,} elements, {len(text):,} bytes": rows})


def generated_source(setup: Setup, functions: int) -> Path:
    """A program of that many functions, each called once, which prints their number."""
    path = setup.meter.scratch / f"source-{functions}.casp"
    pieces = (
        f"function &step_{n}($count)\n"
        f"\t$record = {{name: 'step {n}', limit: {n}}}\n"
        "\tif $count == $record['limit']\n\t\treturn $count + 1\n\tend\n"
        "\treturn 0\nend\n"
        f"$total = &step_{n}($total)\n"
        for n in range(functions)
    )
    path.write_text(f"$total = 0\n{''.join(pieces)}puts $total\n")
    return path


def scaling_row(
    setup: Setup, name: str, size: int, command: Callable[[int], Command], *, prints_size: bool
) -> Row:
    setup.progress(name)
    commands = {str(count): command(count) for count in (size, size * 10)}
    samples = setup.meter.compare(commands, keep_output=prints_size)
    if prints_size:
        for count, sample in samples.items():
            require_output(f"{count}\n", {name: sample})
    small, large = samples.values()
    return {
        "input": name,
        "size": size,
        "ms": milliseconds(small),
        "ms at 10x": milliseconds(large),
        "x time": large.seconds / small.seconds,
        "MiB": mebibytes(small),
        "MiB at 10x": mebibytes(large),
        "x memory": large.peak_kib / small.peak_kib,
    }


def scaling(setup: Setup) -> Report:
    """what ten times the source, heap or snapshot costs"""

    def source(functions: int) -> Command:
        return setup.caspian("run", generated_source(setup, functions))

    def hashes(functions: int) -> Command:
        return setup.caspian("hash", generated_source(setup, functions))

    def heap(elements: int) -> Command:
        return setup.caspian("run", RECORDS, elements)

    def dump(elements: int) -> Command:
        return dump_command(setup, elements)

    def resume(elements: int) -> Command:
        return setup.caspian("resume", saved_snapshot(setup, elements))

    rows = [
        scaling_row(setup, "source (functions)", 2_000, source, prints_size=True),
        scaling_row(setup, "hash (functions)", 1_000, hashes, prints_size=False),
        scaling_row(setup, "heap (elements)", 500_000, heap, prints_size=True),
        scaling_row(setup, "dump (elements)", 50_000, dump, prints_size=False),
        scaling_row(setup, "resume (elements)", 50_000, resume, prints_size=True),
    ]
    return Report({"Ten times the input": rows})


def codebase(setup: Setup) -> Report:
    """what ten times the definitions cost `caspian code`"""

    def inside(functions: int, *words: object) -> Command:
        root = setup.meter.scratch / f"codebase_{functions}"
        root.mkdir(exist_ok=True)
        return ["/usr/bin/env", "-C", str(root), *map(str, words)]

    program = (setup.build / "caspian").resolve()

    def add(functions: int) -> Command:
        script = 'rm -rf .caspian && "$0" code init && exec "$0" code add "$1"'
        source = Path(generated_source(setup, functions)).resolve()
        return inside(functions, "sh", "-c", script, program, source)

    def reader(name: str) -> Callable[[int], Command]:
        return lambda functions: inside(functions, program, "code", name)

    commands = {"add": add} | {name: reader(name) for name in ("list", "verify", "export")}
    rows = [
        scaling_row(setup, name, 1_000, command, prints_size=False)
        for name, command in commands.items()
    ]
    return Report({"Ten times the definitions": rows})


def collector(setup: Setup) -> Report:
    """the collector's visits for each mutation, by shape and size"""
    command = [str(setup.build / "collector_shapes")]
    return Report(text=setup.meter.run(command, memory=False).output)


def cache(setup: Setup) -> Report:
    """what an edit redoes in a project of 10,000 definitions, and what each phase costs"""
    return measure_cache(setup.meter, setup.build)


PARTS: dict[str, Callable[[Setup], Report]] = {
    part.__name__: part
    for part in (programs, startup, garbage, snapshot, scaling, codebase, collector, cache)
}
