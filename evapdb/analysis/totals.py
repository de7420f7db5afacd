"""A run's totals, as its summary gives them. Years are never added or averaged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evapdb.analysis.scope import Scope, months_in_words
from evapdb.arrays import Bools, Floats
from evapdb.county_names import county_label, county_name
from evapdb.ids import DAY_NAMES, DAY_TYPES, HOUR_IDS, PROCESS_NAMES, pollutant_name
from evapdb.rows import Rows
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run, main_pollutant
from evapdb.text import spans
from evapdb.units import GRAMS_PER

UNIT_NAMES = {"g": "grams", "kg": "kilograms", "lb": "pounds", "ton": "US tons"}
Table = tuple[list[str], list[list[object]]]  # headings and rows


def county_names(con: Connection, run: Run, *, with_codes: bool = True) -> dict[int, str]:
    """Such as "Cook County, IL (17031)"."""
    kept = dict(run_file(con, "runs/county_names", run=run.id).fetchall())
    named = county_label if with_codes else county_name
    return {county: named(county, kept.get(county, kept.get(0))) for county in run.counties}


def with_share(name: str, share: float) -> str:
    return name if share == 1 else f"{share * 100:g} % of {name}"


@dataclass(frozen=True)
class Totals:
    run: Run
    scope: Scope
    unit: str
    periods: list[str]  #: such as "per day, weekday"
    amounts: Floats  #: by period (t), year (y), county (c), process (r) and pollutant (p)
    is_computed: Bools  #: by process and pollutant

    def by_process(self, period: int, year: int) -> list[list[object]]:
        amounts = np.einsum("crp->rp", self.amounts[period, year])
        rows: list[list[object]] = [
            [f"{process} {PROCESS_NAMES[process]}", *(None if math.isnan(value) else value for value in row)]
            for process, row in zip(
                self.run.processes, np.where(self.is_computed, amounts, np.nan).tolist(), strict=True
            )
        ]
        return [*rows, ["Total", *np.einsum("rp->p", amounts).tolist()]]

    def tables(self) -> list[Table]:
        """For each period: the processes of the one year, or else each year."""
        pollutants, result = [pollutant_name(pollutant) for pollutant in self.run.pollutants], []
        for index, period in enumerate(self.periods):
            by_year = np.einsum("ycrp->yp", self.amounts[index]).tolist()
            rows = [[str(year), *row] for year, row in zip(self.run.years, by_year, strict=True)]
            result.append(
                ([f"{self.unit} {period}", *pollutants], rows if len(rows) > 1 else self.by_process(index, 0))
            )
        return result

    def by_county(self, names: dict[int, str]) -> Table:
        """The main pollutant in each county and year."""
        run, pollutant = self.run, main_pollutant([self.run])
        amounts = np.einsum("tycr->cyt", self.amounts[..., run.pollutants.index(pollutant)])
        rows: list[list[object]] = [
            [with_share(names[county], share) + (f", {year}" if len(run.years) > 1 else ""), *amounts[c, y].tolist()]
            for c, (county, share) in enumerate(self.scope.shares.items())
            for y, year in enumerate(run.years)
        ]
        return [f"{pollutant_name(pollutant)} in {self.unit}", *self.periods], rows


def _grams(con: Connection, run: Run, months: Sequence[int]) -> Rows:
    return Rows(run_file(con, "runs/totals", run=run.id, months=list(months)).fetchnumpy())


def _hours(run: Run) -> str:
    return f", hours {spans(run.hours)}" if run.hours != HOUR_IDS else ""


def _totals(run: Run, scope: Scope, units: str, rows: Rows, periods: list[str], grams: Floats) -> Totals:
    amounts = np.einsum("tycrp,c->tycrp", grams, list(scope.shares.values())) / GRAMS_PER[units]
    is_computed = rows.count(processID=run.processes, pollutantID=run.pollutants) > 0
    return Totals(run, scope, UNIT_NAMES[units], periods, amounts, is_computed)


def _axes(run: Run, scope: Scope) -> dict[str, Sequence[int]]:
    return {"yearID": run.years, "countyID": scope.counties, "processID": run.processes, "pollutantID": run.pollutants}


def read_totals(con: Connection, run: Run, scope: Scope, units: str, *, by_day: bool) -> Totals:
    """The average real day of each type, or else all the selected days of each year."""
    rows, days = _grams(con, run, run.months), run.days[::-1]
    if by_day:
        mean = " (mean of the months)" if len(run.months) > 1 else ""
        periods = [f"per day, {DAY_NAMES[day]}{mean}{_hours(run)}" for day in days]
        grams = rows.grid("onOneDay", dayID=days, **_axes(run, scope))
    else:
        which = " and ".join(f"{DAY_NAMES[day]}s" for day in days)
        periods = [f"{'on all the dates' if run.dates else 'in all'} ({which}){_hours(run)}"]
        grams = np.expand_dims(rows.grid("onAllDays", **_axes(run, scope)), 0)
    return _totals(run, scope, units, rows, periods, grams)


def read_season(con: Connection, run: Run, scope: Scope, units: str) -> Totals:
    """The season's average weekday and average day, as far as the run has their day types."""
    rows = _grams(con, run, scope.season)
    grams = [rows.where(dayID=max(run.days)).grid("onOneDay", **_axes(run, scope))]
    if run.days == DAY_TYPES:
        grams.append(rows.grid("onAnyDay", **_axes(run, scope)))
    kinds = [DAY_NAMES[max(run.days)], "day"][: len(grams)]
    periods = [f"per average {kind} of {months_in_words(scope.season)}{_hours(run)}" for kind in kinds]
    return _totals(run, scope, units, rows, periods, np.array(grams))
