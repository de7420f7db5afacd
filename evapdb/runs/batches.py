"""Batches of county-months: cutting a run into them, and making each one's rows ready for the writer."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from evapdb.arrays import HOURS
from evapdb.calculators.model.date_sequence import DATED
from evapdb.calculators.model.months import MonthResult
from evapdb.calculators.output.breakdown import OutputRows
from evapdb.ids import state_of, zone_of
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.rows import Columns, compact, digest_of, stack
from evapdb.runs.evaluate import evaluate
from evapdb.sqltext import Connection, run_file
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.runs import Run, chunks
from evapdb.storage.saved_inputs import read_saved_inputs

#: Roughly the most output rows in one batch.
MAX_ROWS = 1_000_000
#: The county-months in one batch: as a rule, and in a run so long that each worker still gets many batches.
TYPICAL_MONTHS, MAX_MONTHS, MANY_BATCHES = 24, 96, 10
_STEPS = "steps."
#: The columns that are summed, where a run sums over months or counties.
SUMMED = {
    "results.movesOutput": ("emissionQuant",),
    DATED: ("emissionQuant",),
    "results.activity": ("distance", "hoursOperating", "hoursParked", "hoursIdling", "gallons", "population"),
}


def rows_per_month(run: Run) -> int:
    """Roughly the most output rows that one county-month has."""
    widths = {"sourceTypeID": 13, "regClassID": 2, "fuelTypeID": 3, "modelYearID": 41, "roadTypeID": 5, "processID": 5}
    categories = math.prod(widths[name] for name in run.selection.breakdown)
    days = len(run.days) + max(Counter(day[:2] for day in run.selection.dates).values(), default=0)
    times = max(days, 2) * (HOURS if run.time_step == "hour" else 1)
    speed_bins = 16 if run.scale == "rates" else 1
    temperatures = len(run.lookup_temperatures or ()) or 1
    intermediate = 400_000 if run.keep_steps else 0
    return len(run.pollutants) * categories * times * speed_bins * temperatures + intermediate


def batch_size(run: Run, county_months: int, workers: int) -> int:
    """Choose the county-months in a batch: few enough to bound memory and to share the work out."""
    per_worker = math.ceil(county_months / workers)
    size = min(max(per_worker // MANY_BATCHES, TYPICAL_MONTHS), MAX_MONTHS, per_worker, MAX_ROWS // rows_per_month(run))
    if run.dates:  # a month of them is the work of many mean days
        size = min(size, MAX_MONTHS * run.county_months // run.days_computed)
    if run.time_step == "year":  # whole years, which the worker sums
        return max(size // len(run.months), 1) * len(run.months)
    return max(size, 1)


def _unfinished_counties(con: Connection, run: Run, year: int) -> Iterator[CountyInputs]:
    """Yield each county with the months that are not stored yet."""
    catalog, done = read_catalog(con), set(run_file(con, "runs/done_units", run=run.id, year=year).fetchall())
    for counties in chunks(run.counties):
        months = {county: tuple(month for month in run.months if (county, month) not in done) for county in counties}
        if unfinished := [county for county in counties if months[county]]:
            for county, tables in read_saved_inputs(con, catalog, run.id, year, unfinished).items():
                yield CountyInputs(county, year, tables, run.selection, Catalog(), only_months=months[county])


def batches(con: Connection, run: Run, size: int) -> Iterator[list[CountyInputs]]:
    """Cut what a run lacks into batches of ``size`` county-months, each of one year."""
    for year in run.years:
        batch, room = [], size
        for inputs in _unfinished_counties(con, run, year):
            months = inputs.months
            while months:
                batch.append(replace(inputs, only_months=months[:room]))
                months, room = months[room:], room - len(months[:room])
                if not room:
                    yield batch
                    batch, room = [], size
        if batch:
            yield batch


class StepRows(NamedTuple):
    """One county-month's rows of an intermediate table."""

    table: str
    place: tuple[int, int, int]  #: its yearID, monthID and zoneID
    columns: Columns
    digest: str


@dataclass(frozen=True)
class BatchResult:
    county_months: int
    parts: list[OutputRows]  #: one for each shape of row
    steps: list[StepRows]
    warnings: list[str]


def _step_rows(part: OutputRows, month: MonthResult) -> StepRows:
    columns = part.columns | {name: np.full(len(part), compact(value)) for name, value in part.constants.items()}
    place = (month.year, month.month, zone_of(month.county))
    return StepRows(part.table.removeprefix(_STEPS), place, columns, digest_of(columns))


def _labelled(part: OutputRows, month: MonthResult) -> OutputRows:
    labels = {"yearID": month.year, "monthID": month.month, "countyID": month.county}
    if part.table in SUMMED:
        labels["stateID"] = state_of(month.county)
    constants = {
        name: value
        for name, value in {**labels, **part.constants}.items()
        if value is not None and name not in part.columns
    }
    return OutputRows(part.table, part.columns, constants)


def _summed_over_months(months: Sequence[MonthResult]) -> list[MonthResult]:
    """One county's units, with the sums in the first. Every month has the same rows; the population, only the first."""

    def is_monthly(part: OutputRows) -> bool:
        return part.table in SUMMED and part.table != DATED and "monthID" not in part.constants

    sums = []
    monthly = (list(filter(is_monthly, unit.parts)) for unit in months)
    for parts in zip(*filter(None, monthly), strict=True):  # a month may have none of a run's dates
        first = parts[0]
        totals = {
            name: sum(part.columns[name] for part in parts) for name in SUMMED[first.table] if name in first.columns
        }
        sums.append(OutputRows(first.table, first.columns | totals, {**first.constants, "monthID": None}))
    rest = [replace(unit, parts=[part for part in unit.parts if not is_monthly(part)]) for unit in months]
    return [replace(rest[0], parts=sums + rest[0].parts), *rest[1:]]


def _as_one(parts: Sequence[OutputRows]) -> OutputRows:
    """A constant becomes a column only if it differs between the parts."""
    same = {
        name: value
        for name, value in parts[0].constants.items()
        if all(part.constants.get(name) == value for part in parts)
    }
    texts = {
        name: tuple(dict.fromkeys(part.constants[name] for part in parts))
        for name, value in parts[0].constants.items()
        if isinstance(value, str) and name not in same
    }

    def columns(part: OutputRows) -> Columns:
        varied = {name: value for name, value in part.constants.items() if name not in same}
        varied |= {name: listed.index(varied[name]) for name, listed in texts.items()}
        return part.columns | {name: np.broadcast_to(compact(value), len(part)) for name, value in varied.items()}

    return OutputRows(parts[0].table, stack(map(columns, parts)), same, {**parts[0].texts, **texts})


def merged(parts: Iterable[OutputRows]) -> list[OutputRows]:
    """One part for each shape of row."""
    shapes: dict[object, list[OutputRows]] = defaultdict(list)
    for part in parts:
        shapes[part.table, frozenset([*part.columns, *part.constants]), *part.texts.items()].append(part)
    return [_as_one(alike) for alike in shapes.values()]


def compute_batch(counties: list[CountyInputs]) -> BatchResult:
    """Compute a batch, and make its rows ready to be written. This is what a worker runs."""
    (evaluation,) = evaluate(counties)
    months = evaluation.months
    if counties[0].selection.step == "year":
        by_county = (list(year) for _, year in groupby(months, lambda month: month.county))
        months = [month for year in by_county for month in _summed_over_months(year)]
    parts, steps = [], []
    for month in months:
        is_stored = OutputRows("results.runUnit", {"monthID": np.array([month.month])})
        for part in [*month.parts, is_stored]:
            if part.table.startswith(_STEPS):
                steps.append(_step_rows(part, month))
            else:
                parts.append(_labelled(part, month))
    return BatchResult(len(months), merged(parts), steps, [text for month in months for text in month.warnings])
