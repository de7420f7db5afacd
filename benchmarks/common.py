"""Timing whole commands, with their peak memory."""

import csv
import os
import runpy
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

#: The reference database, its cases and the yardstick. They are not part of the project.
SHARED = Path(os.environ.get("EVAPDB_SHARED", Path(__file__).resolve().parents[2] / "shared"))
REFERENCE = SHARED / "moves-reference"
DUMP = REFERENCE / "movesdb-reference.zip"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float  #: peak resident memory of the process and its workers together
    own_seconds: float = 0.0  #: processor time of the first process alone, which workers cannot take over


def evapdb(*args: object) -> Cost:
    """Run one command in a new process. A long one is looked at less often, so that looking does not slow it."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = psutil.Popen(
            [sys.executable, "-m", "evapdb", *map(str, args)], stdout=output, stderr=output, cwd=tempfile.gettempdir()
        )
        peak, cpu, family, polls = 0, {}, [process], 0
        while process.poll() is None:
            try:
                if (polls := polls + 1) % 20 == 0:
                    family = [process, *process.children()]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            except psutil.Error:
                family = [process]
            time.sleep(0.01 if polls < 1000 else 0.1)
        seconds = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            raise SystemExit(f"evapdb {args[0]} failed:\n{output.read()}")
    return Cost(seconds, sum(cpu.values()), peak / 1e6, cpu.get(process.pid, 0.0))


@dataclass(frozen=True)
class Pace:
    """How fast this machine is just now."""

    yardstick: float  #: the seconds that a fixed task takes
    moves: dict[str, float]  #: by case: the seconds that MOVES would take, estimated from that


def pace() -> Pace:
    script = SHARED / "tools" / "yardstick.py"
    seconds = runpy.run_path(str(script))["yardstick_seconds"]()
    with (REFERENCE / "timings.csv").open() as file:
        timed = {
            row["case"]: float(row["moves_seconds"]) / float(row["yardstick_seconds"]) for row in csv.DictReader(file)
        }
    return Pace(seconds, {case: ratio * seconds for case, ratio in timed.items()})


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, for the docs."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
