"""SMOKE's emission-factor tables, as Movesmrg reads them: rate per distance, per vehicle and per profile."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapdb.analysis.coverage import coverage_labels
from evapdb.analysis.origins import screening_labels
from evapdb.errors import EvapdbError
from evapdb.exports.smoke.columns import columns_in, own_names, unfilled
from evapdb.exports.smoke.setup import Place, TableFile, references, setup_files
from evapdb.exports.smoke.tables import RPD, RPP, RPV, SmokeTable, add_rates, read_table
from evapdb.files import replacing
from evapdb.ids import REFUELING_PROCESSES, Pollutant, Process, Road
from evapdb.inputs.checks.toxics import NOT_AS_MOVES
from evapdb.rows import Rows
from evapdb.runs.lookup import unmet_for_smoke
from evapdb.runs.profiles import grid_fault
from evapdb.sqltext import Connection, column, execute, scalar, sql_template
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import Run, read_run
from evapdb.text import listing

_SAME_SCC = (
    "SMOKE's stock grouping gives evaporative and exhaust emissions the same SCC, ending in 72. These tables hold only "
    "the evaporative part, so they cannot stand in for an exhaust table. To add them into one, give --add-to FILE."
)


@dataclass(frozen=True)
class Written:
    """The files that were written, and what to know about them."""

    files: list[Path]
    warnings: list[str]
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        messages: dict[str, Sequence[object]] = {"Wrote": self.files, "Note:": self.notes, "Warning:": self.warnings}
        return "\n".join(f"{word} {item}" for word, items in messages.items() for item in items)


@dataclass(frozen=True)
class SmokeExport:
    """What to write."""

    folder: Path
    run_ids: Sequence[int]
    name: str
    add_to: Sequence[Path]
    stock: bool  #: processes are grouped into SMOKE's stock SCCs
    mcxref: Path | None
    mfmref: Path | None


def latest_run(con: Connection, scale: str) -> int:
    run_id = scalar(con, "SELECT max(MOVESRunID) FROM movesRun WHERE scale = ?", scale)
    if run_id is None:
        raise EvapdbError(
            f"This file has no {scale} run. Make one with `evapdb {'lookup' if scale == 'rates' else 'run'}`."
        )
    return int(run_id)


def labels_of(con: Connection, run_ids: Sequence[int]) -> list[str]:
    """What a reader of these runs' results must know: which are estimates, and which toxics are not MOVES's."""
    messages = "SELECT DISTINCT message FROM runMessage WHERE list_contains(?, MOVESRunID) ORDER BY 1"
    of_toxics = [text for text in column(execute(con, messages, run_ids)) if text.startswith(NOT_AS_MOVES)]
    return screening_labels(con, run_ids) + of_toxics


def _check_fit(run: Run, first: Run) -> None:
    if unmet := unmet_for_smoke(run) + (["be of the same year as the others"] if run.years != first.years else []):
        raise EvapdbError(f"For SMOKE, run {run.id} must {'; and '.join(unmet)}. `evapdb lookup` makes such a run.")


def _as_text(values: NDArray[Any], word: Callable[[Any], str] = "{:g}".format) -> list[str]:
    """A long column with few distinct values, each worded once."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([word(value) for value in distinct.tolist()], dtype=object)[which].tolist()


def _labels(rows: Rows, kind: str, where: str, *, is_one_run: bool) -> list[str]:
    """SMOKE splits at commas and spaces, keeps 50 characters, and tells profiles apart by their labels."""
    prefix = {RPD: "RD_", RPV: "RV_", RPP: "RP_"}[kind]

    @cache
    def label(given: str, slot: float) -> str:
        text = re.sub(r"[^\w.-]", "_", given)[:36]
        text = text if text.startswith(prefix) else prefix + where
        return text + (f"_{slot:g}" if kind == RPP and not (is_one_run and "_prof" in text) else "")

    return list(map(label, rows["label"].tolist(), rows["slot"].tolist()))


def _table(rows: Rows, kind: str, names: list[str], runs: Sequence[Run], county: int, month: int) -> SmokeTable:
    year = runs[0].years[0]
    years, months, counties = ([str(value)] * len(rows) for value in (year, month, county))
    scc, step, temperature = _as_text(rows["scc"], str), _as_text(rows["step"]), _as_text(rows["temperature"])
    if kind == RPD:
        where = [counties, scc, step, temperature, _as_text(np.nan_to_num(rows["humidity"]))]
    else:
        where = [_as_text(rows["dayID"]), step, counties, scc, temperature]
    labels = _labels(rows, kind, f"{county}_{year}_{month}", is_one_run=len(runs) == 1)
    rates = rows.matrix(*(f"rate{index}" for index in range(len(names))))
    return SmokeTable(kind, names, [labels, years, months, *where], rates)


def _shared_pollutants(runs: Sequence[Run]) -> set[int]:
    return set.intersection(*(set(run.pollutants) for run in runs))


def _off_network(runs: Sequence[Run]) -> set[int]:
    """The processes that are selected off the network."""
    return {process for run in runs if Road.OFF_NETWORK in run.roads for process in run.processes}


def _tables(
    con: Connection, runs: Sequence[Run], place: Place, stock: bool, exhaust: Mapping[str, SmokeTable]
) -> Iterator[SmokeTable]:
    """A county-month's tables. One that goes into an ``exhaust`` table has those of its columns that we can fill."""
    county, month = place
    vehicles = sorted({kind * 100 + fuel for run in runs for kind, fuel in run.selection.vehicles})
    pollutants = _shared_pollutants(runs)
    refueling = [62 if stock else process for process in _off_network(runs).intersection(REFUELING_PROCESSES)]
    cells = sql_template("smoke/cells", runs=[run.id for run in runs], county=county, month=month)
    con.execute(f"CREATE OR REPLACE TEMP TABLE smoke_cells AS {cells}")
    for kind in (RPD, RPV, RPP):
        columns = columns_in(exhaust[kind].pollutants if kind in exhaust else own_names(pollutants), pollutants)
        sums = ", ".join(f"{column.sql} AS rate{index}" for index, column in enumerate(columns.values()))
        parameters = {"kind": kind, "stock": stock, "vehicles": vehicles, "county": county, "month": month}
        query = sql_template("smoke/table", sums=sums)
        if len(rows := Rows(execute(con, query, **parameters, codes=refueling * (kind == RPV)).fetchnumpy())):
            yield _table(rows, kind, list(columns), runs, county, month)


def _exhaust_tables(paths: Sequence[Path]) -> dict[Place, dict[str, SmokeTable]]:
    result: dict[Place, dict[str, SmokeTable]] = defaultdict(dict)
    for path in paths:
        table = read_table(path)
        if result[table.county_and_month].setdefault(table.kind, table) is not table:
            raise EvapdbError(f"{path} is a second {table.kind} table for one county and month. Give one.")
    return result


def _added_warnings(exhaust: SmokeTable, pollutants: set[int]) -> Iterator[str]:
    if lacking := unfilled(exhaust.pollutants, pollutants):
        yield f"{exhaust.origin}: nothing was added to {listing(lacking)}, whose pollutants are not in the run."
    if "NONHAPTOG" in exhaust.pollutants and Pollutant.NONHAPTOG not in pollutants:
        yield f"{exhaust.origin}: the run has no NonHAPTOG, so that column got TOG less only the run's own toxics."


def _run_warnings(con: Connection, runs: Sequence[Run], kinds: set[str]) -> Iterator[str]:
    gaps = "SELECT count(*) FROM rateGap WHERE list_contains(?, MOVESRunID) AND {} IS NOT NULL"
    run_ids = [run.id for run in runs]
    if _off_network(runs) & {Process.PERMEATION, Process.LEAKS} and RPV not in kinds:
        yield "No ratepervehicle table is written: SMOKE needs one temperature all day, as `evapdb lookup` gives."
    if RPV in kinds and scalar(con, gaps.format("processID"), run_ids):
        yield "The run has refueling only per distance, so its rates off the network are written as 0."
    if scalar(con, gaps.format("sourceTypeID"), run_ids):
        yield "Selected vehicles that the fleet lacks are written with rates of 0. The view rateGap lists them."


def write_smoke(con: Connection, asked: SmokeExport) -> Written:
    """A file for each table, county and month, and the files that tell SMOKE of them."""
    runs, name = [read_run(con, run_id) for run_id in asked.run_ids or [latest_run(con, "rates")]], asked.name
    for run in runs:
        _check_fit(run, runs[0])
    if not re.fullmatch(r"[A-Za-z0-9_.-]{1,60}", name):
        raise EvapdbError(f"{name!r} cannot be part of SMOKE's file names. Use up to 60 letters, digits, _ and -.")
    places = sorted({place for run in runs for place in product(run.counties, run.months)})
    chosen, theirs = references(places, asked.mcxref, asked.mfmref), _exhaust_tables(asked.add_to)
    labels = labels_of(con, [run.id for run in runs]) + [label for run in runs for label in coverage_labels(run)]
    warnings = labels + ([_SAME_SCC] if asked.stock and not asked.add_to else [])

    tables = []
    inputs = [*loaded_files(con), *asked.add_to, *filter(None, (asked.mcxref, asked.mfmref))]
    with replacing(inputs, folder=asked.folder) as spare_for:
        for place in places:
            for table in _tables(con, runs, place, asked.stock, dict(theirs[place])):
                if exhaust := theirs[place].pop(table.kind, None):
                    table = add_rates(exhaust, table, warnings)
                    warnings += _added_warnings(exhaust, _shared_pollutants(runs))
                if table.kind == RPP and (fault := grid_fault(table.profile_ranges())):
                    warnings.append(f"{fault} `evapdb lookup --profiles FIRST:LAST:STEP` makes a whole grid.")
                file = "{}_smoke_{}_{}_{}.csv".format(table.kind, name, *place)
                table.write(spare_for(asked.folder / file))
                columns = None if exhaust else table.pollutants
                tables.append(TableFile(table.kind, place, file, columns, set(table.column("agg_scc"))))
        for (county, month), unused in theirs.items():
            for table in unused.values():
                raise EvapdbError(
                    f"{table.origin} is for county {county} and month {month}, which the run has no such rates for."
                )
        if not tables:
            raise EvapdbError("The run has no rates that fit SMOKE's tables. `evapdb lookup` makes one that has.")
        setup = setup_files(tables, chosen, name, labels)
        for file, text in setup.items():
            spare_for(asked.folder / file).write_text(text, encoding="utf-8", newline="\n")

    warnings += _run_warnings(con, runs, {table.kind for table in tables})
    notes = [*chosen.notes, f"settings_{name}.txt has the settings that SMOKE needs."]
    files = [asked.folder / file for file in (*(table.name for table in tables), *setup)]
    return Written(files, list(dict.fromkeys(warnings)), notes)
