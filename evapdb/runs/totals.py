"""A run's totals, as its summary and its report give them. Years are never added or averaged."""

import math
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Bools, Floats
from evapdb.county_names import county_label
from evapdb.ids import DAY_NAMES, GRAMS_PER, HOUR_IDS, PROCESS_NAMES, pollutant_name
from evapdb.rows import Rows
from evapdb.runs.records import Run, main_pollutant
from evapdb.sqltext import Connection, run_file
from evapdb.text import spans

UNIT_NAMES = {"g": "grams", "kg": "kilograms", "lb": "pounds", "ton": "US tons"}
Table = tuple[list[str], list[list[object]]]  # headings and rows


def county_names(con: Connection, run: Run) -> dict[int, str]:
    """Such as "Cook County, IL (17031)"."""
    kept = dict(run_file(con, "runs/county_names", run=run.id).fetchall())
    return {county: county_label(county, kept.get(county, kept.get(0))) for county in run.counties}


@dataclass(frozen=True)
class Totals:
    run: Run
    unit: str
    periods: list[str]  #: such as "per day, weekday"
    amounts: Floats  #: by period (t), year (y), county (c), process (r) and pollutant (p)
    is_computed: Bools  #: by process and pollutant

    def by_process(self, period: int, year: int) -> list[list[object]]:
        amounts = np.einsum("crp->rp", self.amounts[period, year])
        rows: list[list[object]] = [
            [f"{process} {PROCESS_NAMES[process]}", *(None if math.isnan(each) else each for each in row)]
            for process, row in zip(
                self.run.processes, np.where(self.is_computed, amounts, np.nan).tolist(), strict=True
            )
        ]
        return [*rows, ["Total", *np.einsum("rp->p", amounts).tolist()]]

    def tables(self) -> list[Table]:
        """For each period: the processes of the one year, or else each year."""
        pollutants, found = [pollutant_name(each) for each in self.run.pollutants], []
        for at, period in enumerate(self.periods):
            by_year = np.einsum("ycrp->yp", self.amounts[at]).tolist()
            rows = [[str(year), *row] for year, row in zip(self.run.years, by_year, strict=True)]
            found.append(([f"{self.unit} {period}", *pollutants], rows if len(rows) > 1 else self.by_process(at, 0)))
        return found

    def by_county(self, names: dict[int, str], pollutant: int | None = None) -> Table:
        """One pollutant in each county and year."""
        run, pollutant = self.run, pollutant or main_pollutant([self.run])
        amounts = np.einsum("tycr->cyt", self.amounts[..., run.pollutants.index(pollutant)])
        rows: list[list[object]] = [
            [names[county] + f", {year}" * (len(run.years) > 1), *amounts[c, y].tolist()]
            for c, county in enumerate(run.counties)
            for y, year in enumerate(run.years)
        ]
        return [f"{pollutant_name(pollutant)} in {self.unit}", *self.periods], rows


def read_totals(con: Connection, run: Run, units: str, *, by_day: bool) -> Totals:
    """A mean real day of each type, or else all the selected days of each year."""
    rows = Rows(run_file(con, "runs/totals", run=run.id, months=len(run.months)).fetchnumpy())
    days = run.days[::-1]
    axes = {"yearID": run.years, "countyID": run.counties, "processID": run.processes, "pollutantID": run.pollutants}
    hours = f", hours {spans(run.hours)}" * (run.hours != HOUR_IDS)
    if by_day:
        mean = " (mean of the months)" * (len(run.months) > 1)
        periods = [f"per day, {DAY_NAMES[day]}{mean}{hours}" for day in days]
        grams = rows.grid("onOneDay", dayID=days, **axes)
    else:
        periods = [f"in all ({' and '.join(f'{DAY_NAMES[day]}s' for day in days)}){hours}"]
        grams = np.expand_dims(rows.grid("onAllDays", **axes), 0)
    is_computed = rows.count(processID=run.processes, pollutantID=run.pollutants) > 0
    return Totals(run, UNIT_NAMES[units], periods, grams / GRAMS_PER[units], is_computed)
