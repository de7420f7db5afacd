"""The part of a run that a summary is about: an area, and a season."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

from evapdb.errors import EvapdbError
from evapdb.ids import MONTHS, SUMMER
from evapdb.inputs.places import refuse_season_outside
from evapdb.sqltext import Connection, execute
from evapdb.storage.areas import Shares, read_area
from evapdb.storage.runs import Run
from evapdb.text import in_a_row, listing, unbroken


@dataclass(frozen=True)
class Scope:
    area: str  #: its name, or "" for the whole run
    shares: Shares
    season: tuple[int, ...]

    @property
    def counties(self) -> list[int]:
        return list(self.shares)


def months_in_words(months: Sequence[int]) -> str:
    """Such as "May to September"."""
    if tuple(months) == MONTHS:
        return "the year"
    stretches = unbroken(months)
    if len(stretches) > 1 and (stretches[0][0], stretches[-1][1]) == (1, 12):  # a winter
        stretches = [*stretches[1:-1], (stretches[-1][0], stretches[0][1])]
    name = calendar.month_name
    return in_a_row([name[first] if first == last else f"{name[first]} to {name[last]}" for first, last in stretches])


def area_of(con: Connection, run: Run, name: str) -> Shares:
    """The run's own area is as the run kept it. Any other is today's, and must be within the run."""
    if name == run.area:
        query = "SELECT countyID, share FROM runAreaCounty WHERE MOVESRunID = ? ORDER BY countyID"
        kept = execute(con, query, run.id).fetchall()
        return {county: share for county, share in kept if county in run.counties}  # it may have left out a retired one
    shares = read_area(con, name)
    if lacking := sorted(set(shares) - set(run.counties)):
        raise EvapdbError(
            f"Run {run.id} lacks county {listing(lacking[:8])} of the area {name!r}. Run again with --area."
        )
    return shares


def scope_of(con: Connection, run: Run, area: str | None = None, season: Sequence[int] = ()) -> Scope:
    """By default the run's own area, or all of it; and its own season, or the summer, or else all its months."""
    name = run.area if area is None else area
    refuse_season_outside(season, run.months)
    has_summer = set(SUMMER) <= set(run.months) and not run.dates
    months = tuple(season) or run.season or (SUMMER if has_summer else run.months)
    return Scope(name, area_of(con, run, name) if name else dict.fromkeys(run.counties, 1.0), months)
