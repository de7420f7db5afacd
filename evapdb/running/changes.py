"""Changes given with a run, such as ``rvp-=1``. They are the last layer, laid over the run's own copy of its inputs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evapdb.arrays import Bools, Floats
from evapdb.checks.findings import Finding, warning
from evapdb.errors import EvapdbError
from evapdb.model.fuels import fuel_types_of
from evapdb.model.settings import CHOICES
from evapdb.physics.weather import HIGH_ALTITUDE_FT, altitude_ft, pressure_inhg
from evapdb.rows import Rows
from evapdb.running.study_fuel import sell_study_fuel

#: The table and columns that each quantity lives in.
QUANTITIES = {
    "temperature": ("zoneMonthHour", ("temperature",)),
    "rvp": ("fuelFormulation", ("RVP",)),
    "ethanol": ("fuelFormulation", ("ETOHVolume",)),
    "benzene": ("fuelFormulation", ("benzeneContent",)),
    "altitude": ("county", ("barometricPressure",)),
    "pressure": ("county", ("barometricPressure",)),
    "leaks": ("cumTVVCoeffs", ("leakFraction", "leakFractionIM")),
    "im": ("imCoverage", ("complianceFactor",)),
    "stage2": ("countyYear", ("refuelingVaporProgramAdjust", "refuelingSpillProgramAdjust")),
}
_OPERATORS: dict[str, Callable[[Floats, float], Floats]] = {
    "=": lambda old, value: np.full_like(old, value),
    "+=": np.add,
    "-=": np.subtract,
    "*=": np.multiply,
    "cap=": np.minimum,
}
_SPELLINGS = {"temp": "temperature", "leakprevalence": "leaks", "stageii": "stage2", "i/m": "im", "etoh": "ethanol"}
#: The test behind MOVES's I/M rates, which is Phoenix's, with the model years that it applies to.
_REFERENCE_PROGRAM = ((44, 1950, 1995), (45, 1996, 2060))


@dataclass(frozen=True)
class Change:
    text: str
    name: str
    operator: str
    value: float | str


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
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e-?\d)?", word):
        raise EvapdbError(f"In {text!r}: {match[4]!r} is not a number. Use a decimal point, and no unit.")
    if operator == "=" and word[0] in "+-" and (name != "temperature" or word[0] == "+"):
        raise EvapdbError(
            f"In {text!r}: to shift {name}, write {name}{word[0]}={word[1:]}. To set it, leave the sign out."
        )
    return Change(text, name, operator, float(word))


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
    for name in QUANTITIES[change.name][1]:
        new = (
            pressure_inhg(operate(altitude_ft(rows[name]), value))
            if change.name == "altitude"
            else operate(rows[name], value)
        )
        if change.name == "leaks" and change.operator != "=":
            new = np.minimum(new, 1)
        columns[name] = np.where(which, new, rows[name])
    if "barometricPressure" in columns:
        columns["altitude"] = np.where(altitude_ft(columns["barometricPressure"]) >= HIGH_ALTITUDE_FT, "H", "L")
    changed = rows.with_columns(**columns)
    changed.marks["rowID"] = np.where(which, -1, rows.marks["rowID"])  # a fault in these rows is not the file's
    return changed


def apply_changes(inputs: dict[str, Rows], changes: Sequence[Change], year: int) -> list[Finding]:
    """Change ``inputs`` in place. Fuel properties change in gasoline only."""
    found = []
    for change in changes:
        if change.name in CHOICES:
            rows = inputs["methodSetting"]
            inputs["methodSetting"] = rows.with_columns(
                choice=np.where(rows["setting"] == change.name, change.value, rows["choice"])
            )
            continue
        if change.name == "fuel":
            found += sell_study_fuel(inputs, str(change.value))
            continue
        table, columns = QUANTITIES[change.name]
        if table in inputs and change.value == "on":
            inputs[table] = _reference_program(inputs[table], year)
            continue
        if table in inputs and change.name == "stage2" and not len(inputs[table]):
            inputs[table] = inputs[table].like({"yearID": year, **dict.fromkeys(columns, 0.0)})
        if not len(inputs.get(table, ())):
            found.append(
                warning(table, f"The change {change.text!r} does nothing: the run uses no row of this table.", "")
            )
        elif change.value == "off":
            inputs[table] = inputs[table].take(slice(0))
        elif table == "fuelFormulation":
            inputs[table] = _changed(
                inputs[table], change, (fuel_types_of(inputs, inputs[table]["fuelFormulationID"]) == 1).tobytes()
            )
        else:
            inputs[table] = _changed(inputs[table], change)
    return found
