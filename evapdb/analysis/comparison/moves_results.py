"""MOVES's own results as a side of a comparison: a dump of its output database, or one table that was saved from it."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from evapdb.analysis.comparison.sides import EVERY, PAIRED, TIME_COLUMNS, WHAT, Side
from evapdb.analysis.replay import KEYS
from evapdb.errors import EvapdbError
from evapdb.ids import DAY_TYPES, MONTHS
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.measurements import column, read_table, refuse
from evapdb.request import TIME_STEPS
from evapdb.storage.catalog import ColumnSpec
from evapdb.text import in_a_row, spans
from evapdb.units import GRAMS_PER

_ENERGY = 91
_TIMES = ("monthID", "dayID", "hourID")
_OF_RUNS = (
    *(column(name, "INTEGER", need="no") for name in ("MOVESRunID", "isFinished", "isFromEvapdb")),
    column("massUnits", "VARCHAR", need="no", allowed=tuple(GRAMS_PER)),
    column("timeStep", "VARCHAR", need="no", allowed=TIME_STEPS),
)
_OUTPUT = tuple(column(name, "INTEGER", need="always" if name in ("yearID", "pollutantID") else "no") for name in KEYS)


@dataclass(frozen=True)
class MovesFlags:
    """What the user says of the results. A dump, and an export of evapdb's, say their own units and time step."""

    units: str | None = None
    step: str | None = None
    runs: Sequence[int] = ()  #: the ones to take; by default all


def label_of(source: Source) -> str:
    return given_tables(source)[0].origin


def read_results(source: Source, table: str, columns: Sequence[ColumnSpec], flags: MovesFlags) -> pd.DataFrame:
    """The rows of the chosen runs."""
    rows = read_table(source, (*columns, *_OF_RUNS), in_dump=table)
    rows["MOVESRunID"] = rows["MOVESRunID"].fillna(0)
    rows = rows[rows["MOVESRunID"].isin(flags.runs)].copy() if flags.runs else rows
    remedy = "Run it again, and choose the others with --moves-run."
    refuse(rows, rows["isFinished"].fillna(1) == 0, "MOVESRunID", f"MOVES did not finish this run. {remedy}")
    return rows


def stated(rows: pd.DataFrame, name: str, given: str | None, flag: str) -> str | None:
    """What one run's rows say in this column, or else what a flag gave."""
    messages = rows[name].dropna()
    if messages.empty:
        return given
    refuse(rows, rows[name] != (given or messages.iloc[0]), name, f"it is unlike {flag}, or the run's other rows.")
    return str(messages.iloc[0])


def weeks_and_months() -> pd.DataFrame:
    """The days of each type in a week, which are its ID, and in each month of a common year, as MOVES counts them."""
    days = [(month, day, day, calendar.monthrange(2001, month)[1] * day / 7) for month in MONTHS for day in DAY_TYPES]
    return pd.DataFrame(days, columns=["monthID", "dayID", "daysInWeek", "daysInMonth"])


def _one_run(label: str, rows: pd.DataFrame, flags: MovesFlags, notes: list[str]) -> Side:
    units, step = (
        stated(rows, "massUnits", flags.units, "--moves-units"),
        stated(rows, "timeStep", flags.step, "--moves-step"),
    )
    keys = rows[list(KEYS)].astype(float)
    keys = keys.mask(keys == 0)  # MOVES writes 0 or NULL where it has summed
    for name in (*_TIMES, "processID"):
        refuse(rows, keys[name].isna() & keys[name].notna().any(), name, "it is blank, unlike others. Export one run.")
    for name in _TIMES:
        refuse(rows, keys[name].notna() & ~keys[name].isin(EVERY[name]), name, "there is no such ID. Correct it.")
    shown = next((period for period in ("hour", "day", "month") if keys[TIME_COLUMNS[period]].notna().any()), "year")
    if step not in (None, shown) and not (step == "week" and shown in ("day", "hour")):
        raise EvapdbError(f"{label} has rows by {shown}, not by {step}. Leave out --moves-step.")
    step = step if shown == "day" and step else shown  # the flag is for the runs of a database that are by day
    if rows[["massUnits", "timeStep"]].isna().any(axis=None):
        notes.append(
            f"{label} is taken as {units or 'g'} per {step}. If it is not, give --moves-units or --moves-step."
        )
    if keys["processID"].isna().all():
        notes.append(f"{label} is not by process, so any exhaust in it counts as a difference.")
    covers = {name: set(map(int, keys[name].unique())) for name in (*PAIRED, *WHAT) if keys[name].notna().all()}
    if not rows["isFromEvapdb"].fillna(0).all():  # in which case it is summed over the times that the run has
        covers = {name: set(EVERY[name]) for name in _TIMES} | covers
    keys["grams"] = rows["emissionQuant"] * GRAMS_PER[units or "g"]
    return Side(label, keys, step, covers, weeks_and_months(), assumes_grams=units is None)


def _together(runs: dict[int, Side]) -> Side:
    """Several runs that each have a part, as the RunSpecs of a package do. It has the detail that they all have."""
    sides = list(runs.values())
    step = max((side.step for side in sides), key=TIME_STEPS.index)
    kept = [name for name in KEYS if all(side.keeps(name) for side in sides)]
    parts = (
        side.rows.assign(grams=side.grams_over(step, side.rows), run=run).groupby([*kept, "run"])["grams"].sum()
        for run, side in runs.items()
    )
    rows = pd.concat(parts).reset_index()
    if (is_twice := rows.duplicated(kept, keep=False)).any():
        raise EvapdbError(
            f"{sides[0].label} has the same results in its runs {in_a_row(sorted(set(rows['run'][is_twice])))}. "
            "Choose among them with --moves-run."
        )
    known = set.intersection(*(set(side.covers) for side in sides))
    covers = {name: set().union(*(side.covers[name] for side in sides)) for name in known}
    return replace(sides[0], rows=rows.reindex(columns=[*KEYS, "grams"]), step=step, covers=covers)


def moves_side(source: Source, flags: MovesFlags, notes: list[str]) -> Side:
    unit = "US tons" if flags.units == "ton" else flags.units or "g"  # which any unit in the heading is converted to
    rows = read_results(source, "movesOutput", (*_OUTPUT, column("emissionQuant", low=None, unit=unit)), flags)
    label = label_of(source)
    notes += [message for message in rows.attrs["notes"] if not message.startswith("Ignored columns")]  # MOVES has many
    notes += rows.attrs["warnings"]
    if lacking := set(flags.runs) - set(rows["MOVESRunID"]):
        raise EvapdbError(f"{label} has no results of run {spans(lacking)}. Change --moves-run.")
    rows = rows[rows["pollutantID"] != _ENERGY]
    if rows.empty:
        raise EvapdbError(f"{label} has only energy. Give MOVES's results of evaporation or refueling.")
    runs = {int(run): _one_run(label, own, flags, notes) for run, own in rows.groupby("MOVESRunID")}
    return _together(runs) if len(runs) > 1 else runs.popitem()[1]
