"""Batches of county-months: cutting a run into them, and making each one's rows ready for the writer."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from evapdb.arrays import HOURS
from evapdb.calculators.model.date_sequence import DATED
from evapdb.calculators.model.months import Job, UnitResult, compute_jobs
from evapdb.calculators.output.breakdown import Part
from evapdb.calculators.selection import Selection
from evapdb.rows import Columns, Inputs, compact, differing, stack
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run, chunks
from evapdb.storage.saved_inputs import SnapshotReader

#: Roughly the most output rows in one batch.
MOST_ROWS = 1_000_000
#: The county-months in one batch: as a rule, and in a run so long that each worker still gets many batches.
USUAL_UNITS, MOST_UNITS, MANY_BATCHES = 24, 96, 10
#: The columns that are summed, where a run sums over months or counties.
SUMMED = {
    "results.movesOutput": ("emissionQuant",),
    DATED: ("emissionQuant",),
    "results.activity": ("distance", "hoursOperating", "hoursParked", "hoursIdling", "gallons", "population"),
}


def rows_per_unit(run: Run) -> int:
    """Roughly the most output rows that one county-month has."""
    widths = {"sourceTypeID": 13, "regClassID": 2, "fuelTypeID": 3, "modelYearID": 41, "roadTypeID": 5, "processID": 5}
    categories = math.prod(widths[name] for name in run.selection.breakdown)
    days = len(run.days) + max(Counter(each[:2] for each in run.selection.dates).values(), default=0)
    times = max(days, 2) * (HOURS if run.time_step == "hour" else 1)
    speed_bins = 16 if run.scale == "rates" else 1
    temperatures = len(run.lookup_temperatures or ()) or 1
    intermediate = 400_000 if run.keep_steps else 0
    return len(run.pollutants) * categories * times * speed_bins * temperatures + intermediate


def batch_size(run: Run, units: int, workers: int) -> int:
    """County-months to a batch: few enough to bound memory and to share the work out."""
    each = math.ceil(units / workers)
    size = min(max(each // MANY_BATCHES, USUAL_UNITS), MOST_UNITS, each)
    if run.dates:  # a month of them is the work of many mean days
        size = min(size, max(MOST_UNITS * run.county_months // run.days_computed, 1))
    if run.time_step == "year":  # whole years, which a worker can sum
        size = math.ceil(size / len(run.months)) * len(run.months)
    fits = MOST_ROWS // rows_per_unit(run)
    return max(1, size if size <= fits else fits - fits % len(run.months) or fits)


@dataclass(frozen=True)
class Usual:
    """What the batches of one year have in common. Their jobs have only the tables that differ from these."""

    selection: Selection
    inputs: Inputs


def _jobs(con: Connection, run: Run, reader: SnapshotReader, year: int) -> Iterator[Job]:
    """Each county's months that are not yet stored."""
    done = set(run_file(con, "runs/done_units", run=run.id, year=year).fetchall())
    for counties in chunks(run.counties):
        left = {county: tuple(month for month in run.months if (county, month) not in done) for county in counties}
        if wanted := [county for county in counties if left[county]]:
            yield from (Job(county, year, left[county], inputs) for county, inputs in reader.read(year, wanted).items())


def batches(con: Connection, run: Run, reader: SnapshotReader, size: int) -> Iterator[tuple[Usual, list[Job]]]:
    for year in run.years:
        usual, batch, room = None, [], size
        for job in _jobs(con, run, reader, year):
            usual = usual or Usual(run.selection, dict(job.inputs))
            own, months = differing(job.inputs, usual.inputs), job.months
            while months:
                batch.append(Job(job.county, year, months[:room], own))
                months, room = months[room:], room - len(months[:room])
                if not room:
                    yield usual, batch
                    batch, room = [], size
        if usual and batch:
            yield usual, batch


@dataclass(frozen=True)
class Computed:
    """A batch's rows, with one part for each shape of row."""

    units: int
    parts: list[Part]
    warnings: list[str]


def mark_of(month: int) -> Part:
    """The row which says that a county-month is stored."""
    return Part("results.runUnit", {"monthID": np.array([month])})


def labelled(part: Part, unit: UnitResult) -> Part:
    if part.table.startswith("steps."):
        place = {"zoneID": unit.county * 10}
    else:
        place = {"countyID": unit.county} | ({"stateID": unit.county // 1000} if part.table in SUMMED else {})
    labels = {"yearID": unit.year, "monthID": unit.month, **place, **part.constants}
    given = {name: value for name, value in labels.items() if value is not None and name not in part.columns}
    return Part(part.table, part.columns, given)


def _summed_over_months(months: Sequence[UnitResult]) -> list[UnitResult]:
    """One county's units, with the sums in the first. Every month has the same rows; the population, only the first."""

    def is_monthly(part: Part) -> bool:
        return part.table in SUMMED and part.table != DATED and "monthID" not in part.constants

    sums = []
    monthly = (list(filter(is_monthly, unit.parts)) for unit in months)
    for parts in zip(*filter(None, monthly), strict=True):  # a month may have none of a run's dates
        first = parts[0]
        totals = {
            name: sum(part.columns[name] for part in parts) for name in SUMMED[first.table] if name in first.columns
        }
        sums.append(Part(first.table, first.columns | totals, {**first.constants, "monthID": None}))
    rest = [replace(unit, parts=[part for part in unit.parts if not is_monthly(part)]) for unit in months]
    return [replace(rest[0], parts=sums + rest[0].parts), *rest[1:]]


def _as_one(parts: Sequence[Part]) -> Part:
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

    def columns(part: Part) -> Columns:
        varied = {name: value for name, value in part.constants.items() if name not in same}
        varied |= {name: listed.index(varied[name]) for name, listed in texts.items()}
        return part.columns | {name: np.broadcast_to(compact(value), len(part)) for name, value in varied.items()}

    return Part(parts[0].table, stack(map(columns, parts)), same, {**parts[0].texts, **texts})


def merged(parts: Iterable[Part]) -> list[Part]:
    """One part for each shape of row."""
    shapes: dict[object, list[Part]] = defaultdict(list)
    for part in parts:
        shapes[part.table, frozenset([*part.columns, *part.constants]), *part.texts.items()].append(part)
    return [_as_one(alike) for alike in shapes.values()]


def as_batch(units: Sequence[UnitResult]) -> Computed:
    parts = [labelled(part, unit) for unit in units for part in [*unit.parts, mark_of(unit.month)]]
    return Computed(len(units), merged(parts), [text for unit in units for text in unit.warnings])


def compute_batch(usual: Usual, jobs: list[Job]) -> Computed:
    """What a worker runs."""
    units = compute_jobs(usual.selection, [replace(job, inputs=usual.inputs | dict(job.inputs)) for job in jobs])
    if usual.selection.step == "year":
        by_county = (list(months) for _, months in groupby(units, lambda unit: unit.county))
        units = [unit for months in by_county for unit in _summed_over_months(months)]
    return as_batch(units)
