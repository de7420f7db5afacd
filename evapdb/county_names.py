"""Counties and states by name. The names come with the package, so that they can be read before any file is open."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from evapdb.errors import EvapdbError
from evapdb.ids import state_of

_KINDS = r" (County|Parish|City and Borough|Borough|Census Area|Municipality|Municipio|Island|city)$"
_MAX_LISTED = 8
#: Counties that have the name of a large city of their state, with the county that the city is in.
_CITY_IS_IN = {
    13193: 13021,
    16015: 16001,
    19057: 19153,
    20203: 20173,
    28059: 28049,
    31111: 31109,
    48015: 48453,
    48225: 48201,
    48457: 48423,
}


@dataclass(frozen=True)
class County:
    id: int
    name: str
    fate: str = ""  #: what became of it, if it is retired

    def __str__(self) -> str:
        return county_label(self.id, self.name)


def seed_rows(folder: str, name: str) -> list[dict[str, str]]:
    """A file of ``seed_data``, as text."""
    lines = files("evapdb.seed_data").joinpath(folder, f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@cache
def _states() -> dict[int, tuple[str, str]]:
    """The abbreviation and name of each."""
    return {int(row["stateID"]): (row["stateAbbr"], row["stateName"]) for row in seed_rows("national", "states")}


@cache
def retired_counties() -> dict[int, County]:
    rows = seed_rows("estimate", "retiredCounty")
    return {int(row["countyID"]): County(int(row["countyID"]), row["countyName"], row["fate"]) for row in rows}


@cache
def counties() -> dict[int, County]:
    """Today's and the retired, by FIPS code."""
    rows = seed_rows("national", "counties")
    return {int(row["countyID"]): County(int(row["countyID"]), row["countyName"]) for row in rows} | retired_counties()


def state_name(state: int) -> str:
    return _states()[state][1] if state in _states() else f"state {state}"


def county_name(county: int, name: str | None = None) -> str:
    """Such as "Harris County, TX". ``name`` is the one that a run's tables gave it, if any."""
    name = name or (counties()[county].name if county in counties() else "")
    if not name:
        return f"county {county}"
    state = f", {_states()[state_of(county)][0]}" if state_of(county) in _states() else ""
    return f"{name.removesuffix(state)}{state}"


def county_label(county: int, name: str | None = None) -> str:
    """The same with its code, such as "Harris County, TX (48201)"."""
    return county_name(county, name) + (f" ({county})" if name or county in counties() else "")


def _plain(text: str) -> str:
    """Without case, accents, spaces or punctuation, and with Saint as St."""
    letters = unicodedata.normalize("NFKD", text).lower()
    return re.sub(r"[^a-z0-9]", "", re.sub(r"\bsaint(e?)\b", r"st\1", letters))


@cache
def _state_spellings() -> dict[str, int]:
    spellings = {_plain(word): state for state, words in _states().items() for word in words}
    return spellings | {"washingtondc": 11, "virginislands": 78}


def find_state(text: str) -> int:
    """The FIPS code of a state, from its name or abbreviation."""
    spellings = _state_spellings()
    if _plain(text) in spellings:
        return spellings[_plain(text)]
    close = dict.fromkeys(state_name(spellings[close]) for close in get_close_matches(_plain(text), spellings, 3, 0.7))
    hint = f"Did you mean {' or '.join(close)}?" if close else "Give its name, abbreviation or FIPS code, or 'all'."
    raise EvapdbError(f"There is no state named {text.strip()!r}. {hint}")


def is_state(text: str) -> bool:
    return _plain(text) in _state_spellings()


@cache
def _spellings(county: County) -> tuple[str, str]:
    """With and without its kind, such as County or Parish."""
    return _plain(county.name), _plain(re.sub(_KINDS, "", county.name))


def _named(name: str, among: list[County]) -> list[County]:
    """The counties whose whole name this is; or else those whose name it is but for the kind."""
    plain, bare = _plain(name), _plain(re.sub(r"(?i) (county|co\.?)$", "", name.strip()))
    whole = [county for county in among if _spellings(county)[0] == plain]
    return whole or [county for county in among if _spellings(county)[1] in (plain, bare)]


def _choices(found: list[County]) -> str:
    more = f"; and {len(found) - _MAX_LISTED} more" if len(found) > _MAX_LISTED else ""
    return "; ".join(map(str, found[:_MAX_LISTED])) + more


def _near(name: str, among: list[County]) -> list[County]:
    close = get_close_matches(_plain(name), {spelling for county in among for spelling in _spellings(county)}, 3, 0.75)
    return list(dict.fromkeys(county for name in close for county in among if name in _spellings(county)))


def _split_state(text: str) -> tuple[str, int | None]:
    """The county's part and the state of "Harris, TX" or "Harris TX"."""
    name, comma, state = text.rpartition(",")
    if comma and state.strip():
        return name, find_state(state)
    words = text.strip(" ,").split()
    if not _named(text, list(counties().values())):
        for index in range(1, len(words)):
            if is_state(" ".join(words[index:])):
                return " ".join(words[:index]), find_state(" ".join(words[index:]))
    return " ".join(words), None


def states_having(name: str) -> set[int]:
    """Those with a county of this name."""
    return {state_of(county.id) for county in _named(name, list(counties().values()))}


def is_named(county: int, name: str) -> bool:
    return county in counties() and bool(_named(name.partition(",")[0], [counties()[county]]))


def find_county(text: str, *, default_state: int | None = None, may_be_city: bool = True) -> int:
    """The FIPS code of a county. Its state may be left out if it is the usual one, or no other county has its name."""
    if (label := re.fullmatch(r"(.+)\((\d{4,5})\)\s*", text)) and is_named(int(label[2]), label[1].strip()):
        return int(label[2])  # as evapdb prints it
    name, state = _split_state(text)
    state = state or default_state
    every = list(counties().values())
    within = [county for county in every if state in (None, state_of(county.id))]
    found = within if state == 11 and _plain(name) == "washington" else _named(name, within)
    found = [county for county in found if not county.fate] or found
    if may_be_city and len(found) == 1 and found[0].id in _CITY_IS_IN and _plain(name) == _spellings(found[0])[1]:
        raise EvapdbError(
            f"{text.strip()!r} could be {found[0]}, or the city, which is in {counties()[_CITY_IS_IN[found[0].id]]}. "
            "Give the county's whole name, or its FIPS code."
        )
    if len(found) == 1:
        return found[0].id
    if found:
        example = str(found[0]).rpartition(" (")[0]
        raise EvapdbError(
            f"{text.strip()!r} could be {_choices(found)}. Give the FIPS code, or the whole name and the state in "
            f'quotation marks, such as "{example}".'
        )
    close = _near(name, within) or _named(name, every)
    hint = f"Did you mean {_choices(close)}?" if close else "Give a county, not a city. The view county lists them."
    raise EvapdbError(f"There is no county named {name.strip()!r}{f' in {state_name(state)}' if state else ''}. {hint}")
