"""Reading the API's keywords, which are also the command line's flags."""

import operator
import re
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any, TypedDict

from evapdb.code_names import code_named
from evapdb.county_names import find_county, find_state, is_state
from evapdb.errors import EvapdbError, warn
from evapdb.ids import COUNTY_CODES, MONTHS, MOVES_POLLUTANTS, POLLUTANT_NAMES, SUMMER, TOXICS, Pollutant
from evapdb.request import OPTIONS, Changes, Dates, Flag, Ids, Option, Words

#: The numbers that begin a name such as 1,3-butadiene. They may be left out, and their commas do not part a list.
_LOCANTS = re.compile(r"(2,2,4|1,3)-(?=[a-z])", re.I)
_LONG_POLLUTANT_NAMES = {
    "totalgaseoushydrocarbons": Pollutant.THC,
    "non-methanehydrocarbons": Pollutant.NMHC,
    "non-methaneorganicgases": Pollutant.NMOG,
    "totalorganicgases": Pollutant.TOG,
    "volatileorganiccompounds": Pollutant.VOC,
    "naphthalenegas": Pollutant.NAPHTHALENE,
    "xylenes": Pollutant.XYLENE,
}
#: By keyword: the words that stand for several IDs.
_GROUPS: dict[str, Mapping[str, Iterable[int]]] = {
    "pollutant": {"toxics": TOXICS, "all": MOVES_POLLUTANTS},
    "season": {"summer": SUMMER, "year": MONTHS},
}
#: By keyword: the words that can stand for its IDs.
_NAMES: dict[str, Mapping[str, int]] = {
    "state": {"all": 0},
    "pollutant": {_LOCANTS.sub("", name.lower()): pollutant for pollutant, name in POLLUTANT_NAMES.items()}
    | _LONG_POLLUTANT_NAMES,
    "process": {"permeation": 11, "venting": 12, "leaks": 13, "refueling": 18, "spillage": 19},
}
_NAME_EXAMPLES = {"day": "weekday or weekend", "month": "July", "source_type": '"passenger car"'}
_PLACES = {"county": find_county, "state": find_state}
_SPAN = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?")
#: The keywords that pick out a row of ``movesOutput``, and their columns.
ROW_KEYWORDS = {
    "year": "yearID",
    "month": "monthID",
    "day": "dayID",
    "hour": "hourID",
    "county": "countyID",
    "pollutant": "pollutantID",
    "process": "processID",
    "source_type": "sourceTypeID",
    "reg_class": "regClassID",
    "fuel_type": "fuelTypeID",
    "model_year": "modelYearID",
    "road_type": "roadTypeID",
}
_BY_KEYWORD = {option.flag.keyword: (option, option.flag) for option in OPTIONS.values() if option.flag}


class RowKey(TypedDict, total=False):
    """``ROW_KEYWORDS``, for editors and type checkers."""

    year: Ids
    month: Ids
    day: Ids
    hour: Ids
    county: Ids
    pollutant: Ids
    process: Ids
    source_type: Ids
    reg_class: Ids
    fuel_type: Ids
    model_year: Ids
    road_type: Ids


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Path) else [value]


def comma_separated(given: Words) -> list[str]:
    return [word.strip() for item in listed(given) for word in item.split(",")]


def _items(keyword: str, text: str) -> list[str]:
    """The parts of a list. The comma in "Harris, TX" does not part it."""
    items: list[str] = []
    if keyword == "pollutant":
        text = _LOCANTS.sub("", text)
    for part in text.split(";") if keyword == "county" else [text]:
        first, *rest = (word.strip() for word in part.split(","))
        items.append(first)
        for word in rest:
            is_name = keyword == "county" and not _SPAN.fullmatch(items[-1]) and "," not in items[-1]
            if is_name and (is_state(word) or len(rest) == 1) and not _SPAN.fullmatch(word):
                items[-1] += f", {word}"
            else:
                items.append(word)
    return items


def _examples(keyword: str) -> str:
    if keyword == "pollutant":
        return f", toxics, all, or some of {', '.join(POLLUTANT_NAMES[pollutant] for pollutant in Pollutant)}"
    if keyword == "season":
        return " of months, such as 5-9; or summer, or year"
    if keyword in _NAME_EXAMPLES:
        return f", or names such as {_NAME_EXAMPLES[keyword]}"
    return f", or {' or '.join(list(_NAMES[keyword])[-2:])}" if keyword in _NAMES else ", such as 7, 6-8 or 6,8"


def parse_ids(keyword: str, given: Ids) -> list[int]:
    """IDs from numbers, names, lists and ranges."""
    ids, names, groups = [], _NAMES.get(keyword, {}), _GROUPS.get(keyword, {})
    for entry in listed(given):
        for item in _items(keyword, entry if isinstance(entry, str) else str(operator.index(entry))):
            word = item.lower().replace(" ", "")
            span = _SPAN.fullmatch(word)
            if word in names:
                ids.append(int(names[word]))
            elif word in groups:
                ids += map(int, groups[word])
            elif span and int(span[1]) <= int(span[2] or span[1]):
                ids += range(int(span[1]), int(span[2] or span[1]) + 1)
            elif code := code_named(ROW_KEYWORDS.get("month" if keyword == "season" else keyword, ""), item):
                ids.append(code)
            elif keyword in _PLACES and word[:1].isalpha():
                ids.append(_PLACES[keyword](item))
            else:
                raise EvapdbError(f"--{keyword.replace('_', '-')} cannot be {word!r}. Give IDs{_examples(keyword)}.")
    return ids


def one_county(given: int | str | None) -> int | None:
    """The FIPS code of a county that is given by code or by name."""
    if given is None:
        return None
    county, *others = parse_ids("county", given)
    if others or county not in COUNTY_CODES:
        raise EvapdbError(f'--county cannot be {given!r} here. Give one county, such as 48201 or "Harris, TX".')
    return county


def some_counties(given: Ids | None) -> list[int]:
    counties = [] if given is None else list(dict.fromkeys(parse_ids("county", given)))
    return [county for county_id in counties if (county := one_county(county_id))]


def one_pollutant(given: int | str | None) -> int | None:
    """The pollutant to chart."""
    if given is None:
        return None
    pollutant, *others = parse_ids("pollutant", given)
    if others:
        warn("A report charts one pollutant, so only the first is used.")
    return pollutant


def season_months(given: Ids | None) -> tuple[int, ...]:
    """The months of a season, or none if none is given."""
    return () if given is None else tuple(sorted(set(parse_ids("season", given))))


def parse_fraction(word: str, *, signed: bool) -> float | None:
    """Such as 0.4 or 40%, or None if it is no such thing."""
    match = re.fullmatch(r"\s*(([-+]?)[0-9]*\.?[0-9]+(?:e-?[0-9]+)?)\s*(%?)\s*", word)
    if not match or (match[2] and not signed):
        return None
    return float(match[1]) / (100 if match[3] else 1)


def parse_share(flag: str, given: float | str) -> float:
    share = parse_fraction(given, signed=False) if isinstance(given, str) else given
    if share is None or not 0 <= share <= 1:
        raise EvapdbError(f"{flag} cannot be {given}. Give a share, such as 0.4 or 40%.")
    return share


def _as_text(value: object, separator: str = ",") -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return separator.join(map(str, listed(value)))


def _changes_of(given: Mapping[str, Any]) -> list[str]:
    """The operator may end the name or begin the value: ``{"rvp-=": 1}`` or ``{"rvp": "-=1"}``."""
    limits = given.get("where") or ""
    if isinstance(limits, Mapping):
        limits = " and ".join(
            f"{name}={_as_text(ids, ';' if name == 'county' else ',')}" for name, ids in limits.items()
        )
    texts = []
    for name, value in given.items():
        if name != "where":
            word = _as_text(value)
            has_operator = name.rstrip().endswith("=") or re.match(r"\s*([-+*]|:cap)?=", word)
            texts.append(f"{name}{'' if has_operator else '='}{word}" + (f" where {limits}" if limits else ""))
    return texts


def change_texts(given: Changes) -> list[str]:
    """Changes as ``--set`` takes them, which is how a run stores them."""
    several = [given] if isinstance(given, Mapping) else listed(given)
    return [text for change in several for text in (_changes_of(change) if isinstance(change, Mapping) else [change])]


def date_spans(given: Dates) -> list[str]:
    """Dates as ``--dates`` takes them."""
    return comma_separated(f"{item:%Y-%m-%d}" if isinstance(item, date) else str(item) for item in listed(given))


def _value(option: Option, flag: Flag, given: Any) -> Any:
    if option.kind == "ids":
        return parse_ids(flag.keyword, given)
    if flag.keyword == "set":
        return change_texts(given)
    if flag.keyword == "dates":
        return date_spans(given)
    if option.kind == "words":
        return comma_separated(given) if flag.splits_at_commas else listed(given)
    if option.kind == "word" and flag.opposite:  # a switch between two words, such as --rates/--inventory
        return flag.keyword if given else flag.opposite.removeprefix("--")
    return given


def request_columns(keywords: Mapping[str, object]) -> dict[str, Any]:
    """The values that some keywords give, by column of ``runRequest``. None gives nothing."""
    if unknown := sorted(set(keywords) - set(_BY_KEYWORD)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    return {
        _BY_KEYWORD[keyword][0].column: _value(*_BY_KEYWORD[keyword], given)
        for keyword, given in keywords.items()
        if given is not None
    }
