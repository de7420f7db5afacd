"""Print the tables of docs/validation.md and docs/methods.md, from MOVES's reference cases.

python benchmarks/accuracy.py    about four minutes; or name some of: gaps, refueling, methods
"""

import shutil
import sys
import tempfile
from pathlib import Path

import duckdb
from common import DUMP, REFERENCE, print_table

import evapdb

CASES, PROCESSES = ("washtenaw-fleet", "maricopa-july", "denver-january"), (11, 12, 13)
#: Tables that share IDs, and so can only be swapped together.
TOGETHER = (
    ("sampleVehicleDay", "sampleVehicleTrip"),
    ("sourceTypeModelYearGroup", "tankTemperatureRise"),
    (
        "emissionRateByAge",
        "cumTVVCoeffs",
        "hcPermeationCoeff",
        "etohBin",
        "imFactor",
        "modelYearGroup",
        "pollutantProcessModelYear",
        "sourceTypePolProcess",
    ),
)


def spec(case: str) -> Path:
    return REFERENCE / "cases" / case / "run.mrs"


def percent(change: float) -> str:
    return f"{round(change, 1) + 0:+.1f}" if abs(change) >= 0.05 else "0"


def gap(db: Path, case: str, processes: tuple[int, ...], *scenario: str) -> list[float]:
    """Percent by which each process's THC is above MOVES's."""
    run = evapdb.run(spec(case), scenario=scenario, pollutant=1, process=processes, by="process", steps=False, db=db)
    theirs = spec(case).parent / "expected" / "movesOutput.parquet"
    totals = (
        "SELECT sum(emissionQuant) AS total FROM {} AND pollutantID = 1 AND processID IN {} GROUP BY processID "
        "ORDER BY processID"
    )
    ours, moves = (
        evapdb.query(totals.format(rows, processes), db=db)["total"]
        for rows in (f"movesOutput WHERE MOVESRunID = {run}", f"'{theirs}' WHERE true")
    )
    return list(100 * (ours / moves - 1))


def with_tables(base: Path, reference: Path, tables: tuple[str, ...]) -> Path:
    """A copy of ``base`` in which only these tables have been imported."""
    path = Path(shutil.copy(base, base.with_name("swapped.duckdb")))
    with duckdb.connect(path) as con:
        con.execute(f"ATTACH '{reference}' AS theirs (READ_ONLY)")
        con.execute("INSERT INTO layer FROM theirs.layer WHERE kind = 'imported'")
        for name in tables:
            con.execute(f"INSERT INTO inputs.{name} FROM theirs.inputs.{name} AS t WHERE t.layer = 'imported'")
            con.execute(
                f"INSERT INTO tableSource FROM theirs.tableSource WHERE kind = 'imported' AND tableName = '{name}'"
            )
    return path


def gaps(reference: Path) -> None:
    base = reference.with_name("built-in.duckdb")
    local = {table for table, _, _ in evapdb.load(REFERENCE / "local-tables", scenario="local", db=base).loaded}
    imported = evapdb.query("SELECT tableName FROM tableSource WHERE kind = 'imported' ORDER BY 1", db=reference)
    alone = [
        (name,) for name in imported["tableName"] if name not in local and not any(name in each for each in TOGETHER)
    ]
    before = [gap(base, case, PROCESSES, "local") for case in CASES]
    rows = [("Built-in defaults", *(" / ".join(map(percent, each)) for each in before))]
    for tables in (*TOGETHER, *alone):
        path = with_tables(base, reference, tables)
        after = [gap(path, case, PROCESSES, "local") for case in CASES]
        if any(abs(a - b) >= 0.2 for pair in zip(after, before, strict=True) for a, b in zip(*pair, strict=True)):
            label = "with the reference's " + ", ".join(f"`{name}`" for name in tables)
            rows.append((label, *(" / ".join(map(percent, each)) for each in after)))
    print_table(("Percent above MOVES, processes 11 / 12 / 13", *CASES), rows)


def refueling(reference: Path) -> None:
    print_table(
        ("Percent above MOVES", "18", "19"),
        [("`la-refueling`, gallons from `fuelEconomy`", *map(percent, gap(reference, "la-refueling", (18, 19))))],
    )


def methods(reference: Path) -> None:
    cells: dict[str, list[str]] = {}
    for case in CASES:
        table = evapdb.methods(spec(case), process="11-13,18,19", pollutant=1, step="day", by="process", db=reference)
        for variant, rows in table.groupby("variant", sort=False):
            cells.setdefault(variant, []).append(" / ".join(map(percent, rows["percentChange"])))
    print_table(
        ("Percent, 11 / 12 / 13 / 18 / 19", *CASES), [(f"`{name}`", *row) for name, row in list(cells.items())[1:]]
    )
    for case in CASES:
        run = evapdb.run(spec(case), pollutant=1, idling=True, steps=False, db=reference)
        changes = evapdb.compare(
            run, set="D10=report", by="process", step="week", split=False, db=reference
        ).differences
        changes = changes.groupby("processID")[["a", "b"]].sum()
        print(f"`D10=report` with idling, {case}:", " / ".join(map(percent, 100 * (changes["b"] / changes["a"] - 1))))


def main() -> None:
    parts = {"gaps": gaps, "refueling": refueling, "methods": methods}
    with tempfile.TemporaryDirectory() as folder:
        evapdb.import_moves(DUMP, db=(reference := Path(folder, "reference.duckdb")))
        for name in sys.argv[1:] or parts:
            parts[name](reference)


if __name__ == "__main__":
    main()
