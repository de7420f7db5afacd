"""The names that can stand for MOVES's codes, in a flag or in a table. Counties' are in ``county_names``."""

import re
from functools import cache

from evapdb.county_names import seed_rows

_MONTHS = "january february march april may june july august september october november december"
#: By identifier: the built-in table and column with MOVES's names for its values.
_LISTED = {
    "sourceTypeID": ("sourceUseType", "sourceTypeName"),
    "fuelTypeID": ("fuelType", "fuelTypeDesc"),
    "roadTypeID": ("roadType", "roadDesc"),
    "dayID": ("dayOfAnyWeek", "dayName"),
}
#: Other names, which older versions of MOVES or everyday speech have.
_OTHERS = {
    "monthID": {name[:length]: month for month, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, None)},
    "sourceTypeID": {"Intercity Bus": 41, "Car": 21},
    "fuelTypeID": {"Diesel": 2, "CNG": 3, "Compressed Natural Gas": 3, "E85": 5, "Ethanol": 5, "Electric": 9},
    "roadTypeID": {"Rural Restricted": 2, "Rural Unrestricted": 3, "Urban Restricted": 4, "Urban Unrestricted": 5},
    "dayID": {"Weekend day": 2},
    "HPMSVtypeID": {
        "Motorcycles": 10,
        "Light Duty Vehicles": 25,
        "Buses": 40,
        "Single Unit Trucks": 50,
        "Combination Trucks": 60,
    },
}
_MONTH_COLUMNS = ("monthGroupID", "fuelMonthID", "firstMonthID", "lastMonthID")
_SAME_AS = dict.fromkeys(_MONTH_COLUMNS, "monthID") | {
    "onlySourceTypeID": "sourceTypeID",
    "sourceBinFuelTypeID": "fuelTypeID",
    "fuelSupplyFuelTypeID": "fuelTypeID",
}
_WITH_CODE = re.compile(r"(?P<before>\d+)[\s:.)-]+(?P<name>.+)|(?P<named>.+?)\s*\((?P<after>\d+)\)")


def _spelling(name: str) -> str:
    """Without case, punctuation or a plural."""
    return re.sub(r"(?<=bu)s(es)?$|s$", "", re.sub(r"[^a-z0-9]", "", name.lower()))


@cache
def _codes(identifier: str) -> dict[str, int]:
    names = dict(_OTHERS.get(identifier, {}))
    if identifier in _LISTED:
        table, column = _LISTED[identifier]
        names |= {row[column]: int(row[identifier]) for row in seed_rows("built-in", table)}
    return {_spelling(name): code for name, code in names.items()}


def has_names(identifier: str) -> bool:
    return _SAME_AS.get(identifier, identifier) in _OTHERS


def code_named(identifier: str, text: str) -> int | None:
    """The code that a name such as "Jul" or "Passenger Car" stands for. One beside its code must agree with it."""
    codes = _codes(_SAME_AS.get(identifier, identifier))
    if both := _WITH_CODE.fullmatch(text.strip()):
        code = int(both["before"] or both["after"])
        return code if codes.get(_spelling(both["name"] or both["named"])) == code else None
    return codes.get(_spelling(text))
