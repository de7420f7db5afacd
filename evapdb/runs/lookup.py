"""A lookup: a rates run over steady temperatures and daily profiles, in place of the county's weather."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from evapdb.checks.findings import Finding, note
from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.request import Options, StrPath
from evapdb.runs.engine import start_run
from evapdb.runs.requests import build_request
from evapdb.runs.workers import Resources
from evapdb.sqltext import Connection

if TYPE_CHECKING:
    from pandas import DataFrame

Profiles: TypeAlias = "StrPath | DataFrame | Sequence[tuple[float, float]]"
#: The scenario that holds the profiles given with the latest lookup. The run keeps its own copy.
PROFILES = "lookup-profiles"
_MOST_TEMPERATURES = 1000


def parse_numbers(text: str, flag: str) -> list[float]:
    """Numbers from a list, ``1,2,5``, or a range with its step, ``0:120:5``."""
    try:
        if ":" not in text:
            return [float(word) for word in text.split(",")]
        first, last, step = map(float, text.split(":"))
        count = int((last - first) / step + 1e-9) + 1
        if step > 0 and first <= last and count <= _MOST_TEMPERATURES:
            return [round(first + at * step, 9) for at in range(count)]
    except (ValueError, ZeroDivisionError, OverflowError):
        pass
    raise EvapdbError(
        f"{flag} cannot be {text!r}. "
        f"Give FIRST:LAST:STEP, rising in at most {_MOST_TEMPERATURES} steps, or a list with commas."
    )


def _load_profiles(con: Connection, profiles: Profiles) -> list[Finding]:
    from evapdb.reading.frames import given_tables, is_frame
    from evapdb.reading.load import load_tables

    if isinstance(profiles, str | PathLike) or is_frame(profiles):
        loaded = load_tables(con, given_tables(profiles), PROFILES, table="temperatureProfile")
        return [*map(note, loaded.notes), *(note(f"Ignored {what}: {why}.") for what, why in loaded.ignored)]
    with scratch_folder() as folder:
        lines = (f"{at},{low},{high}\n" for at, (low, high) in enumerate(profiles, 1))
        (folder / "profiles.csv").write_text("".join(["profileID,low,high\n", *lines]))
        load_tables(con, given_tables(folder / "profiles.csv"), PROFILES, table="temperatureProfile")
    return []


def start_lookup(
    con: Connection,
    temperatures: str | Iterable[float],
    profiles: "Profiles | None",
    selection: Options,
    resources: Resources,
) -> int:
    """``profiles`` is a file, a data frame, or lows and highs; None takes the scenarios' own ``temperatureProfile``."""
    steady = (
        parse_numbers(temperatures, "--temperatures")
        if isinstance(temperatures, str)
        else [float(each) for each in temperatures]
    )
    if not steady or not all(-80 <= each <= 150 for each in steady):
        raise EvapdbError("A lookup needs temperatures from -80 to 150 °F. Change --temperatures.")
    request, notes = build_request(con, None, selection)
    if profiles is not None and (not isinstance(profiles, Sequence) or profiles):
        notes += _load_profiles(con, profiles)
        request = replace(request, scenarios=(*request.scenarios, PROFILES))
    steady_note = (
        "Rates per distance and per vehicle hold each temperature all day, so they have no daily cycle. "
        "Venting off the network follows the profiles."
    )
    notes.append(note(steady_note))
    return start_run(con, replace(request, lookup_temperatures=tuple(sorted(set(steady)))), resources, notes)
