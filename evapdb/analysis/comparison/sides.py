"""The two sides of a comparison, and how they are brought to the same terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from evapdb.analysis.replay import DATED_KEYS, date_number
from evapdb.errors import EvapdbError
from evapdb.ids import DAY_TYPES, HOUR_IDS, MONTHS, pollutant_name
from evapdb.request import TIME_STEPS, bare_name, parse_breakdown
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run, inventory_run
from evapdb.text import in_a_row, listing, spans
from evapdb.units import GRAMS_PER

#: If each side has one value of these, the two are set against each other: this year against last, say.
PAIRED = ("yearID", "monthID", "countyID")
WHAT = ("pollutantID", "processID", "dayID", "hourID")
_VEHICLES = ("sourceTypeID", "fuelTypeID", "roadTypeID", "modelYearID")
EVERY = {"monthID": MONTHS, "dayID": DAY_TYPES, "hourID": HOUR_IDS, "modelYearID": tuple(range(1900, 2101))}
#: The column that tells one row's time from the next, in each time step.
TIME_COLUMNS = {"hour": "hourID", "day": "dayID", "week": "dayID", "month": "monthID", "year": "yearID"}
Weights = dict[str, dict[int, float]]  #: by column, and by its value


@dataclass
class Side:
    label: str
    rows: pd.DataFrame  #: ``KEYS`` and grams
    step: str
    covers: dict[str, set[int]]  #: the values of each column that were selected, as far as is known
    days: pd.DataFrame  #: daysInWeek and daysInMonth, by monthID and dayID, and a run's by yearID too
    run: Run | None = None
    assumes_grams: bool = False  #: nothing said what its units are
    is_ff10: bool = False

    def grams_over(self, step: str, rows: pd.DataFrame) -> "pd.Series[float]":
        """What some rows in the side's own time step add to a total of a longer one."""
        if TIME_STEPS.index(self.step) >= TIME_STEPS.index(step) or self.step == "month" or step == "day":
            return rows["grams"]
        days = rows[["yearID", "monthID", "dayID"]].merge(self.days.astype(float), how="left")
        weight = days["daysInWeek" if step == "week" else "daysInMonth"]
        return rows["grams"] * (weight / days["daysInWeek"] if self.step == "week" else weight).to_numpy()

    def keeps(self, name: str) -> bool:
        return name in self.rows and bool(self.rows[name].notna().all())

    def of_pollutants(self, wanted: Sequence[int]) -> "Side":
        """The side as if only these pollutants had been selected."""
        if lacking := [pollutant for pollutant in wanted if pollutant not in self.covers["pollutantID"]]:
            names = listing([pollutant_name(pollutant) for pollutant in lacking])
            raise EvapdbError(f"{self.label} has no {names}. Leave it out of --pollutant, or run again with it.")
        rows = self.rows[self.rows["pollutantID"].isin(wanted)]
        return replace(self, rows=rows, covers=self.covers | {"pollutantID": set(wanted)})


def run_side(con: Connection, run_id: int, *, by_date: bool = False) -> Side:
    run = inventory_run(con, run_id)
    by_date = by_date and bool(run.dates)
    query = "analysis/run_dated_grams" if by_date else "analysis/run_grams"
    rows = run_file(con, query, run=run.id, grams_per_unit=GRAMS_PER[run.mass_units]).df()
    selected = {
        "yearID": run.years,
        "monthID": run.months,
        "countyID": run.counties,
        "pollutantID": run.pollutants,
        "processID": run.processes,
        "dayID": run.days,
        "hourID": run.hours,
        "sourceTypeID": run.source_types,
        "fuelTypeID": [fuel for _, fuel in run.selection.vehicles],
        "roadTypeID": run.roads,
        "modelYearID": run.model_years or EVERY["modelYearID"],
    }
    covers = {name: set(values) for name, values in selected.items()}
    days = run_file(con, "analysis/run_days", run=run.id).df()
    step = run.time_step
    if by_date:
        covers["date"], step = set(map(date_number, run.real_dates)), "hour" if step == "hour" else "day"
    return Side(f"run {run.id}", rows.astype(float), step, covers, days, run)


@dataclass(frozen=True)
class Terms:
    """What both sides can be put in."""

    step: str
    by: list[str]
    common: dict[str, set[int]]  #: the values kept of each column, apart from those that are paired
    weights: Weights  #: the shares of an area's counties, and of a season's months

    def weighed(self, rows: pd.DataFrame, grams: "pd.Series[float]") -> "pd.Series[float]":
        """Some rows' grams, weighed and summed to the comparison's columns."""
        for name, weights in self.weights.items():
            grams = grams * rows[name].map(weights)
        return grams.groupby([rows[name] for name in self.by]).sum()

    def totals(self, rows: pd.DataFrame, side: Side) -> "pd.Series[float]":
        """Grams in these terms, from rows in the side's own time step."""
        for name, values in self.common.items():
            rows = rows[rows[name].isna() | rows[name].isin(values)]
        return self.weighed(rows, side.grams_over(self.step, rows))


def _common(a: Side, b: Side, notes: list[str]) -> dict[str, set[int]]:
    common = {}
    for name in (*PAIRED, "date", *WHAT, *_VEHICLES):
        known = [side.covers[name] for side in (a, b) if name in side.covers]
        if not known:
            continue
        if name in PAIRED and [len(values) for values in known] == [1, 1] and known[0] != known[1]:
            notes.append(f"{name} {spans(known[0])} is set against {spans(known[1])}.")
            continue
        common[name] = both = set.intersection(*known)
        if not both:
            raise EvapdbError(f"{a.label} and {b.label} have no {name} in common. Run the same selection on both.")
        for side in (a, b):
            there = side.covers.get(name) or set(map(int, side.rows[name].dropna()))
            if there - both and not side.keeps(name):
                raise EvapdbError(
                    f"{a.label} and {b.label} select different values of {name}, and {side.label} is summed over it. "
                    "Run the same selection on both."
                )
            if there - both:
                notes.append(f"Only {name} {spans(both)} is compared; {side.label} has more.")
    return common


Pairs = tuple[tuple[int, int], ...]


def shared_pairs(run: Run, common: dict[str, set[int]]) -> tuple[Pairs, Pairs]:
    """A run's source types with their fuels, and its processes with their pollutants, as far as both sides go."""

    def within(pairs: Pairs, first: str, second: str) -> Pairs:
        return tuple(pair for pair in pairs if pair[0] in common[first] and pair[1] in common[second])

    selection = run.selection
    return within(selection.vehicles, "sourceTypeID", "fuelTypeID"), within(
        selection.outputs, "processID", "pollutantID"
    )


def _of_dates(a: Side, b: Side, by: Sequence[str], step: str | None, weights: Weights) -> list[str]:
    """What to know of a comparison with a run of real dates, if it can be made."""
    dated, by_date = [side for side in (a, b) if side.run and side.run.dates], "date" in map(bare_name, by)
    if by_date and (len(dated) < 2 or step not in (None, "hour", "day")):
        raise EvapdbError("--by date needs two runs with --dates, and no --step longer than a day.")
    if dated and "monthID" in weights:
        raise EvapdbError(f"The season of {dated[0].label} is its dates. Leave out --season.")
    if not dated or by_date:
        return []
    labels, each = in_a_row([side.label for side in dated]), (" --by date gives each." if len(dated) == 2 else "")
    return [f"In {labels}, a month is the dates that were run, and a day is the mean of those of its type.{each}"]


def reconcile(
    a: Side, b: Side, by: Sequence[str] | None, step: str | None, weights: Weights, notes: list[str]
) -> Terms:
    """The coarser time step, the selection that both have, and the columns to keep apart; or why there are none."""
    notes += _of_dates(a, b, by or (), step, weights)
    coarsest = max(a.step, b.step, key=TIME_STEPS.index)
    if step is not None and step not in TIME_STEPS[TIME_STEPS.index(coarsest) :]:
        raise EvapdbError(f"--step cannot be {step!r}: one side is by {coarsest}. Choose that or a longer one.")
    common = _common(a, b, notes)
    if a.run and b.run and shared_pairs(a.run, common) != shared_pairs(b.run, common):
        raise EvapdbError(
            f"{a.label} and {b.label} pair fuels with vehicles, or pollutants with processes, in different ways. "
            "Run the same selection on both."
        )
    if by is None:
        chosen = {"processID"} if a.keeps("processID") and b.keeps("processID") else set()
    else:
        chosen = set(parse_breakdown(by, DATED_KEYS))
    step = step or ("day" if coarsest == "hour" and "hourID" not in chosen else coarsest)
    # A weekday and a weekend day, or the days of two months, are never added as if they were one.
    apart = {TIME_COLUMNS[time_step] for time_step in TIME_STEPS[TIME_STEPS.index(step) :]}
    if "monthID" in weights:
        if step in ("month", "year") or "monthID" in chosen:
            raise EvapdbError("A season is compared by its average day. Leave out --step, and month from --by.")
        apart.remove("monthID")
    for name in chosen:
        if name in ("hourID", "dayID", "monthID") and name not in apart:
            raise EvapdbError(f"Totals by {step} have no {name}. Leave it out of --by, or run with a shorter --step.")
        if summed := [side.label for side in (a, b) if not side.keeps(name)]:
            raise EvapdbError(f"{summed[0]} is summed over {name}. Leave it out of --by, or run again with it.")
        if name in PAIRED and name not in common:
            raise EvapdbError(f"Each side has another {name}, so no row would match. Leave it out of --by.")
    whole = {"hourID": ("day", 24), "dayID": ("month", 2), "monthID": ("year", 12)}
    for name, (shortest, count) in whole.items():
        covered = common.get(name) or a.covers.get(name) or EVERY[name]
        if TIME_STEPS.index(step) >= TIME_STEPS.index(shortest) and len(covered) < count:
            notes.append(f"Each {step} total covers only the selected values of {name}.")
    chosen |= {name for name in apart if name == "dayID" or len(common.get(name, ())) > 1}
    return Terms(step, [name for name in DATED_KEYS if name in chosen | {"pollutantID"}], common, weights)
