"""The selection as flags and keyword arguments give it, and the request that it makes."""

import operator
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

from evapdb.errors import EvapdbError
from evapdb.model.selection import POLLUTANT_NAMES
from evapdb.running.request import Request, named_request, override
from evapdb.sqltext import Connection
from evapdb.storage.file import StrPath

Ids = int | str | Iterable[int | str]
Words = str | Iterable[str]


class Options(TypedDict, total=False):
    """What to run. Each is named for its flag. IDs may be numbers, lists, or text such as ``"6-8,12"``."""

    scenario: Words
    method: str
    county: Ids
    state: Ids
    year: Ids
    month: Ids
    day: Ids
    hour: Ids
    source_type: Ids
    fuel_type: Ids
    model_year: Ids
    road_type: Ids
    process: Ids
    pollutant: Ids
    set: Words
    repair: Words
    step: str
    by: Words
    geography: str
    units: str
    rates: bool
    idling: bool
    domain: str
    steps: bool
    name: str


_IDS = (
    "county",
    "state",
    "year",
    "month",
    "day",
    "hour",
    "source_type",
    "fuel_type",
    "model_year",
    "road_type",
    "process",
    "pollutant",
)
_LISTS = {"scenario": "scenarios", "set": "changes", "repair": "repairs", "by": "breakdown"}
_SINGLES = {"step": "timeStep", "units": "massUnits", "steps": "keepSteps", "name": "runName"}
_MONTHS = "january february march april may june july august september october november december"
_NAMES = {
    "day": {"weekday": 5, "weekdays": 5, "weekend": 2},
    "state": {"all": 0},
    "month": {name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, None)},
    "pollutant": {name.lower(): number for number, name in POLLUTANT_NAMES.items()},
    "process": {"permeation": 11, "venting": 12, "leaks": 13, "refueling": 18, "spillage": 19},
}


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Path) else [value]


def parse_ids(option: str, given: Ids) -> list[int]:
    """IDs from numbers, names, lists and ranges."""
    ids = []
    for item in listed(given):
        text = item if isinstance(item, str) else str(operator.index(item))
        for word in text.lower().replace(" ", "").split(","):
            names = _NAMES.get(option, {})
            span = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", word)
            if word in names:
                ids.append(names[word])
            elif span and int(span[1]) <= int(span[2] or span[1]):
                ids += range(int(span[1]), int(span[2] or span[1]) + 1)
            else:
                examples = f", or {' or '.join(list(names)[-2:])}" if names else ", such as 7, 6-8 or 6,8"
                raise EvapdbError(f"--{option.replace('_', '-')} cannot be {word!r}. Give IDs{examples}.")
    return ids


def _columns(options: Options) -> Request:
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unexpected keyword argument {sorted(unknown)[0]!r}")
    request: Request = {}
    for option, value in dict[str, Any](options).items():
        if value is None:
            continue
        if option in _IDS:
            request[re.sub(r"_(\w)", lambda found: found[1].upper(), option) + "IDs"] = parse_ids(option, value)
        elif option in _LISTS:
            words = listed(value)
            request[_LISTS[option]] = (
                [word.strip() for each in words for word in each.split(",")] if option in ("by", "repair") else words
            )
        elif option == "rates":
            request["scale"] = "rates" if value else "inventory"
        else:
            request[_SINGLES.get(option, option)] = value
    return request


def build_request(con: Connection, runspec: StrPath | None, options: Options) -> tuple[Request, list[str]]:
    """Flags over a RunSpec, or over the stored request that is named. Also returns notes for the user."""
    flags, notes = _columns(options), list[str]()
    stored = named_request(con, flags["runName"]) if "runName" in flags else None
    if runspec is not None and not Path(runspec).exists() and (stored := named_request(con, str(runspec))) is None:
        raise EvapdbError(
            f"{runspec} is neither a RunSpec file nor a runName in the table runRequest. Check the spelling."
        )
    if runspec is None or not Path(runspec).exists():
        if stored is None and set(flags) == {"runName"}:
            raise EvapdbError(
                f"The table runRequest has no runName {flags['runName']!r}. "
                f"Insert it, or give a selection to store under it."
            )
        return override(stored or {}, flags), notes
    if Path(runspec).is_dir():
        raise EvapdbError(f"{runspec} is a folder, not a RunSpec. Tables go to `evapdb load`.")
    from evapdb.reading.runspec import read_runspec

    request, notes, databases = read_runspec(Path(runspec))
    if databases and not flags.get("scenarios"):
        notes.append(
            f"The RunSpec's input database, {', '.join(databases)}, is not used. Load its tables, and give --scenario."
        )
    return override(request, flags), notes
