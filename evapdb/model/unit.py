"""The unit of work: one county, year and month, from input tables to output rows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.model.breakdown import Breakdown
from evapdb.model.day import Day, Month
from evapdb.model.inventory import Part, activity_rows, emission_rows
from evapdb.model.selection import Selection
from evapdb.model.tables import Tables
from evapdb.rows import Rows

_RESULTS = ("emissionQuant", "ratePerDistance", "ratePerVehicle")


@dataclass(frozen=True)
class Job:
    """Some months of one county and year, with every table that they need."""

    county: int
    year: int
    months: tuple[int, ...]
    inputs: Mapping[str, Rows]


@dataclass(frozen=True)
class UnitResult:
    county: int
    year: int
    month: int
    parts: list[Part]
    warnings: list[str]


def compute_unit(tables: Tables, county: int, month_id: int) -> UnitResult:
    """The rows of one county-month. The same inputs give the same rows, whatever else a run selects."""
    selection = tables.selection
    month = Month(tables, county, month_id)
    breakdown = Breakdown(month)
    calendar = {
        "dayID": np.array(selection.days),
        "daysInWeek": breakdown.days_in_week,
        "daysInMonth": breakdown.days_in_month,
    }
    parts: list[Part] = [("results.runCalendar", calendar, {})]
    if selection.rates:
        from evapdb.model.rates import rate_rows

        parts += rate_rows(month, breakdown)
    if selection.lookup_temperatures is None:
        day = Day(month, month.weather()["temperature"])
        parts += activity_rows(month, breakdown) + ([] if selection.rates else emission_rows(day, breakdown))
        if selection.keep_steps:
            from evapdb.model.steps import step_rows

            parts += step_rows(day, breakdown)
    for _, columns, _ in parts:
        if any(not (np.isfinite(columns[name]) & (columns[name] >= 0)).all() for name in _RESULTS if name in columns):
            raise EvapdbError(
                f"County {county}, month {month_id}: the inputs give results that are negative or not finite. "
                "Look for an extreme value in the coefficient tables or modelConstant of the scenarios and method."
            )
    warnings = [
        f"County {county}: source type {source_type} has more hours of driving than vehicles in some hours. "
        "Its parked hours are 0 there. Check its VMT against its population."
        for source_type, overdriven in zip(selection.source_types, month.activity.overdriven, strict=True)
        if overdriven
    ]
    return UnitResult(county, tables.year, month_id, parts, warnings)


def compute_jobs(selection: Selection, jobs: list[Job]) -> list[UnitResult]:
    """What a worker runs."""
    results = []
    for job in jobs:
        tables = Tables(job.inputs, selection, job.year)
        with np.errstate(all="ignore"):  # compute_unit checks what comes out
            results += [compute_unit(tables, job.county, month) for month in job.months]
    return results
