"""A run as a study gives it: tons in the year and on the season's average day, in an area."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from evapdb.analysis.date_totals import DateTotals, read_date_totals
from evapdb.analysis.replay import emissions_of
from evapdb.analysis.scope import Scope, months_in_words
from evapdb.analysis.totals import county_names
from evapdb.calculators.selection import Selection
from evapdb.county_names import state_name
from evapdb.dates import dates_in_words
from evapdb.ids import DAY_NAMES, DAY_TYPES, HOUR_IDS, MONTHS, state_of
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs
from evapdb.sqltext import Connection, execute, run_file, scalar
from evapdb.storage.areas import Shares
from evapdb.storage.runs import Run, read_run
from evapdb.text import in_a_row, spans
from evapdb.units import GRAMS_PER

#: What a run did not keep apart is computed again, for at most so many county-months.
MAX_REPLAYED = 3000
_MONTHS_AT_ONCE = 64
_DAILY = ["yearID", "monthID", "dayID", "countyID", "pollutantID", "processID", "grams"]


def run_name(con: Connection, run: Run) -> str:
    """Its own name; or that of the run that it was made from, or of its scenarios, with its changes."""
    if run.name:
        return run.name
    name, changes = in_a_row(run.scenarios) or "The defaults", run.changes
    if scalar(con, "SELECT count(*) FROM results.run WHERE MOVESRunID = ? AND status = 'finished'", run.repeats):
        original = read_run(con, run.repeats or 0)
        if original.id < run.id and original.changes == changes[: len(original.changes)]:
            name, changes = run_name(con, original), changes[len(original.changes) :]
    return f"{name} with {in_a_row(changes)}" if changes else name


class Study:
    """Its tables have three measures: ``total``, and the season's ``weekday`` and ``day``.

    A run of weekends alone has its weekend day as ``weekday``, and only a run of both day types has ``day``.
    """

    def __init__(self, con: Connection, run: Run, scope: Scope, pollutant: int) -> None:
        self.con, self.run, self.scope, self.pollutant = con, run, scope, pollutant
        self.name = run_name(con, run)
        self.pollutants = [pollutant, *(pollutant_id for pollutant_id in run.pollutants if pollutant_id != pollutant)]
        self.day_id = int(self._days["dayID"][self._days["daysInMonth"] > 0].max())

    @cached_property
    def county_names(self) -> dict[int, str]:
        return county_names(self.con, self.run, with_codes=False)

    @property
    def place(self) -> str:
        counties, states = self.scope.counties, {state_of(county) for county in self.scope.counties}
        if self.scope.area or len(counties) == 1:
            return self.scope.area or self.county_names[counties[0]]
        within = in_a_row(sorted(map(state_name, states))) if len(states) <= 3 else "the United States"
        return f"{len(counties):,} counties of {within}"

    def periods(self, stretch: str = "") -> dict[str, str]:
        """By measure: the words that follow "tons". ``stretch`` takes the place of the run's months and season."""
        run, day = self.run, DAY_NAMES[self.day_id]
        months, season = (stretch or months_in_words(months) for months in (run.months, self.scope.season))
        total = "a year" if run.months == MONTHS and not stretch else f"in {months}"
        found = {
            "total": total if run.days == DAY_TYPES else f"on all the {day}s of {months}",
            "weekday": f"per average {day} of {season}",
        }
        if run.dates:
            dates = dates_in_words(run.real_dates)
            dates = f"the dates in {stretch or 'the year'}" if stretch or run.splits_dates else dates
            season = dates if stretch or self.scope.season == run.months else f"the dates in {season}"
            found = {
                "total": f"over {dates}" if run.days == DAY_TYPES else f"on the {day}s of {dates}",
                "weekday": f"per average {day} of {season}",
            }
        if run.days == DAY_TYPES:
            found["day"] = f"per average day of {season}"
        hours = f", hours {spans(run.hours)} only" if run.hours != HOUR_IDS else ""
        return {measure: words + hours for measure, words in found.items()}

    @cached_property
    def _days(self) -> pd.DataFrame:
        days: pd.DataFrame = run_file(self.con, "analysis/run_days", run=self.run.id).df()
        return days[["yearID", "monthID", "dayID", "daysInMonth"]]

    @cached_property
    def daily(self) -> pd.DataFrame:
        """Grams on one real day, by county-month, pollutant and process."""
        return run_file(self.con, "analysis/run_daily_grams", run=self.run.id).df()[_DAILY]

    @cached_property
    def date_totals(self) -> DateTotals:
        """The leading pollutant on each date, if it is a run of dates."""
        return read_date_totals(self.con, self.run, self.scope, self.pollutant)

    def by(
        self,
        *columns: str,
        rows: pd.DataFrame | None = None,
        shares: Shares | None = None,
        season: Sequence[int] | None = None,
    ) -> pd.DataFrame:
        """The measures in US tons, indexed by pollutant, year and these columns. ``rows`` are like ``daily``."""
        rows, shares = self.daily if rows is None else rows, shares or self.scope.shares
        days = self._days
        in_season = days["daysInMonth"] * days["monthID"].isin(season or self.scope.season)
        on_weekdays = in_season * (days["dayID"] == self.day_id)

        def of_year(count: "pd.Series[float]") -> "pd.Series[float]":
            return count / count.groupby(days["yearID"]).transform("sum")

        weights = days.assign(total=days["daysInMonth"], weekday=of_year(on_weekdays), day=of_year(in_season))
        rows = rows[rows["countyID"].isin(list(shares))].merge(weights, on=["yearID", "monthID", "dayID"])
        tons = rows["grams"] * rows["countyID"].map(shares) / GRAMS_PER["ton"]
        keys = [rows[name].astype(int) for name in ("pollutantID", "yearID", *columns)]
        return rows[list(self.periods())].mul(tons, axis=0).groupby(keys).sum()

    def lead(self, *columns: str) -> pd.DataFrame:
        """The same for the leading pollutant alone."""
        return self.by(*columns, rows=self.daily[self.daily["pollutantID"] == self.pollutant]).droplevel("pollutantID")

    @cached_property
    def yearly(self) -> pd.DataFrame:
        return self.lead().reindex(self.run.years, fill_value=0.0)

    def areas(self) -> dict[str, Shares]:
        """Every area that the run covers."""
        found: dict[str, dict[int, float]] = {}
        query = "SELECT area, countyID, share FROM areaOfRun WHERE MOVESRunID = ? ORDER BY ALL"
        for area, county, share in execute(self.con, query, self.run.id).fetchall():
            found.setdefault(area, {})[county] = share
        return dict(found)

    def replayable(self) -> list[int]:
        """The area's counties, or as many of the largest as can be computed again."""
        most = max(MAX_REPLAYED * len(self.run.counties) // self.run.days_computed, 1)
        if len(self.scope.counties) <= most:
            return self.scope.counties
        return sorted(self.lead("countyID")["total"].groupby("countyID").sum().nlargest(most).index.tolist())

    def inputs(self, counties: Sequence[int], selection: Selection) -> Iterator[list[CountyInputs]]:
        """Yield the run's saved inputs for another selection, one year and a few of these counties at a time."""
        saved, size = SavedInputs(self.con, self.run), max(_MONTHS_AT_ONCE // len(self.run.months), 1)
        for year, first in product(self.run.years, range(0, len(counties), size)):
            yield saved.of(year, counties[first : first + size], selection)

    def daily_by(self, columns: Sequence[str]) -> pd.DataFrame | None:
        """Rows like ``daily`` that keep these columns apart: the run's own, or else computed again if that is quick."""
        run = self.run
        if run.time_step in ("hour", "day") and run.geography == "county" and set(columns) <= set(run.breakdown or ()):
            rows = run_file(self.con, "analysis/run_grams", run=run.id, grams_per_unit=GRAMS_PER[run.mass_units])
            return rows.df()
        if self.replayable() != self.scope.counties:
            return None
        selection = replace(run.selection, mass_units="g", step="day", breakdown=tuple(columns))
        frames = [emissions_of(counties) for counties in self.inputs(self.scope.counties, selection)]
        return pd.concat(frames, ignore_index=True).rename(columns={"emissionQuant": "grams"})

    def repeats(self, rows: pd.DataFrame) -> bool:
        """Whether rows that were computed again have the stored totals. A later release may have corrected them."""
        again, stored = self.by(rows=rows).align(self.by(), fill_value=0)
        return bool(np.allclose(again, stored, rtol=1e-9, atol=0))
