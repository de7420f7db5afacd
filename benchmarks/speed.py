"""Print the table of docs/performance.md. Every command is a new process on a fresh copy of the file.

python benchmarks/speed.py                 everything; about a quarter of an hour at a yardstick of 0.5 s
python benchmarks/speed.py cases import    only these parts

The parts are cases, further, nation, scale, loop, import, load, lookup, sweep, questions, dates, draws and new.
"""

import multiprocessing
import os
import shutil
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from unittest.mock import patch

from common import DUMP, REFERENCE, Cost, evapdb, pace, print_table, settled_copy
from generate import YEAR, add_nation, many_states, padded_dump, year_of_weather

#: Times are also given as they would be on a machine where the yardstick takes this long.
STANDARD_YARDSTICK = 0.5
HARRIS = {"county": "Harris, TX", "year": 2026, "month": 7}
HARRIS_FLAGS = [each for name, value in HARRIS.items() for each in (f"--{name}", value)]


@dataclass(frozen=True)
class Row:
    case: str
    cost: Cost
    remark: str = ""
    yardstick: float | None = None  #: None is the mean of those taken before and after its part

    def cells(self) -> list[str]:
        assert self.yardstick is not None
        times = (self.cost.seconds, self.yardstick, self.cost.seconds * STANDARD_YARDSTICK / self.yardstick)
        peak = f"{self.cost.megabytes:,.0f}" if self.cost.megabytes else ""
        return [self.case, *(f"{each:.3g}" for each in times), peak, self.remark]


def median(costs: list[Cost]) -> Cost:
    return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]


def growth(small: Cost, large: Cost) -> str:
    slower, larger = large.seconds / small.seconds, large.megabytes / small.megabytes
    return f"{slower:.1f} times the time and {larger:.1f} times the memory"


def calibrate(db: Path, steps: bool, held: bool) -> tuple[float, float]:
    """The median seconds of a later run from Python, and the mean MB that it adds to the file."""
    from evapdb import connect, run

    warnings.simplefilter("ignore")
    run(**HARRIS, set="rvp-=1", steps=steps, db=db)
    seconds, size = [], db.stat().st_size
    with connect(db) if held else nullcontext():
        for degrees in range(1, 22):
            began = time.perf_counter()
            run(**HARRIS, set=f"temperature+={degrees / 10}", steps=steps, db=db)
            seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), (db.stat().st_size - size) / len(seconds) / 1e6


def evaluation_seconds(db: Path) -> float:
    """The median seconds of one change, evaluated in memory."""
    from evapdb import connect

    warnings.simplefilter("ignore")
    seconds = []
    with connect(db) as database:
        base = database.run(**HARRIS, steps=False)
        for tenths in range(1, 22):
            began = time.perf_counter()
            base.evaluate(f"temperature+={tenths / 10}")
            seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder, self.work = folder, folder / "work.duckdb"

    @cached_property
    def plain(self) -> Path:
        evapdb("init", "--db", path := self.folder / "plain.duckdb")
        return path

    @cached_property
    def reference(self) -> Path:
        evapdb("import-moves", DUMP, "--db", path := shutil.copy(self.plain, self.folder / "reference.duckdb"))
        return path

    @cached_property
    def generated(self) -> tuple[Path, list[int]]:
        path = shutil.copy(self.reference, self.folder / "generated.duckdb")
        return path, add_nation(path)

    def fresh(self, base: Path, *args: object, repeats: int = 1) -> Cost:
        return median([evapdb(*args, "--db", settled_copy(base, self.work)) for _ in range(repeats)])

    def run_generated(self, count: int, *more: object) -> Cost:
        base, counties = self.generated
        chosen = ",".join(map(str, counties[:count]))
        return self.fresh(base, "run", "--scenario", "nation", "--year", YEAR, "--county", chosen, *more)

    def cases(self) -> Iterator[Row]:
        """A shared machine's speed drifts, so MOVES's time is estimated afresh before each pair of runs."""
        rounds: dict[str, list[tuple[float, float, Cost]]] = {"washtenaw-fleet": [], "cook-year": []}
        for _ in range(7):
            base, now = self.reference, pace()
            for case, found in rounds.items():
                cost = self.fresh(base, "run", REFERENCE / "cases" / case / "run.mrs")
                found.append((now.moves[case] / cost.seconds, now.yardstick, cost))
        for case, found in rounds.items():
            ranked = sorted(found, key=lambda each: each[0])
            times, yardstick, cost = ranked[len(ranked) // 2]
            spread = f"{ranked[0][0]:,.0f} to {ranked[-1][0]:,.0f} in {len(ranked)} runs"
            yield Row(f"`{case}`", cost, f"{times:,.0f} times as fast as MOVES ({spread})", yardstick)

    def further(self) -> Iterator[Row]:
        """The processor time that a longer run adds, with one worker."""

        def each(few: Cost, more: Cost, units: int) -> Cost:
            seconds = (more.cpu_seconds - few.cpu_seconds) / units
            return Cost(seconds, seconds, more.megabytes)

        year = ("--year", 2026, "--step", "year", "--workers", 1)
        few, more = (self.fresh(self.plain, "run", "--state", states, *year) for states in ("DE", "DE,NY"))
        yield Row("Each further county-month of the estimate, in a year", each(few, more, 62 * 12))
        for when, few_counties, more_counties, months in (("a year", 20, 60, "1-12"), ("July alone", 100, 400, "7")):
            few, more = (
                self.run_generated(count, "--month", months, "--workers", 1) for count in (few_counties, more_counties)
            )
            units = (more_counties - few_counties) * (1 if months == "7" else 12)
            yield Row(f"The same for generated counties, in {when}", each(few, more, units))

    def nation(self) -> Iterator[Row]:
        cost = self.fresh(self.plain, "run", "--state", "all", "--year", 2026, "--step", "year")
        share = f"The first process has {100 * cost.own_seconds / cost.cpu_seconds:.1f} % of the processor time"
        yield Row(
            "Every county's estimate for a year", cost, f"{share}. The file is {self.work.stat().st_size / 1e6:.0f} MB"
        )

    def scale(self) -> Iterator[Row]:
        small, large = (self.run_generated(count, "--month", 7) for count in (320, 3200))
        yield Row("320 generated counties, July", small)
        yield Row("3,200 of them", large, growth(small, large))

    def loop(self) -> Iterator[Row]:
        cases = {
            "A later run from Python on an open database, with a change and `steps=False`": (False, True),
            "The same, opening the file each time": (False, False),
            "The same on an open database, keeping its steps": (True, True),
        }
        for case, how in cases.items():
            with multiprocessing.get_context("spawn").Pool(1) as process:
                seconds, megabytes = process.apply(calibrate, (settled_copy(self.plain, self.work), *how))
            yield Row(case, Cost(seconds, seconds, 0), f"It adds {megabytes:.2g} MB to the file")
        with multiprocessing.get_context("spawn").Pool(1) as process:
            seconds = process.apply(evaluation_seconds, (settled_copy(self.plain, self.work),))
        yield Row("The same change in memory, with `evaluate`", Cost(seconds, seconds, 0))

    def imports(self) -> Iterator[Row]:
        padded_dump(dump := self.folder / "padded.sql", 400)
        yield Row(
            "Import a 400 MB dump into a new file", evapdb("import-moves", dump, "--db", dump.with_suffix(".duckdb"))
        )

    def load(self) -> Iterator[Row]:
        counts = {times: many_states(self.folder / f"states{times}", times) for times in (1, 10)}
        one, ten = (
            self.fresh(self.reference, "load", self.folder / f"states{n}", "--scenario", "states") for n in counts
        )
        yield Row(f"Load a state, {counts[1]:,} rows", one)
        yield Row(f"Load ten, {counts[10]:,} rows", ten, growth(one, ten))

    def lookup(self) -> Iterator[Row]:
        profiles = ("--profiles", "20:110:10")
        selection = ("--county", 26161, "--year", 2020, "--month", 8, "--smoke", self.folder / "smoke")
        cost = self.fresh(self.reference, "lookup", "--temperatures", "0:120:5", *profiles, *selection, repeats=3)
        yield Row("A lookup of 25 temperatures and 55 profiles, with SMOKE's files", cost)

    def sweep(self) -> Iterator[Row]:
        single, answer = (self.fresh(self.plain, each, "--set", "rvp-=1", repeats=3) for each in ("run", "compare"))
        grid = self.fresh(self.plain, "sweep", "--vary", "rvp-=0:0.9:0.1", "--vary", "temperature+=0:9:1", repeats=3)
        yield Row("One run of the example county", single)
        yield Row("`evapdb compare --set rvp-=1`", answer)
        yield Row("A sweep of 100 points", grid, f"{grid.seconds / single.seconds:.1f} single runs")

    def questions(self) -> Iterator[Row]:
        state = ("run", "--state", "NJ", "--year", 2022, "--step", "year")
        yield Row("The estimate for New Jersey's year", run := self.fresh(self.plain, *state, repeats=3))
        evapdb(*state, "--db", base := shutil.copy(self.plain, self.folder / "state.duckdb"))
        questions = {
            "Its `report`": ("report", "--out", self.folder / "report.html"),
            "Its `export --study`": ("export", self.folder / "study.xlsx", "--study"),
            "Its `compare --set rvp-=1`": ("compare", 1, "--set", "rvp-=1"),
            "Its `high-emitters`": ("high-emitters",),
        }
        for case, question in questions.items():
            cost = self.fresh(base, *question, repeats=3)
            yield Row(case, cost, f"{cost.seconds / run.seconds:.1f} times the run")
        july = ("run", "--county", 48201, "--month", 7, "--no-steps", "--year")
        one, many = (self.fresh(self.plain, *july, years, repeats=3) for years in ("2025", "2025-2050"))
        yield Row("One county's July for 26 years", many, f"{many.seconds / one.seconds:.1f} times one year")

    def dates(self) -> Iterator[Row]:
        year_of_weather(weather := self.folder / "weather.csv", 2021)
        evapdb(
            "load", weather, "--county", 48201, "--db", base := shutil.copy(self.plain, self.folder / "dates.duckdb")
        )
        for step in ("hour", "day"):
            cost = self.fresh(base, "run", "--dates", 2021, "--step", step, repeats=5)
            yield Row(f"A county's 365 real dates, by the {step}", cost, "All source types and five pollutants")

    def draws(self) -> Iterator[Row]:
        evapdb("run", *HARRIS_FLAGS, "--db", base := shutil.copy(self.plain, self.folder / "draws.duckdb"))
        for case, more in (("1,000 draws of a county-month", ()), ("The same on one worker", ("--workers", 1))):
            yield Row(case, self.fresh(base, "uncertainty", *more, repeats=3), "Every built-in distribution")

    def new(self) -> Iterator[Row]:
        costs = [evapdb("run", *HARRIS_FLAGS, "--db", self.folder / f"new{at}.duckdb") for at in range(5)]
        remark = f"A file with no run is {self.plain.stat().st_size / 1e6:.1f} MB"
        yield Row("The estimate for Harris County, making the file", median(costs), remark)
        with patch.dict(os.environ, EVAPDB_CACHE=str(self.folder / "empty-cache")):
            first = evapdb("init", "--db", self.folder / "first.duckdb")
        yield Row("Building the defaults, once for each release", first)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        parts: dict[str, Callable[[], Iterator[Row]]] = {
            "cases": bench.cases,
            "further": bench.further,
            "nation": bench.nation,
            "scale": bench.scale,
            "loop": bench.loop,
            "import": bench.imports,
            "load": bench.load,
            "lookup": bench.lookup,
            "sweep": bench.sweep,
            "questions": bench.questions,
            "dates": bench.dates,
            "draws": bench.draws,
            "new": bench.new,
        }
        before = pace().yardstick
        for name in sys.argv[1:] or parts:
            found, after = list(parts[name]()), pace().yardstick
            rows += [replace(row, yardstick=row.yardstick or (before + after) / 2).cells() for row in found]
            before = after
    print_table(("Case", "Seconds", "Yardstick", f"At {STANDARD_YARDSTICK}", "Peak MB", "That is"), rows)


if __name__ == "__main__":
    main()
