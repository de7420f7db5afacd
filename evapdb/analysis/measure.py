"""One figure for a run's whole period, computed again in memory under any number of changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from evapdb.analysis.replay import KEYS, amounts_of, as_frame
from evapdb.analysis.scope import months_in_words, scope_of
from evapdb.calculators.selection import Selection
from evapdb.errors import EvapdbError
from evapdb.ids import HOUR_IDS
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs
from evapdb.request import bare_name, parse_breakdown
from evapdb.runs.evaluate import evaluate
from evapdb.runs.plan import BREAKDOWNS
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run
from evapdb.text import spans

#: The changes that are made together.
Point = Sequence[Change]
_ALWAYS = ("yearID", "pollutantID", "processID")
_OPTIONAL = tuple(name for name in KEYS if name not in (*_ALWAYS, "stateID"))


def breakdown_of(words: Sequence[str]) -> tuple[str, ...]:
    """The columns that some words name, beside those that are always kept apart."""
    return tuple(parse_breakdown(words, _OPTIONAL, [bare_name(name) for name in _ALWAYS]))


@dataclass(frozen=True)
class Measure:
    """The mean day of a run, or its total if its time step is a month or a year. Years are never added."""

    selection: Selection  #: what to compute
    by: tuple[str, ...]
    days: pd.DataFrame  #: the weight of a real day, by yearID, monthID and dayID
    shares: Mapping[int, float]  #: by county
    period: str  #: in words
    is_total: bool

    @classmethod
    def of(cls, con: Connection, run: Run, by: Sequence[str] = (), *, as_swept: bool = False) -> "Measure":
        """It is of the run's area, and a mean day is of its season. A sweep's totals know no season."""
        is_total, days = run.time_step in ("month", "year"), run_file(con, "analysis/run_days", run=run.id).df()
        season = () if is_total or as_swept else run.season
        days = days[days["monthID"].isin(season or run.months)]
        weight = days["daysInMonth"] / (1 if is_total else days.groupby("yearID")["daysInMonth"].transform("sum"))
        has_area = bool(run.area) and (run.geography == "county" or not as_swept)
        selection = replace(
            run.selection,
            months=season or run.months,
            step="hour" if "hourID" in by else "day",
            breakdown=tuple(name for name in BREAKDOWNS if name == "processID" or name in by),
            mass_units="g",
            keep_steps=False,
        )
        when = "its dates" if run.selection.dates else months_in_words(selection.months)
        period = f"over {when}" if is_total else f"on a mean day of {when}"
        period += (f", hours {spans(run.hours)}" if run.hours != HOUR_IDS else "") + (
            f", in {run.area}" if has_area else ""
        )
        shares = scope_of(con, run, None if has_area else "").shares
        weights = days[["yearID", "monthID", "dayID"]].assign(weight=weight)
        return cls(selection, tuple(by), weights, shares, period, is_total)

    def of_pollutant(self, pollutant: int) -> "Measure":
        return replace(self, selection=self.selection.of_pollutant(pollutant))

    def with_day_shares(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A row of one month or day type holds its part of the mean day. ``dayShare`` is how large that part is."""
        apart = [name for name in ("monthID", "dayID") if name in self.by]
        if self.is_total or not apart:
            return rows.assign(dayShare=1.0)
        return rows.join(self.days.groupby(["yearID", *apart])["weight"].sum().rename("dayShare"), ["yearID", *apart])

    def summed(self, keys: pd.DataFrame, grams: pd.DataFrame) -> pd.DataFrame:
        """From rows like those of ``movesOutput`` for real days, to the measure's own."""
        weight = keys[["yearID", "monthID", "dayID"]].merge(self.days, how="left")["weight"].fillna(0).to_numpy()
        weight = weight * keys["countyID"].map(self.shares).fillna(0).to_numpy()
        return grams.mul(weight, axis=0).groupby([keys[name].astype(int) for name in (*_ALWAYS, *self.by)]).sum()

    def at(self, county: CountyInputs, points: Sequence[Point]) -> pd.DataFrame:
        """Grams, with a column for each point."""
        evaluations = evaluate([county], points)
        keys = as_frame(evaluations[0].months)
        grams = [amounts_of(evaluation.months) for evaluation in evaluations]
        if any(len(amounts) != len(keys) for amounts in grams):
            raise EvapdbError("A change alters which vehicles have results. Leave it out, and compare two runs.")
        return self.summed(keys, pd.DataFrame(np.array(grams).T))

    def counties(self, con: Connection, run: Run) -> Iterator[CountyInputs]:
        return (county for county in SavedInputs(con, run).counties(self.selection) if county.county in self.shares)

    def refuse_unless_stored(self, con: Connection, run: Run, grams: "pd.Series[float]") -> None:
        """``grams`` were computed with no change."""
        stored = run_file(con, "analysis/run_daily_grams", run=run.id).df()
        stored = stored[stored["pollutantID"].isin(self.selection.pollutants)]
        coarse = replace(self, by=tuple(name for name in self.by if name in ("monthID", "dayID", "countyID")))
        expected = coarse.summed(stored, stored[["grams"]])["grams"]
        expected, found = expected.align(grams.groupby([*_ALWAYS, *coarse.by]).sum(), fill_value=0)
        if not np.allclose(found, expected, rtol=1e-9, atol=0):
            raise EvapdbError(
                f"The inputs of run {run.id} no longer give its stored results. It was edited, or made by another "
                f"version. Use a repeat of it: evapdb run --repeat {run.id}"
            )
