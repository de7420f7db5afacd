"""Changes given with a run, such as ``rvp-=1 where month=6-8``: what they can be, and how they are written."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from evapdb.cache import cached
from evapdb.calculators.method import CHOICES
from evapdb.errors import EvapdbError
from evapdb.ids import AGES, COMMON_FACTORS, COUNTY_CODES, FLEET_FACTORS, IM_FREQUENCIES, IM_TESTS, MONTHS, SOURCE_TYPES
from evapdb.keywords import parse_ids
from evapdb.text import listing
from evapdb.units import RISE, conversion

#: What a change can be limited by, beside the county.
_MONTH, _VEHICLE = ("month",), ("source_type", "model_year")


@dataclass(frozen=True)
class Quantity:
    """Something that ``--set`` can change, and where it lives."""

    table: str
    columns: tuple[str, ...] = ()
    unit: str = "ratio"
    limits: tuple[str, ...] = ()
    constant: str = ""  #: in ``modelConstant``, the one row that it changes

    @property
    def is_factor(self) -> bool:
        return self.unit == "ratio"


_FACTOR = Quantity("fleetChange", limits=(*_MONTH, *_VEHICLE, "age"))
_STAGE_2 = Quantity(
    "countyYear", ("refuelingVaporProgramAdjust", "refuelingSpillProgramAdjust"), "fraction", _MONTH + _VEHICLE
)
QUANTITIES = {
    "temperature": Quantity("zoneMonthHour", ("temperature",), "°F", _MONTH),
    "temperature-range": Quantity("zoneMonthHour", ("temperature",), RISE, _MONTH),
    "rvp": Quantity("fuelFormulation", ("RVP",), "psi", _MONTH),
    "waiver": Quantity("fuelFormulation", unit="", limits=_MONTH),
    "ethanol": Quantity("fuelFormulation", ("ETOHVolume",), "vol %", _MONTH),
    "benzene": Quantity("fuelFormulation", ("benzeneContent",), "vol %", _MONTH),
    "altitude": Quantity("county", ("barometricPressure",), "ft"),
    "pressure": Quantity("county", ("barometricPressure",), "inHg"),
    "leaks": replace(_FACTOR, unit="fraction"),
    **dict.fromkeys(FLEET_FACTORS, _FACTOR),
    **dict.fromkeys(COMMON_FACTORS, replace(_FACTOR, limits=_MONTH)),
    "tank-warming": Quantity("tankTemperatureRise", ("tankTemperatureRiseTermA",)),
    "tank-warming-slope": Quantity("tankTemperatureRise", ("tankTemperatureRiseTermB",)),
    "tank-cooling": Quantity("modelConstant", ("value",), constant="tankCoolingRate"),
    "im": Quantity("imCoverage", ("complianceFactor",), "%", _VEHICLE),
    **dict.fromkeys(("im-drop", "im-add", "im-frequency"), Quantity("imCoverage", unit="", limits=_VEHICLE)),
    "im-exempt": Quantity("imCoverage", unit="model years", limits=("source_type",)),
    **dict.fromkeys(("e15", "e15-waived"), Quantity("fuelSupply", unit="fraction", limits=_MONTH)),
    "stage2": _STAGE_2,
    "stage2-vapor": replace(_STAGE_2, columns=_STAGE_2.columns[:1]),
    "stage2-spillage": replace(_STAGE_2, columns=_STAGE_2.columns[1:]),
    "stage2-excess": replace(_STAGE_2, table="controlChange", columns=()),
    "vehicles": Quantity("sourceTypeYear", unit="vehicles", limits=_VEHICLE),
    "vmt": Quantity("HPMSVtypeYear", unit="mi/year", limits=(*_MONTH, "source_type")),
}
#: The quantities that are a county's totals, in the order in which they are applied. VMT can follow the vehicles.
TOTALS = ("vehicles", "vmt")
_SPELLINGS = {name.replace("-", ""): name for name in QUANTITIES}
MODEL_YEARS = range(1900, 2101)
_ALLOWED: dict[str, Sequence[int]] = {
    "county": COUNTY_CODES,
    "month": MONTHS,
    "source_type": SOURCE_TYPES,
    "model_year": MODEL_YEARS,
    "age": AGES,
}
_TESTS = {"gas-cap": 41, "pressure": 42, "obd": 43} | {str(test): test for test in IM_TESTS}
#: The changes that choose among a few values, with the words for those.
_CHOSEN: dict[str, dict[str, int]] = {
    "waiver": {"off": 0},
    "im-drop": _TESTS,
    "im-add": _TESTS,
    "im-frequency": {word: number for number, name in IM_FREQUENCIES.items() for word in (name, str(number))},
    "im-exempt": {str(count): count for count in AGES},
}


@dataclass(frozen=True)
class Limits:
    """The IDs that a change covers, under the names of their flags. None given is all of them."""

    county: tuple[int, ...] = ()
    month: tuple[int, ...] = ()
    source_type: tuple[int, ...] = ()
    model_year: tuple[int, ...] = ()
    age: tuple[int, ...] = ()

    @property
    def within_county(self) -> list[str]:
        """The limits that are given, other than the county."""
        return [
            declaration.name
            for declaration in fields(self)
            if declaration.name != "county" and getattr(self, declaration.name)
        ]


@dataclass(frozen=True)
class Change:
    text: str
    name: str
    operator: str
    value: float | str
    limits: Limits = Limits()

    def covers(self, county: int) -> bool:
        return not self.limits.county or county in self.limits.county

    @property
    def label(self) -> str:
        """It without its value: ``rvp`` if that is set, and ``rvp-= where month=7`` if it is shifted in July."""
        return self.name + self.operator * (self.operator != "=") + split_limits(self.text)[1]

    @property
    def reads(self) -> tuple[str, ...]:
        """The tables that it needs, beside those that it changes."""
        return ("studyFuel", "controlScenario") if self.name == "fuel" else ()

    @property
    def sets_total(self) -> bool:
        """It gives one county's total, and so needs the rows of every source type."""
        return self.name in TOTALS and self.operator == "="

    @property
    def writes(self) -> tuple[str, ...]:
        """The tables that it alters, or whose figures it stands in for."""
        if self.name in ("fuel", "waiver", "e15", "e15-waived"):
            return "fuelFormulation", "fuelSupply"
        if self.name in ("temperature", "temperature-range"):
            return "zoneMonthHour", "hourlyWeather"
        if self.name == "vmt":
            return "HPMSVtypeYear", "HPMSVtypeDay", "sourceTypeYearVMT", "sourceTypeDayVMT", "travelChange"
        if self.name == "vehicles" and self.limits.model_year:
            return "sourceTypeYear", "sourceTypeAgeDistribution"
        if self.name == "vehicles":
            return "sourceTypeYear", "zone", "zoneRoadType"
        if self.name in ("stage2", "stage2-vapor", "stage2-spillage"):
            return "countyYear", "controlChange"
        return ("methodSetting",) if self.name in CHOICES else (QUANTITIES[self.name].table,)


def _number(text: str, name: str, operator: str, word: str) -> float:
    """A change's value, in its quantity's own unit."""
    if name in TOTALS and operator == "=" and re.match(r"\d{1,3}(,\d{3})+(?![\d,])", word):
        word = word.replace(",", "")
    match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([^\d.,].*)?", word)
    own = "ratio" if operator == "*=" else QUANTITIES[name].unit
    own = RISE if own == "°F" and operator in ("+=", "-=") else own
    to_own = conversion(match[2] or own, own) if match else None
    if not match or not to_own or not np.isfinite(float(match[1])):
        raise EvapdbError(
            f"In {text!r}: {word!r} is not a number of {own.removesuffix(' rise')}, or of a unit that converts to it. "
            + (
                "In PowerShell, put quotation marks around a change with commas."
                if name in TOTALS
                else "Use a decimal point."
            )
        )
    return to_own(float(match[1]))


def _chosen(text: str, name: str, operator: str, word: str) -> Change:
    choices = _CHOSEN[name]
    value = {choice.replace("-", ""): value for choice, value in choices.items()}.get(
        re.sub(r"(?<=[a-z])[-_ ]", "", word)
    )
    if operator != "=" or value is None:
        words = listing(choice for choice in choices if not choice.isdecimal()) or f"a whole number up to {max(AGES)}"
        raise EvapdbError(f"In {text!r}: write {name}= and one value: {words}.")
    return Change(text, name, operator, value)


def _checked(change: Change, word: str) -> Change:
    """A change whose value is a number, if that and its operator make sense. ``word`` is the number as written."""
    text, name, operator, value = change.text, change.name, change.operator, float(change.value)
    if name in TOTALS and (operator not in ("=", "*=") or value <= 0):
        raise EvapdbError(f"In {text!r}: write {name}=TOTAL or {name}*=FACTOR, with a number above 0.")
    if QUANTITIES[name].is_factor and (operator != "*=" or value < 0):
        raise EvapdbError(f"In {text!r}: write {name}*=FACTOR, with a number that is not below 0.")
    if name in ("e15", "e15-waived") and operator != "=":
        raise EvapdbError(f"In {text!r}: write {name}=SHARE, such as {name}=30%.")
    if name in ("leaks", "e15", "e15-waived") and operator == "=" and value > 1:
        raise EvapdbError(f"In {text!r}: {value:g} is out of range. {name} is a share, from 0 to 1, or has a % sign.")
    if operator == "=" and word[0] in "+-" and (name != "temperature" or word[0] == "+"):
        raise EvapdbError(
            f"In {text!r}: to shift {name}, write {name}{word[0]}={word[1:]}. To set it, leave the sign out."
        )
    return change


def quantity_named(word: str) -> str | None:
    """The change's name that a word spells, if any."""
    name = re.sub(r"[-_ ]", "", word.lower())
    return ({"fuel": "fuel"} | {setting.lower(): setting for setting in CHOICES} | _SPELLINGS).get(name)


def _unlimited(text: str, what: str) -> Change:
    """``what`` is the part of the text before any limits."""
    match = re.fullmatch(r"\s*([A-Za-z][\w/ -]*?)\s*(?:([-+*])|:(cap))?=\s*(.+?)\s*", what)
    name = re.sub(r"[-_ ]", "", match[1].lower()) if match else ""
    is_setting = name == "liquidleaks" and match is not None and not match[2] and match[4][0].isalpha()
    name = name if is_setting else _SPELLINGS.get(name, name)
    settings = {setting.lower(): setting for setting in CHOICES}
    if match and name == "fuel":
        if not re.fullmatch(r"\s*fuel\s*=\s*\w+-\d{4}(-\d+)?\s*", what, re.I):
            raise EvapdbError(f"In {text!r}: give a study area, a year and a control scenario, such as fuel=CH-2007-4.")
        return Change(text, name, "=", match[4])
    if not match or name not in {*QUANTITIES, *settings}:
        raise EvapdbError(
            f"The change {text!r} is not understood. Write NAME=VALUE, NAME+=VALUE, NAME-=VALUE, NAME*=VALUE or "
            f"NAME:cap=VALUE with one of {', '.join(QUANTITIES)}; fuel=AREA-YEAR; "
            f"or SETTING=CHOICE with one of {', '.join(CHOICES)}."
        )
    operator = "cap=" if match[3] else f"{match[2] or ''}="
    word = match[4].lower()
    if name in settings:
        if operator != "=" or word not in CHOICES[settings[name]]:
            raise EvapdbError(f"In {text!r}: set {settings[name]} to one of {', '.join(CHOICES[settings[name]])}.")
        return Change(text, settings[name], operator, word)
    if name in _CHOSEN:
        return _chosen(text, name, operator, word)
    if name == "im" and word in _TESTS and not word.isdecimal():
        raise EvapdbError(f"In {text!r}: to change a test, write im-drop={word} or im-add={word}.")
    if operator == "=" and name == "im" and word in ("on", "off"):
        return Change(text, name, operator, word)
    if operator == "=" and name.startswith("stage2") and word == "off":
        return Change(text, name, operator, 0.0)
    return _checked(Change(text, name, operator, _number(text, name, operator, word)), word)


@cached
def split_limits(text: str) -> tuple[str, str]:
    """A change's text before its limits, and the rest of it, which begins with " where " if there is any."""
    what, *limits = re.split(r"\s+where\b", text, maxsplit=1, flags=re.I)
    return what, "".join(f" where {limit.strip()}" for limit in limits)


class ChangeText(NamedTuple):
    """A change as it is written, where its value may be missing, or be a list or a range."""

    name: str
    operator: str  #: as written, such as "-=" or ":cap="; "" if there is none
    value: str
    where: str  #: begins with " where ", if there are any limits

    @classmethod
    def of(cls, text: str) -> "ChangeText":
        what, where = split_limits(text)
        name, operator, value = (*re.split(r"\s*((?:[-+*]|:cap)?\s*=)", what, maxsplit=1), "", "")[:3]
        return cls(name.strip(), operator.replace(" ", ""), value.strip(), where)

    def parse(self, value: str | None = None) -> Change:
        """Read the change, or the same with another value. With no operator, it sets its quantity."""
        return parse_change(f"{self.name}{self.operator or '='}{self.value if value is None else value}{self.where}")


def parse_limits(text: str, where: str) -> Limits:
    """Read such as ``month=6-8 and county=Harris, TX``."""
    before, *parts = re.split(r"(?:[\s,]+and)?[\s,]+([a-z_-]+(?: type| year)?)s?\s*=", where, flags=re.I)
    names = {declaration.name.replace("_", ""): declaration.name for declaration in fields(Limits)}
    limits: dict[str, tuple[int, ...]] = {}
    for word, given in zip(parts[::2], parts[1::2], strict=True):
        name = names.get(re.sub(r"[-_ ]|ids?$|s$", "", word.lower().replace("ies", "y")))
        if name is None or name in limits:
            limits.clear()
            break
        try:
            limits[name] = tuple(sorted(set(parse_ids(name, given.strip().strip("'\"")))))
        except EvapdbError as error:
            raise EvapdbError(f"In {text!r}: {error.message.removeprefix('--')}") from error
        if unknown := [code for code in limits[name] if code not in _ALLOWED[name]]:
            raise EvapdbError(f"In {text!r}: there is no {name.replace('_', ' ')} {unknown[0]}. Correct it.")
    if not limits or before.strip() != "where":
        raise EvapdbError(
            f"In {text!r}: after 'where', give each of {listing(names.values())} at most once, "
            "as in 'where month=6-8 and county=48201'."
        )
    return Limits(**limits)


def parse_change(text: str) -> Change:
    """Read ``NAME=VALUE``, where the ``=`` may also be ``+=``, ``-=``, ``*=`` or ``:cap=``, and any limits."""
    what, where = split_limits(text)
    change = _unlimited(text, what)
    if not where:
        return change
    limits = parse_limits(text, where)
    possible = _MONTH if change.name == "fuel" else QUANTITIES[change.name].limits if change.name in QUANTITIES else ()
    if impossible := [name for name in limits.within_county if name not in possible]:
        raise EvapdbError(
            f"In {text!r}: {change.name} does not vary by {impossible[0].replace('_', ' ')} in the model. "
            f"Limit it by {' or '.join([*possible, 'county'])}, or select each part with a flag and run it alone."
        )
    if change.sets_total and limits.within_county:
        raise EvapdbError(f"In {text!r}: {change.name}= is a whole county's. For a part, write {change.name}*=FACTOR.")
    return replace(change, limits=limits)


def with_value(change: Change, value: float) -> Change:
    """The same change with another number, and the text that would give it."""
    _, where = split_limits(change.text)
    return Change(f"{change.name}{change.operator}{value!r}{where}", change.name, change.operator, value, change.limits)


def refuse_one_total_for_many(changes: Sequence[Change], counties: Sequence[int]) -> None:
    for change in (change for change in changes if change.sets_total):
        if (count := sum(map(change.covers, counties))) > 1:
            raise EvapdbError(
                f"{change.text!r} is one county's total, and the run has {count:,} counties. Add 'where county=', "
                f"scale them all with {change.name}*=FACTOR, or load a table with a row for each."
            )


def parse_changes(texts: Iterable[str]) -> list[Change]:
    return [parse_change(text) for text in texts]
