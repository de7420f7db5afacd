"""A run as a study gives it: tons in the year and on the season's average day, in an area."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from evapdb.analysis.date_totals import DateTotals, read_date_totals
from evapdb.analysis.replay import add_up_each, map_saved_inputs, summed_frame
from evapdb.analysis.scope import Scope, months_in_words
from evapdb.analysis.totals import county_names
from evapdb.calculators.selection import Selection
from evapdb.county_names import state_name
from evapdb.dates import dates_in_words
from evapdb.ids import DAY_NAMES, DAY_TYPES, HOUR_IDS, MONTHS, state_of
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs
from evapdb.runs.evaluate import evaluate
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, execute, run_file, scalar
from evapdb.storage.areas import Shares
from evapdb.storage.runs import Run, read_run
from evapdb.text import in_a_row, spans
from evapdb.units import GRAMS_PER

#: What a run did not keep apart is computed again, for at most so many county-months.
MAX_REPLAYED = 3000
_DAILY_KEYS = ("yearID", "monthID", "dayID", "countyID", "pollutantID")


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


@dataclass(frozen=True)
class Weights:
    """What turns grams on real days, by county, into a study's measures."""

    days: pd.DataFrame  #: by yearID, monthID and dayID, with a column for each measure
    measures: list[str]
    shares: Shares

    def tons(self, rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
        """Sum rows to the measures in US tons, indexed by pollutant, year and these columns."""
        rows = rows[rows["countyID"].isin(list(self.shares))].merge(self.days, on=["yearID", "monthID", "dayID"])
        tons = rows["grams"] * rows["countyID"].map(self.shares) / GRAMS_PER["ton"]
        keys = [rows[name].astype(int) for name in ("pollutantID", "yearID", *columns)]
        return rows[self.measures].mul(tons, axis=0).groupby(keys).sum()

    def computed_tons(self, groupings: Sequence[Sequence[str]], counties: list[CountyInputs]) -> list[pd.DataFrame]:
        """Compute some counties, and give their ``tons`` by each set of columns. This is what a worker runs."""
        (evaluation,) = evaluate(counties)
        by_grouping = (summed_frame(evaluation.months, [*_DAILY_KEYS, *columns]) for columns in groupings)
        return [self.tons(rows, columns) for rows, columns in zip(by_grouping, groupings, strict=True)]


class Study:
    """Its tables have three measures: ``total``, and the season's ``weekday`` and ``day``.

    A run of weekends alone has its weekend day as ``weekday``, and only a run of both day types has ``day``.
    """

    def __init__(self, con: Connection, run: Run, scope: Scope, pollutant: int, workers: Workers) -> None:
        self.con, self.run, self.scope, self.pollutant, self.workers = con, run, scope, pollutant, workers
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
        return run_file(self.con, "analysis/run_daily_grams", run=self.run.id).df()[
            [*_DAILY_KEYS, "processID", "grams"]
        ]

    @cached_property
    def date_totals(self) -> DateTotals:
        """The leading pollutant on each date, if it is a run of dates."""
        return read_date_totals(self.con, self.run, self.scope, self.pollutant)

    def _weights(self, shares: Shares | None = None, season: Sequence[int] | None = None) -> Weights:
        days = self._days
        in_season = days["daysInMonth"] * days["monthID"].isin(season or self.scope.season)
        on_weekdays = in_season * (days["dayID"] == self.day_id)

        def of_year(count: "pd.Series[float]") -> "pd.Series[float]":
            return count / count.groupby(days["yearID"]).transform("sum")

        weights = days.assign(total=days["daysInMonth"], weekday=of_year(on_weekdays), day=of_year(in_season))
        return Weights(weights, list(self.periods()), shares or self.scope.shares)

    def by(
        self,
        *columns: str,
        rows: pd.DataFrame | None = None,
        shares: Shares | None = None,
        season: Sequence[int] | None = None,
    ) -> pd.DataFrame:
        """The measures in US tons, indexed by pollutant, year and these columns. ``rows`` are like ``daily``."""
        return self._weights(shares, season).tons(self.daily if rows is None else rows, columns)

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

    def computed_by(
        self,
        groupings: Sequence[Sequence[str]],
        counties: Sequence[int],
        selection: Selection,
        season: Sequence[int] | None = None,
    ) -> Sequence[pd.DataFrame]:
        """Compute some counties again, once, and give the measures by each set of columns."""
        work = partial(self._weights(season=season).computed_tons, groupings)
        selection = replace(selection, mass_units="g", keep_steps=False)
        batches = map_saved_inputs(work, SavedInputs(self.con, self.run), counties, selection, self.workers)
        return add_up_each(batches)

    def by_any(self, *columns: str) -> pd.DataFrame | None:
        """The same as ``by``, for columns of the results: the run's own, or else computed again if that is quick."""
        run = self.run
        if run.time_step in ("hour", "day") and run.geography == "county" and set(columns) <= set(run.breakdown or ()):
            rows = run_file(self.con, "analysis/run_grams", run=run.id, grams_per_unit=GRAMS_PER[run.mass_units])
            return self.by(*columns, rows=rows.df())
        if self.replayable() != self.scope.counties:
            return None
        selection = replace(run.selection, step="day", breakdown=columns)
        return self.computed_by([columns], self.scope.counties, selection)[0]

    def repeats(self, tons: pd.DataFrame) -> bool:
        """Whether tons that were computed again have the stored totals. A later release may have corrected them."""
        again, stored = tons.groupby(["pollutantID", "yearID"]).sum().align(self.by(), fill_value=0)
        return bool(np.allclose(again, stored, rtol=1e-9, atol=0))
