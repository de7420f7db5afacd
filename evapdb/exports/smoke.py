"""SMOKE's emission-factor tables, as Movesmrg reads them: rate per distance, per vehicle and per profile."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from itertools import product, repeat
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapdb.errors import EvapdbError
from evapdb.exports.smoke_tables import RPD, RPP, RPV, SmokeTable, add_rates, read_table
from evapdb.files import replacing
from evapdb.ids import DAY_TYPES, HOUR_IDS, REFUELING_PROCESSES, Pollutant, Process, Road
from evapdb.rows import Rows
from evapdb.runs.estimates import screening_labels
from evapdb.runs.records import Run, read_run
from evapdb.sqltext import Connection, run_file, scalar, sql_file

_NAMES: dict[int, list[str]] = {
    Pollutant.THC: ["THC_INV"],
    Pollutant.BENZENE: ["BENZENE"],
    Pollutant.MTBE: ["MTBE"],
    Pollutant.NMHC: ["NMHC"],
    Pollutant.NMOG: ["NMOG"],
    Pollutant.TOG: ["TOG_INV", "TOG"],
    Pollutant.VOC: ["VOC_INV"],
}
_SPLITS = ["NONHAPTOG", "EPM_NHTOG", "EVP_NHTOG", "RFL_NHTOG"]
_SAME_SCC = (
    "SMOKE's stock grouping gives evaporative and exhaust emissions the same SCC, ending in 72. These tables hold only "
    "the evaporative part, so they cannot stand in for an exhaust table. To add them into one, give --add-to FILE."
)


@dataclass(frozen=True)
class Written:
    """The files that were written, and what to know about them."""

    files: list[Path]
    warnings: list[str]

    def __str__(self) -> str:
        return "\n".join([*(f"Wrote {file}" for file in self.files), *(f"Warning: {text}" for text in self.warnings)])


def latest_run(con: Connection, scale: str) -> int:
    run_id = scalar(con, "SELECT max(MOVESRunID) FROM movesRun WHERE scale = ?", scale)
    if run_id is None:
        raise EvapdbError(
            f"This file has no {scale} run. Make one with `evapdb {'lookup' if scale == 'rates' else 'run'}`."
        )
    return int(run_id)


def _check_fit(run: Run, first: Run) -> None:
    needs = {
        "be a rates run": run.scale == "rates",
        "be broken down by source type and fuel type, and not by model year or class": set(run.selection.breakdown)
        == {"processID", "roadTypeID", "sourceTypeID", "fuelTypeID"},
        "include TOG (pollutant 86) for every process, without which Movesmrg stops": all(
            Pollutant.TOG in run.selection.pollutants_of(process) for process in run.processes
        ),
        "cover both day types and all 24 hours, for its off-network rates": Road.OFF_NETWORK not in run.roads
        or (run.days, run.hours) == (DAY_TYPES, HOUR_IDS),
        "be of one year, the same for all the runs": len(run.years) == 1 and run.years == first.years,
    }
    if unmet := [need for need, met in needs.items() if not met]:
        raise EvapdbError(f"For SMOKE, run {run.id} must {'; and '.join(unmet)}. `evapdb lookup` makes such a run.")


def _as_text(values: NDArray[Any], word: Callable[[Any], str] = "{:g}".format) -> list[str]:
    """A long column with few distinct values, each worded once."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([word(each) for each in distinct.tolist()], dtype=object)[which].tolist()


def _labels(rows: Rows, kind: str, where: str, *, is_one_run: bool) -> list[str]:
    """SMOKE splits at commas and spaces, keeps 50 characters, and tells profiles apart by their labels."""
    prefix = {RPD: "RD_", RPV: "RV_", RPP: "RP_"}[kind]

    @cache
    def label(given: str, slot: float) -> str:
        text = re.sub(r"[^\w.-]", "_", given)[:36]
        text = text if text.startswith(prefix) else prefix + where
        return text + f"_{slot:g}" * (kind == RPP and not (is_one_run and "_prof" in text))

    return list(map(label, rows["label"].tolist(), rows["slot"].tolist()))


def _table(rows: Rows, kind: str, names: list[str], runs: Sequence[Run], county: int, month: int) -> SmokeTable:
    year = runs[0].years[0]
    years, months, counties = (repeat(str(each)) for each in (year, month, county))
    scc, step, temperature = _as_text(rows["scc"], str), _as_text(rows["step"]), _as_text(rows["temperature"])
    where: list[Iterable[str]]
    if kind == RPD:
        where = [counties, scc, step, temperature, _as_text(np.nan_to_num(rows["humidity"]))]
    else:
        where = [_as_text(rows["dayID"]), step, counties, scc, temperature]
    labels = _labels(rows, kind, f"{county}_{year}_{month}", is_one_run=len(runs) == 1)
    keys = zip(labels, years, months, *where, strict=False)
    rates = zip(*(rows["TOG" if name in ("TOG_INV", "NONHAPTOG") else name].tolist() for name in names), strict=True)
    return SmokeTable(kind, names, list(zip(keys, rates, strict=True)))


def _tables(
    con: Connection, runs: Sequence[Run], county: int, month: int, stock: bool, exhaust: Collection[str]
) -> Iterator[SmokeTable]:
    """A county-month's tables. Those that go into an ``exhaust`` table have every column that it might have for us."""
    vehicles = sorted({kind * 100 + fuel for run in runs for kind, fuel in run.selection.vehicles})
    pollutants = sorted(set.intersection(*(set(run.pollutants) for run in runs)))
    names = [name for pollutant in pollutants for name in _NAMES.get(pollutant, [])]
    place = {"county": county, "month": month}
    cells = f"CREATE OR REPLACE TEMP TABLE smoke_cells AS {sql_file('smoke/cells')}"
    con.execute(cells, {"runs": [run.id for run in runs], **place})

    def fetch(kind: str) -> tuple[str, Rows]:
        return kind, Rows(run_file(con, "smoke/table", kind=kind, stock=stock, vehicles=vehicles, **place).fetchnumpy())

    with ThreadPoolExecutor(1) as reader:  # DuckDB makes the next table while Python words this one
        for kind, rows in reader.map(fetch, (RPD, RPV, RPP)):
            if len(rows):
                yield _table(rows, kind, names + _SPLITS * (kind in exhaust), runs, county, month)


def write_smoke(
    con: Connection, folder: Path, run_ids: Sequence[int], name: str, add_to: Sequence[Path], stock: bool
) -> Written:
    """A file for each table, county and month, and a list file for each table."""
    runs = [read_run(con, run_id) for run_id in run_ids or [latest_run(con, "rates")]]
    for run in runs:
        _check_fit(run, runs[0])
    if not re.fullmatch(r"[A-Za-z0-9_.-]{1,60}", name):
        raise EvapdbError(f"{name!r} cannot be part of SMOKE's file names. Use up to 60 letters, digits, _ and -.")
    theirs: dict[tuple[str, int, int], tuple[Path, SmokeTable]] = {}
    for path in add_to:
        table = read_table(path)
        if theirs.setdefault((table.kind, *table.county_and_month), (path, table))[1] is not table:
            raise EvapdbError(f"{path} is a second {table.kind} table for one county and month. Give one.")

    places = sorted({place for run in runs for place in product(run.counties, run.months)})
    warnings = screening_labels(con, [run.id for run in runs]) + [_SAME_SCC] * (stock and not add_to)
    lists: dict[str, list[str]] = {}
    with replacing(add_to) as spare_for:
        for county, month in places:
            with_exhaust = [kind for kind in (RPD, RPV) if (kind, county, month) in theirs]
            for table in _tables(con, runs, county, month, stock, with_exhaust):
                if exhaust := theirs.pop((table.kind, county, month), None):
                    table = add_rates(exhaust[1], table, str(exhaust[0]), warnings)
                file = f"{table.kind}_smoke_{name}_{county}_{month}.csv"
                table.write(spare_for(folder / file))
                lists.setdefault(table.kind, []).append(f"{county:06} {month} {file}\n")
        if theirs:
            path, table = next(iter(theirs.values()))
            raise EvapdbError(
                "{} is for county {} and month {}, which the run has no such rates for.".format(
                    path, *table.county_and_month
                )
            )
        if not lists:
            raise EvapdbError("The run has no rates that fit SMOKE's tables. `evapdb lookup` makes one that has.")
        for kind, lines in lists.items():
            spare_for(folder / f"mrclist_{kind}_{name}.txt").write_text("".join(lines), newline="\n")
        files = [folder / line.split()[2] for lines in lists.values() for line in lines] + [
            folder / f"mrclist_{kind}_{name}.txt" for kind in lists
        ]

    off_network = {process for run in runs if Road.OFF_NETWORK in run.roads for process in run.processes}
    if off_network & {Process.PERMEATION, Process.LEAKS} and RPV not in lists:
        warnings.append(
            "No ratepervehicle table is written: SMOKE needs one temperature all day, as `evapdb lookup` gives."
        )
    if off_network & set(REFUELING_PROCESSES):
        warnings.append("Refueling off the network is not computed, so the ratepervehicle table has no SCC for it.")
    if scalar(
        con,
        "SELECT count(*) FROM rateGap WHERE list_contains(?, MOVESRunID) AND sourceTypeID IS NOT NULL",
        [run.id for run in runs],
    ):
        warnings.append(
            "Selected vehicles that the county's fleet lacks are written with rates of 0. The table rateGap lists them."
        )
    return Written(files, list(dict.fromkeys(warnings)))
