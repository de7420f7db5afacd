"""Timing whole commands, with their peak memory."""

import os
import subprocess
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
    """Run one command in a new process."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = psutil.Popen(
            [sys.executable, "-m", "evapdb", *map(str, args)], stdout=output, stderr=output, cwd=tempfile.gettempdir()
        )
        peak, cpu, family, polls = 0, {}, [process], 0
        while process.poll() is None:
            try:
                if (polls := polls + 1) % 50 == 0:
                    family = [process, *process.children()]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            except psutil.Error:
                family = [process]
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            raise SystemExit(f"evapdb {args[0]} failed:\n{output.read()}")
    return Cost(seconds, sum(cpu.values()), peak / 1e6, cpu.get(process.pid, 0.0))


def moves_seconds() -> dict[str, float]:
    """Estimates of MOVES's time on this machine, by case."""
    lines = subprocess.run(
        [sys.executable, SHARED / "tools" / "yardstick.py"], capture_output=True, text=True, check=True
    )
    return {case: float(seconds) for case, seconds in (line.split(",") for line in lines.stdout.split())}


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, for the docs."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
