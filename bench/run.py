"""Measures Caspian beside Lua 5.4, LuaJIT's interpreter and Python.

A column headed "x lua" is Caspian's figure divided by Lua's: below 1, Caspian is ahead.
"""

import argparse
import json
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from measure import BenchError, Meter
from parts import BENCH, PARTS, Setup, program_names
from report import Report


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<10} {part.__doc__}" for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="./dev bench",
        description=__doc__,
        epilog=f"parts:\n{listing}\n\nexample: ./dev bench --only fib --only sieve --runs 5",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--part", action="append", choices=PARTS, metavar="PART", help="run this part; repeatable")
    add(
        "--only",
        action="append",
        choices=program_names(),
        metavar="NAME",
        help="run this program; repeatable. One of: %(choices)s",
    )
    add("--runs", type=int, default=3, metavar="N", help="keep the best of N runs (default 3)")
    add("--cpu-time", action="store_true", help="measure processor time, for a busy machine")
    add("--json", action="store_true", help="print the figures as JSON")
    add("--build", type=Path, default=BENCH.parent / "build", metavar="DIR", help="measure DIR")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def chosen_parts(arguments: argparse.Namespace) -> list[str]:
    chosen = (arguments.part or []) + (["programs"] if arguments.only else [])
    return [name for name in PARTS if name in chosen or not chosen]


def show_progress(label: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{label}", end="", file=sys.stderr, flush=True)


def run_part(name: str, setup: Setup) -> Report:
    show_progress(name)
    try:
        return PARTS[name](setup)
    except BenchError as error:
        return Report(errors=[f"{name}: {error}"])
    finally:
        show_progress("")


def main() -> int:
    arguments = parse_arguments()
    reports: dict[str, Report] = {}
    with tempfile.TemporaryDirectory(prefix="caspian-bench-") as scratch:
        meter = Meter(arguments.runs, arguments.cpu_time, Path(scratch))
        setup = Setup(meter, arguments.build, arguments.only or program_names(), show_progress)
        for name in chosen_parts(arguments):
            report = reports[name] = run_part(name, setup)
            if not arguments.json and (text := report.render()):
                print(text, end="\n\n", flush=True)
            for error in report.errors:
                print(f"bench: {error}", file=sys.stderr)
    if arguments.json:
        print(json.dumps({name: asdict(report) for name, report in reports.items()}, indent=2))
    return 1 if any(report.errors for report in reports.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
