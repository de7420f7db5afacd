"""Changes given with a run, such as ``rvp-=1``. They are the last layer, laid over the run's own copy of its inputs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evapdb.arrays import Bools, Floats
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.method import CHOICES
from evapdb.checks.findings import Finding
from evapdb.errors import EvapdbError
from evapdb.ids import GASOLINE
from evapdb.physics.weather import altitude_flag, altitude_ft, pressure_inhg
from evapdb.rows import NO_ROW, Rows
from evapdb.runs.own_totals import scale_vehicles, scale_vmt
from evapdb.runs.study_fuel import sell_study_fuel
from evapdb.units import RISE, conversion


@dataclass(frozen=True)
class Quantity:
    """Something that ``--set`` can change, and where it lives."""

    table: str
    columns: tuple[str, ...]
    unit: str = ""


QUANTITIES = {
    "temperature": Quantity("zoneMonthHour", ("temperature",), "°F"),
    "rvp": Quantity("fuelFormulation", ("RVP",), "psi"),
    "ethanol": Quantity("fuelFormulation", ("ETOHVolume",), "vol %"),
    "benzene": Quantity("fuelFormulation", ("benzeneContent",), "vol %"),
    "altitude": Quantity("county", ("barometricPressure",), "ft"),
    "pressure": Quantity("county", ("barometricPressure",), "inHg"),
    "leaks": Quantity("cumTVVCoeffs", ("leakFraction", "leakFractionIM"), "fraction"),
    "im": Quantity("imCoverage", ("complianceFactor",), "%"),
    "stage2": Quantity("countyYear", ("refuelingVaporProgramAdjust", "refuelingSpillProgramAdjust"), "fraction"),
    "vehicles": Quantity("sourceTypeYear", ("sourceTypePopulation",), "vehicles"),
    "vmt": Quantity("HPMSVtypeYear", ("HPMSBaseYearVMT",), "mi/year"),
}
#: The quantities that are a county's totals, in the order in which they are applied.
_TOTALS = {"vehicles": scale_vehicles, "vmt": scale_vmt}
_OPERATORS: dict[str, Callable[[Floats, float], Floats]] = {
    "=": lambda old, value: np.full_like(old, value),
    "+=": np.add,
    "-=": np.subtract,
    "*=": np.multiply,
    "cap=": np.minimum,
}
_SPELLINGS = {
    "temp": "temperature",
    "leakprevalence": "leaks",
    "stageii": "stage2",
    "i/m": "im",
    "etoh": "ethanol",
    "population": "vehicles",
}
#: The test behind MOVES's I/M rates, which is Phoenix's, with the model years that it applies to.
_REFERENCE_PROGRAM = ((44, 1950, 1995), (45, 1996, 2060))


@dataclass(frozen=True)
class Change:
    text: str
    name: str
    operator: str
    value: float | str

    @property
    def reads(self) -> tuple[str, ...]:
        """The tables that it needs, beside those that it changes."""
        return ("studyFuel", "controlScenario") if self.name == "fuel" else ()

    @property
    def sets_total(self) -> bool:
        """It gives one county's total, and so needs the rows of every source type."""
        return self.name in _TOTALS and self.operator == "="

    @property
    def writes(self) -> tuple[str, ...]:
        if self.name == "fuel":
            return "fuelSupply", "fuelFormulation"
        if self.name in _TOTALS:
            vmt = ("HPMSVtypeYear", "HPMSVtypeDay", "sourceTypeYearVMT", "sourceTypeDayVMT")
            return vmt if self.name == "vmt" else ("sourceTypeYear", "zone", "zoneRoadType")
        return ("methodSetting",) if self.name in CHOICES else (QUANTITIES[self.name].table,)


def _number(text: str, name: str, operator: str, word: str) -> float:
    """A change's value, in its quantity's own unit."""
    if name in _TOTALS and operator == "=" and re.match(r"\d{1,3}(,\d{3})+(?![\d,])", word):
        word = word.replace(",", "")
    found = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([^\d.,].*)?", word)
    own = "ratio" if operator == "*=" else QUANTITIES[name].unit
    own = RISE if own == "°F" and operator in ("+=", "-=") else own
    to_own = conversion(found[2] or own, own) if found else None
    if not found or not to_own or not np.isfinite(float(found[1])):
        raise EvapdbError(
            f"In {text!r}: {word!r} is not a number of {own.removesuffix(' rise')}, or of a unit that converts to it. "
            "Use a decimal point."
        )
    return to_own(float(found[1]))


def parse_change(text: str) -> Change:
    """Read ``NAME=VALUE``, where the ``=`` may also be ``+=``, ``-=``, ``*=`` or ``:cap=``."""
    match = re.fullmatch(r"\s*([A-Za-z][\w/ -]*?)\s*(?:([-+*])|[:<](cap)?)?=\s*(.+?)\s*", text)
    name = re.sub(r"[-_ ]", "", match[1].lower()) if match else ""
    name = _SPELLINGS.get(name, name)
    settings = {setting.lower(): setting for setting in CHOICES}
    if match and name == "fuel":
        if not re.fullmatch(r"\s*fuel\s*=\s*\w+-\d{4}(-\d+)?\s*", text, re.I):
            raise EvapdbError(f"In {text!r}: give a study area, a year and a control scenario, such as fuel=CH-2007-4.")
        return Change(text, name, "=", match[4])
    if not match or name not in {*QUANTITIES, *settings}:
        raise EvapdbError(
            f"The change {text!r} is not understood. Write NAME=VALUE, NAME+=VALUE, NAME-=VALUE, NAME*=VALUE or "
            f"NAME:cap=VALUE with one of {', '.join(QUANTITIES)}; fuel=AREA-YEAR; "
            f"or SETTING=CHOICE with one of {', '.join(CHOICES)}."
        )
    operator = "cap=" if re.search(r"[:<](cap)?=", text) else f"{match[2] or ''}="
    word = match[4].lower()
    if name in settings:
        if operator != "=" or word not in CHOICES[settings[name]]:
            raise EvapdbError(f"In {text!r}: set {settings[name]} to one of {', '.join(CHOICES[settings[name]])}.")
        return Change(text, settings[name], operator, word)
    if operator == "=" and (name, word) in (("im", "on"), ("im", "off"), ("stage2", "off")):
        return Change(text, name, operator, 0.0 if name == "stage2" else word)
    value = _number(text, name, operator, word)
    if name in _TOTALS and (operator not in ("=", "*=") or value <= 0):
        raise EvapdbError(f"In {text!r}: write {name}=TOTAL or {name}*=FACTOR, with a number above 0.")
    if operator == "=" and word[0] in "+-" and (name != "temperature" or word[0] == "+"):
        raise EvapdbError(
            f"In {text!r}: to shift {name}, write {name}{word[0]}={word[1:]}. To set it, leave the sign out."
        )
    return Change(text, name, operator, value)


def _reference_program(rows: Rows, year: int) -> Rows:
    cells = [(kind, fuel, *test) for kind in (21, 31, 32) for fuel in (1, 5) for test in _REFERENCE_PROGRAM]
    kind, fuel, test, first, last = zip(*cells, strict=True)
    return rows.like(
        {
            "polProcessID": 112,
            "yearID": year,
            "sourceTypeID": kind,
            "fuelTypeID": fuel,
            "IMProgramID": test,
            "inspectFreq": 2,
            "testStandardsID": test,
            "begModelYearID": first,
            "endModelYearID": last,
            "useIMyn": "Y",
            "complianceFactor": 100,
        }
    )


@lru_cache(maxsize=32)
def _changed(rows: Rows, change: Change, where: bytes | None = None) -> Rows:
    operate, value = _OPERATORS[change.operator], float(change.value)
    which: Bools = np.ones(len(rows), dtype=bool) if where is None else np.frombuffer(where, dtype=bool)
    columns = {}
    for name in QUANTITIES[change.name].columns:
        new = (
            pressure_inhg(operate(altitude_ft(rows[name]), value))
            if change.name == "altitude"
            else operate(rows[name], value)
        )
        if change.name == "leaks" and change.operator != "=":
            new = np.minimum(new, 1)
        columns[name] = np.where(which, new, rows[name])
    if "barometricPressure" in columns:
        # A county's flag need not agree with its pressure, so a shift moves it only by crossing the line.
        old_flag, new_flag = altitude_flag(rows["barometricPressure"]), altitude_flag(columns["barometricPressure"])
        columns["altitude"] = np.where((change.operator == "=") | (new_flag != old_flag), new_flag, rows["altitude"])
    changed = rows.with_columns(**columns)
    changed.marks["rowID"] = np.where(which, NO_ROW, rows.marks["rowID"])  # a fault in these rows is not the file's
    return changed


def _change_quantity(inputs: dict[str, Rows], change: Change, year: int) -> None:
    quantity = QUANTITIES[change.name]
    table, rows = quantity.table, inputs.get(quantity.table)
    if rows is not None and change.value == "on":
        inputs[table] = _reference_program(rows, year)
        return
    if rows is not None and change.name == "stage2" and not len(rows):
        rows = rows.like({"yearID": year, **dict.fromkeys(quantity.columns, 0.0)})
    if rows is None or not len(rows):
        return

    if change.value == "off":
        inputs[table] = rows.take(slice(0))
    elif table == "fuelFormulation":
        is_gasoline = fuel_types_of(inputs, rows["fuelFormulationID"]) == GASOLINE
        inputs[table] = _changed(rows, change, is_gasoline.tobytes())
    else:
        inputs[table] = _changed(rows, change)


def apply_changes(inputs: dict[str, Rows], changes: Sequence[Change], year: int) -> list[Finding]:
    """Change ``inputs`` in place. Fuel properties change in gasoline only."""
    found = []
    for change in changes:
        if change.name in CHOICES:
            rows = inputs["methodSetting"]
            choices = np.where(rows["setting"] == change.name, change.value, rows["choice"])
            inputs["methodSetting"] = rows.with_columns(choice=choices)
        elif change.name == "fuel":
            found += sell_study_fuel(inputs, str(change.value))
        elif change.name not in _TOTALS:
            _change_quantity(inputs, change, year)
    for name, scale in _TOTALS.items():  # vehicles come first, since VMT can follow them
        for change in (change for change in changes if change.name == name):
            found += scale(inputs, change.operator, float(change.value))
    return found


def refuse_one_total_for_many(changes: Sequence[Change], counties: Sequence[int]) -> None:
    if len(counties) > 1 and (totals := [change for change in changes if change.sets_total]):
        raise EvapdbError(
            f"{totals[0].text!r} is one county's total, and the run has {len(counties):,} counties. Run them one at a "
            f"time, scale them all with {totals[0].name}*=FACTOR, or load a table with a row for each."
        )
