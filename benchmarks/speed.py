"""Print the tables of docs/performance.md. Every run is a new process on a fresh copy of the file.

python benchmarks/speed.py                 everything; about five minutes on two cores
python benchmarks/speed.py cases import    some of: cases, nation, import, load, lookup, sweep, example
"""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import DUMP, REFERENCE, Cost, evapdb, moves_seconds, print_table
from generate import YEAR, add_nation, many_states, padded_dump

Row = tuple[str, Cost, str]


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder, self.reference, self.moves = folder, folder / "reference.duckdb", moves_seconds()
        evapdb("import-moves", DUMP, "--db", self.reference)

    def fresh(self, *args: object, base: Path | None = None, repeats: int = 1) -> Cost:
        """The median of some runs."""
        costs = []
        for _ in range(repeats):
            shutil.copy(base or self.reference, self.folder / "work.duckdb")
            costs.append(evapdb(*args, "--db", self.folder / "work.duckdb"))
        return next(cost for cost in costs if cost.seconds == statistics.median_low(each.seconds for each in costs))

    def cases(self) -> list[Row]:
        """A shared machine's speed drifts, so MOVES's time is estimated afresh before each pair of runs."""
        rounds: dict[str, list[tuple[float, Cost]]] = {"washtenaw-fleet": [], "cook-year": []}
        for _ in range(9):
            moves = moves_seconds()
            for case, found in rounds.items():
                cost = self.fresh("run", REFERENCE / "cases" / case / "run.mrs")
                found.append((moves[case] / cost.seconds, cost))
        rows = []
        for case, found in rounds.items():
            ranked = sorted(found, key=lambda each: each[0])
            times, cost = ranked[len(ranked) // 2]
            spread = f"{ranked[0][0]:,.0f} to {ranked[-1][0]:,.0f} in {len(ranked)} runs"
            rows.append((f"`{case}`", cost, f"{times:,.0f} times as fast as MOVES ({spread})"))
        return rows

    def nation(self) -> list[Row]:
        base = Path(shutil.copy(self.reference, self.folder / "nation.duckdb"))
        counties = add_nation(base)

        def run(count: int, *more: object) -> Cost:
            chosen = ",".join(map(str, counties[:count]))
            return self.fresh("run", "--scenario", "nation", "--year", YEAR, "--county", chosen, *more, base=base)

        few, more = (run(count, "--month", 7, "--workers", 1) for count in (40, 240))
        small, large, year = run(320, "--month", 7), run(3200, "--month", 7), run(320, "--step", "year")
        further = Cost(
            *((b - a) / 200 for a, b in ((few.seconds, more.seconds), (few.cpu_seconds, more.cpu_seconds))),
            more.megabytes,
        )
        return [
            ("Each further county-month, one worker", further, f"{further.cpu_seconds:.3f} s of processor time"),
            ("320 counties, July", small, ""),
            (
                "3,200 counties, July",
                large,
                (
                    f"{large.seconds / small.seconds:.1f} times the time and "
                    f"{large.megabytes / small.megabytes:.2f} times "
                    f"the memory of 320"
                ),
            ),
            (
                "320 counties, a year",
                year,
                (
                    f"{year.cpu_seconds / 3840:.3f} s of processor time a county-month; "
                    f"{year.own_seconds:.1f} s in the first process"
                ),
            ),
        ]

    def imports(self) -> list[Row]:
        padded_dump(self.folder / "padded.sql", 400)
        return [
            (
                "Import a 400 MB dump into a new file",
                evapdb("import-moves", self.folder / "padded.sql", "--db", self.folder / "padded.duckdb"),
                "",
            )
        ]

    def load(self) -> list[Row]:
        counts = {times: many_states(self.folder / f"states{times}", times) for times in (1, 10)}
        one, ten = (self.fresh("load", self.folder / f"states{times}", "--scenario", "states") for times in counts)
        growth = (
            f"{ten.seconds / one.seconds:.1f} times the time and {ten.megabytes / one.megabytes:.1f} times the memory"
        )
        return [(f"Load a state, {counts[1]:,} rows", one, ""), (f"Load ten, {counts[10]:,} rows", ten, growth)]

    def lookup(self) -> list[Row]:
        profiles = [f"--profile={low}:{low + rise}" for low in range(0, 100, 10) for rise in (5, 10, 15, 20, 30)]
        selection = ("--county", 26161, "--year", 2020, "--month", 8, "--smoke", self.folder / "smoke")
        cost = self.fresh("lookup", "--temperatures", "0:120:5", *profiles, *selection)
        return [
            (
                "A lookup of 25 temperatures and 50 profiles, with SMOKE's files",
                cost,
                f"{cost.seconds / self.moves['washtenaw-fleet']:.3f} of MOVES's estimated time for `washtenaw-fleet`",
            )
        ]

    def sweep(self) -> list[Row]:
        evapdb("init", "--db", base := self.folder / "plain.duckdb")
        single, answer = (
            self.fresh(command, "--set", "rvp-=1", base=base, repeats=5) for command in ("run", "compare")
        )
        grid = self.fresh("sweep", "--vary", "rvp-=0:0.9:0.1", "--vary", "temperature+=0:9:1", base=base, repeats=3)
        return [
            ("One run of the example county", single, ""),
            ("`evapdb compare --set rvp-=1`", answer, ""),
            ("A sweep of 100 points", grid, f"{grid.seconds / single.seconds:.1f} single runs"),
        ]

    def example(self) -> list[Row]:
        harris = ("--county", "Harris, TX", "--year", 2026, "--month", 7)
        rows: list[Row] = []
        for name, selection in (("The example county", ()), ("The estimate for Harris County", harris)):
            costs = [evapdb("run", *selection, "--db", self.folder / f"{name} {at}.duckdb") for at in range(5)]
            rows.append((f"{name}, making the file", sorted(costs, key=lambda cost: cost.seconds)[2], ""))
        return rows


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        parts: dict[str, Callable[[], list[Row]]] = {
            "cases": bench.cases,
            "nation": bench.nation,
            "import": bench.imports,
            "load": bench.load,
            "lookup": bench.lookup,
            "sweep": bench.sweep,
            "example": bench.example,
        }
        rows = [row for name in sys.argv[1:] or parts for row in parts[name]()]
    print_table(
        ("Case", "Seconds", "Peak MB", "That is"),
        [(name, f"{cost.seconds:.3g}", f"{cost.megabytes:,.0f}", more) for name, cost, more in rows],
    )


if __name__ == "__main__":
    main()
