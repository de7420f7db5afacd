"""Narrowing a comparison to an area, and to the average day of a season."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from evapdb.analysis.comparison.sides import Side
from evapdb.analysis.scope import area_of, months_in_words
from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, run_file
from evapdb.storage.areas import Shares, read_area
from evapdb.text import spans


@dataclass(frozen=True)
class Focus:
    """With no shares it is on every county, and with no season on each month apart."""

    area: str = ""
    shares: Shares = field(default_factory=dict)
    season: tuple[int, ...] = ()

    def __str__(self) -> str:
        """What follows a unit."""
        of_season = f", averaged over {months_in_words(self.season)}" if self.season else ""
        return of_season + (f", in {self.area}" if self.area else "")

    def weights(self, side: Side) -> dict[str, dict[int, float]]:
        """By column: what each of its values counts for."""
        days = side.days[side.days["monthID"].isin(self.season)].groupby("monthID")["daysInMonth"].sum()
        found = {"countyID": dict(self.shares), "monthID": (days / days.sum()).to_dict()}
        return {name: weights for name, weights in found.items() if weights}

    def narrowed(self, con: Connection | None, side: Side, notes: list[str]) -> Side:
        """A run whose results are summed over counties or days still has its totals by process."""
        is_summed = (self.shares and not side.keeps("countyID")) or (self.season and not side.keeps("dayID"))
        if is_summed and con is not None and side.run:
            rows: pd.DataFrame = run_file(con, "analysis/run_daily_grams", run=side.run.id).df()
            side = replace(side, rows=rows.astype(float), step="day")
            notes.append(f"{side.label} is summed over counties or days, so only its totals by process are compared.")
        elif is_summed:
            raise EvapdbError(f"{side.label} is summed over counties or days. Leave out --area and --season.")
        for name, flag, wanted in (("countyID", "--area", self.shares), ("monthID", "--season", self.season)):
            if lacking := set(wanted) - side.covers.get(name, set()):
                raise EvapdbError(f"{side.label} lacks {name} {spans(lacking)}. Change {flag}, or run again with it.")
            if wanted:
                rows = side.rows[side.rows[name].isin(list(wanted))]
                side = replace(side, rows=rows, covers=side.covers | {name: set(wanted)})
        return side


def focus_of(con: Connection | None, sides: Sequence[Side], area: str | None, season: Sequence[int]) -> Focus:
    """By default, the area and the season that both sides were run for."""
    runs = [side.run for side in sides if side.run]
    if len(runs) == len(sides):
        first, second = runs
        area = first.area if area is None and first.area == second.area else area
        season = season or (first.season if first.season == second.season else ())
    if not area or con is None:
        return Focus(season=tuple(season))
    shares = [area_of(con, run, area) for run in runs] or [read_area(con, area)]
    if shares[0] != shares[-1]:
        raise EvapdbError(
            f"The area {area!r} has changed between the two runs. Give its counties another name with "
            "`evapdb area set`, and compare that --area."
        )
    return Focus(area, shares[0], tuple(season))
