"""A lookup's daily profiles, and the grid that SMOKE needs them to form.

Movesmrg finds a day's venting from the four profiles whose lows and highs lie on either side of the day's. It aborts
if one is missing. So each low that is given needs a profile with each high that is not below it.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import count, product
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.inputs.checks.findings import Finding, note
from evapdb.request import StrPath
from evapdb.rows import Rows
from evapdb.sqltext import Connection, execute, run_file
from evapdb.storage.layers import lineage
from evapdb.text import listing

if TYPE_CHECKING:
    from pandas import DataFrame

Range = tuple[float, float]  #: a day's low and high, in °F
Profiles: TypeAlias = "StrPath | DataFrame | Sequence[Range]"
#: The scenario that holds the profiles given with the latest lookup. The run keeps its own copy.
PROFILES = "lookup-profiles"
_MAX_STEPS = 40


def is_range(profiles: Profiles) -> bool:
    """Whether they are given as FIRST:LAST:STEP, or in some attempt at that."""
    return isinstance(profiles, str) and bool(re.fullmatch(r"[-+\d. ]+(:[-+\d. ]*)+", profiles))


def grid_over(first: float, last: float, step: float) -> list[Range]:
    """Every low and high from ``first`` in equal steps, until ``last`` is covered."""
    if not (step > 0 and first < last and (last - first) / step <= _MAX_STEPS):
        raise EvapdbError(
            f"Profiles cannot be made from {first:g}:{last:g}:{step:g}. "
            f"Give --profiles FIRST:LAST:STEP, rising in at most {_MAX_STEPS} steps, such as 50:110:10."
        )
    levels = [round(first + index * step, 9) for index in range(int(np.ceil((last - first) / step - 1e-9)) + 1)]
    return [(low, high) for low, high in product(levels, levels) if low <= high]


def parse_range(text: str) -> list[Range]:
    try:
        first, last, step = map(float, text.split(":"))
    except ValueError:
        raise EvapdbError(
            f"--profiles cannot be {text!r}. Give a file, or FIRST:LAST:STEP, such as 50:110:10."
        ) from None
    return grid_over(first, last, step)


def missing_from_grid(ranges: Collection[Range]) -> list[Range]:
    lows, highs = (sorted(set(ends)) for ends in zip(*ranges, strict=True))
    return [(low, high) for low, high in product(lows, highs) if low <= high and (low, high) not in ranges]


def _spelled(ranges: Sequence[Range]) -> str:
    return listing(f"{low:g}:{high:g}" for low, high in ranges[:6]) + (
        f" and {len(ranges) - 6} more" if len(ranges) > 6 else ""
    )


def grid_fault(ranges: Collection[Range]) -> str | None:
    """Why Movesmrg would abort on these profiles, if it would."""
    if missing := missing_from_grid(ranges):
        lack = f"they lack {_spelled(missing)}"
    elif any(len(set(ends)) < 2 for ends in zip(*ranges, strict=True)):
        lack = "they need at least two lows and two highs"
    else:
        return None
    return f"SMOKE's Movesmrg aborts on daily profiles that are not a grid of lows and highs, and {lack}."


def load_profiles(con: Connection, profiles: Profiles) -> list[Finding]:
    """Put them in the scenario ``PROFILES``, in place of the last lookup's."""
    from evapdb.readers.frames import given_tables, is_frame
    from evapdb.readers.load import load_tables

    execute(con, "DELETE FROM inputs.temperatureProfile WHERE layer = ?", PROFILES)
    if isinstance(profiles, str | PathLike) or is_frame(profiles):
        loaded = load_tables(con, given_tables(profiles), PROFILES, table="temperatureProfile")
        return [*map(note, loaded.notes), *(note(f"Ignored {what}: {why}.") for what, why in loaded.ignored)]
    with scratch_folder() as folder:
        lines = (f"{index},{low},{high}\n" for index, (low, high) in enumerate(profiles, 1))
        (folder / "profiles.csv").write_text("".join(["profileID,low,high\n", *lines]))
        load_tables(con, given_tables(folder / "profiles.csv"), PROFILES, table="temperatureProfile")
    execute(con, "UPDATE inputs.temperatureProfile SET origin = NULL, originRow = NULL WHERE layer = ?", PROFILES)
    return []


def profile_ranges(con: Connection, scenarios: Sequence[str]) -> Rows:
    layers = [layer.name for layer in lineage(con, scenarios, "scenario")]
    return Rows(run_file(con, "runs/profile_ranges", layers=layers or [""]).fetchnumpy())


def grids(ranges: Rows) -> Iterator[tuple[int, int, set[Range]]]:
    """The county and month of each set of ``profile_ranges`` that serve together, and the set."""
    for county in np.unique(ranges["countyID"]).tolist():
        of_county = ranges.where(countyID=county)
        for month in sorted(set(of_county["monthID"].tolist()) - {0}) or [0]:
            lows, highs = of_county.where(monthID=(0, month)).matrix("low", "high").round(6).tolist()
            yield county, month, set(zip(lows, highs, strict=True))


def add_steady_profiles(con: Connection) -> list[Finding]:
    """Complete each grid of ``PROFILES`` that lacks only days whose low is their high. Those have no shape to guess."""
    ranges, added = profile_ranges(con, [PROFILES]), set()
    ids = count(int(ranges["profileID"].max(initial=0)) + 1)
    for county, month, grid in grids(ranges):
        missing = missing_from_grid(grid)
        if all(low == high for low, high in missing):
            for low, _ in missing:
                run_file(
                    con,
                    "runs/add_steady_profile",
                    layer=PROFILES,
                    profile=next(ids),
                    county=county,
                    month=month,
                    temperature=low,
                )
            added |= set(missing)
    return (
        [note(f"To complete SMOKE's grid, steady days are added to the profiles: {_spelled(sorted(added))}.")]
        if added
        else []
    )
