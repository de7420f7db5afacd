"""Reading the API's keywords, which are also the command line's flags."""

import operator
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.ids import POLLUTANT_NAMES
from evapdb.request import OPTIONS, Flag, Ids, Option, Words

_MONTHS = "january february march april may june july august september october november december"
#: By keyword: the words that can stand for its IDs.
_NAMES = {
    "day": {"weekday": 5, "weekdays": 5, "weekend": 2},
    "state": {"all": 0},
    "month": {name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, None)},
    "pollutant": {name.lower(): int(number) for number, name in POLLUTANT_NAMES.items()},
    "process": {"permeation": 11, "venting": 12, "leaks": 13, "refueling": 18, "spillage": 19},
}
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


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Path) else [value]


def comma_separated(given: Words) -> list[str]:
    return [word.strip() for each in listed(given) for word in each.split(",")]


def parse_ids(keyword: str, given: Ids) -> list[int]:
    """IDs from numbers, names, lists and ranges."""
    ids, names = [], _NAMES.get(keyword, {})
    for item in listed(given):
        text = item if isinstance(item, str) else str(operator.index(item))
        for word in text.lower().replace(" ", "").split(","):
            span = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", word)
            if word in names:
                ids.append(names[word])
            elif span and int(span[1]) <= int(span[2] or span[1]):
                ids += range(int(span[1]), int(span[2] or span[1]) + 1)
            else:
                examples = f", or {' or '.join(list(names)[-2:])}" if names else ", such as 7, 6-8 or 6,8"
                raise EvapdbError(f"--{keyword.replace('_', '-')} cannot be {word!r}. Give IDs{examples}.")
    return ids


def _value(option: Option, flag: Flag, given: Any) -> Any:
    if option.kind == "ids":
        return parse_ids(flag.keyword, given)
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
