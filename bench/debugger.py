"""Times `caspian dap` ten million steps into a run, with a small heap and with a large one."""

import argparse
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "cli"))

from dap_client import DapClient  # noqa: E402

PROGRAM = ROOT / "bench" / "workloads" / "long_run.casp"
FIRST_LINE, LOOP_LINE, LAST_LINE = 6, 9, 12
PASSES = 10_000_000


def measure(caspian: Path, records: int) -> dict[str, float]:
    seconds: dict[str, float] = {}

    def timed(name: str, action: Callable[[], str], expected: str) -> None:
        """Keeps the worst time of each name."""
        start = time.perf_counter()
        outcome = action()
        seconds[name] = max(seconds.get(name, 0), time.perf_counter() - start)
        if outcome != expected:
            raise RuntimeError(f"{name} gave '{outcome}', not '{expected}'")

    def move(name: str, command: str, expected: str) -> None:
        timed(name, lambda: client.go(command), expected)

    client = DapClient(caspian, ROOT)
    client.ask("launch", program=str(PROGRAM), args=[str(records), str(PASSES)])
    client.break_at(PROGRAM, {"line": LAST_LINE})
    move("run to the end", "configurationDone", f"breakpoint {LAST_LINE}")
    timed("evaluate", lambda: client.value("$records.length"), str(records))
    for step in range(20):
        move("stepBack, worst of 20", "stepBack", f"step {LOOP_LINE + 1 - step % 2}")
    client.break_at(PROGRAM, {"line": LOOP_LINE, "hitCondition": str(PASSES - 1000)})
    move("reverseContinue 1,000 passes", "reverseContinue", f"breakpoint {LOOP_LINE}")
    client.break_at(PROGRAM)
    client.watch("$mode")
    at_write = f"data breakpoint {FIRST_LINE}"
    move("reverseContinue to a write before the loop", "reverseContinue", at_write)
    client.break_at(PROGRAM, {"line": LOOP_LINE, "condition": "$i == 1000000"})
    client.ask("setDataBreakpoints", breakpoints=[])
    move("a condition, judged a million times", "continue", f"breakpoint {LOOP_LINE}")
    client.close()
    return seconds


def main() -> None:
    example = "example: python3 bench/debugger.py"
    parser = argparse.ArgumentParser(description=__doc__, epilog=example)
    add = parser.add_argument
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="measure DIR")
    add("--json", action="store_true", help="print the figures as JSON")
    arguments = parser.parse_args()
    caspian = arguments.build.resolve() / "caspian"
    small, large = measure(caspian, 10), measure(caspian, 1_000_000)
    if arguments.json:
        print(json.dumps({"10 records": small, "1,000,000 records": large}, indent=2))
        return
    print(f"{'seconds':44}{'10 records':>12}{'1,000,000':>12}")
    for name, taken in small.items():
        print(f"{name:44}{taken:12.3f}{large[name]:12.3f}")


if __name__ == "__main__":
    main()
