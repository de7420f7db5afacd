"""Print the tables of docs/validation.md and docs/methods.md, from MOVES's reference cases.

python benchmarks/accuracy.py    about five minutes; or name some of: gaps, estimate, refueling, methods
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
from common import DUMP, REFERENCE, print_table

import evapdb
from evapdb.ids import PROCESS_NAMES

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


def by_process(label: str, cases: list[Any], processes: tuple[int, ...], least: float = 0) -> list[tuple[str, ...]]:
    """A row for each process whose percents, by case and process, reach ``least``. Only the first has the label."""
    rows = [(PROCESS_NAMES[process], own) for process, own in zip(processes, np.array(cases).T, strict=True)]
    shown = [(name, *map(percent, own)) for name, own in rows if abs(own).max() >= least]
    return [(label * (at == 0), *row) for at, row in enumerate(shown)]


def thc(db: Path, case: str | None, processes: tuple[int, ...], **selection: Any) -> tuple[int, np.ndarray]:
    """A run, and its THC by process."""
    run = evapdb.run(case and spec(case), pollutant=1, process=processes, by="process", steps=False, db=db, **selection)
    totals = (
        f"SELECT sum(emissionQuant) FROM movesOutput WHERE MOVESRunID = {run} GROUP BY processID ORDER BY processID"
    )
    return run, evapdb.query(totals, db=db).to_numpy().ravel()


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
    corrected = {case: thc(reference, case, PROCESSES, scenario="corrections")[1] for case in CASES}

    def gap(db: Path, case: str) -> np.ndarray:
        return 100 * (thc(db, case, PROCESSES, scenario=["local", "corrections"])[1] / corrected[case] - 1)

    evapdb.load(REFERENCE / "corrections", scenario="corrections", db=base)
    before = [gap(base, case) for case in CASES]
    rows = by_process("Built-in defaults", before, PROCESSES)
    for tables in (*TOGETHER, *alone):
        path = with_tables(base, reference, tables)
        after = [gap(path, case) for case in CASES]
        if any(abs(a - b) >= 0.2 for pair in zip(after, before, strict=True) for a, b in zip(*pair, strict=True)):
            rows += by_process("with the reference's " + ", ".join(f"`{name}`" for name in tables), after, PROCESSES)
    print_table(("Percent above the reference", "Process", *CASES), rows)


def estimate(reference: Path) -> None:
    """The built-in estimate against the corrected reference, on the same RVP and with no I/M or Stage II."""
    rows, processes = [], (*PROCESSES, 18, 19)
    for county, rvp in (("Washtenaw, MI", 8), ("Los Angeles, CA", 7)):
        selection = {
            "county": county,
            "year": 2020,
            "month": 8,
            "step": "month",
            "set": [f"rvp={rvp}", "im=off", "stage2=off"],
        }
        sides = []
        for db, scenario in ((reference.with_name("estimate.duckdb"), ()), (reference, "corrections")):
            run, grams = thc(db, None, processes, scenario=scenario, **selection)
            vehicles = evapdb.query(
                f"SELECT sum(population) FROM results.activity WHERE MOVESRunID = {run}", db=db
            ).iloc[0, 0]
            sides.append(np.append(grams / vehicles, vehicles))
        rows.append((county, *map(percent, 100 * (sides[0] / sides[1] - 1))))
    print_table(("Percent above the reference", *(f"{each} per vehicle" for each in processes), "Vehicles"), rows)


def refueling(reference: Path) -> None:
    expected = spec("la-refueling").parent / "expected" / "movesOutput.parquet"
    totals = f"""SELECT sum(emissionQuant) FROM '{expected}' WHERE pollutantID = 1 AND processID IN (18, 19)
        GROUP BY processID ORDER BY processID"""
    gaps = 100 * (
        thc(reference, "la-refueling", (18, 19))[1] / evapdb.query(totals, db=reference).to_numpy().ravel() - 1
    )
    print_table(
        ("Percent above MOVES", "18", "19"), [("`la-refueling`, gallons from `fuelEconomy`", *map(percent, gaps))]
    )


def methods(reference: Path) -> None:
    percents: dict[str, list[Any]] = {}
    idling = []
    for case in CASES:
        table = evapdb.methods(spec(case), process="11-13,18,19", pollutant=1, step="day", by="process", db=reference)
        for variant, own in table.groupby("variant", sort=False):
            percents.setdefault(variant, []).append(own["percentChange"].to_numpy())
        run = evapdb.run(spec(case), pollutant=1, idling=True, steps=False, db=reference)
        change = evapdb.compare(run, set="D10=report", by="process", step="week", split=False, db=reference)
        totals = change.differences.groupby("processID")[["a", "b"]].sum()
        idling.append(100 * (totals["b"] / totals["a"] - 1).to_numpy())
    rows = []
    for variant, cases in list(percents.items())[1:]:
        rows += by_process(f"`{variant}`", cases, (*PROCESSES, 18, 19), least=1)
    rows += by_process("`D10=report`, with idling", idling, PROCESSES, least=1)
    print_table(("Percent", "Process", *CASES), rows)


def main() -> None:
    parts = {"gaps": gaps, "estimate": estimate, "refueling": refueling, "methods": methods}
    with tempfile.TemporaryDirectory() as folder:
        evapdb.import_moves(DUMP, db=(reference := Path(folder, "reference.duckdb")))
        evapdb.load(REFERENCE / "corrections", scenario="corrections", db=reference)
        for name in sys.argv[1:] or parts:
            parts[name](reference)


if __name__ == "__main__":
    main()
