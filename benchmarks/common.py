"""Timing whole commands, with their peak memory."""

import csv
import itertools
import os
import runpy
import shutil
import subprocess
import sysconfig
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

#: The reference database, its cases and the yardstick. They are not part of the project.
SHARED = Path(os.environ.get("EVAPDB_SHARED", Path(__file__).resolve().parents[2] / "shared"))
REFERENCE = SHARED / "moves-reference"
DUMP = REFERENCE / "movesdb-reference.zip"
COMMAND = Path(sysconfig.get_path("scripts"), "evapdb")


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float  #: peak resident memory of the process and its workers together
    own_seconds: float = 0.0  #: processor time of the first process alone, which workers cannot take over


class _Watch(threading.Thread):
    """Follows a process and its workers. It looks seldom, since it takes its time from the cores that they use."""

    def __init__(self, process: psutil.Process) -> None:
        super().__init__()
        self.process, self.ended = process, threading.Event()
        self.peak_bytes = 0
        self.cpu_seconds: dict[int, float] = {}  #: by process

    def run(self) -> None:
        family = [self.process]
        for look in itertools.count(1):
            if self.ended.wait(0.04):
                return
            try:
                if look % 10 == 0:
                    family = [self.process, *self.process.children()]
                self.peak_bytes = max(self.peak_bytes, sum(each.memory_info().rss for each in family))
                self.cpu_seconds |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            except psutil.Error:
                family = [self.process]


def evapdb(*args: object) -> Cost:
    """Run one command in a new process."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        command = [str(each) for each in (COMMAND, *args)]
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=tempfile.gettempdir())
        watch = _Watch(psutil.Process(process.pid))
        watch.start()
        try:
            process.wait()
            seconds = time.perf_counter() - start
        finally:
            watch.ended.set()
            watch.join()
        if process.returncode:
            output.seek(0)
            raise SystemExit(f"evapdb {args[0]} failed:\n{output.read()}")
    cpu = watch.cpu_seconds
    return Cost(seconds, sum(cpu.values()), watch.peak_bytes / 1e6, cpu.get(process.pid, 0.0))


def settled_copy(source: Path, target: Path) -> Path:
    """A copy that is on the disk. Otherwise the first command to save the file would wait for all of it."""
    shutil.copy(source, target)
    with target.open("r+b") as file:
        os.fsync(file.fileno())
    return target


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
