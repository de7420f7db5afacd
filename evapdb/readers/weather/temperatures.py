"""A record's temperatures in °F. Where neither the file nor its format gives the unit, the user must."""

import re
from dataclasses import replace

import numpy as np

from evapdb.arrays import Floats
from evapdb.errors import EvapdbError
from evapdb.readers.converting import Context, NeedsFlag, quantity, read_numbers
from evapdb.readers.headers import unit_of
from evapdb.readers.weather.records import Record
from evapdb.units import SAME, conversion

FLAG = "--temperature-units"
#: By the flag's word: the unit, and how much of it 1 is.
_UNITS = {"f": ("°F", 1.0), "c": ("°C", 1.0), "k": ("K", 1.0), "tenths-c": ("°C", 0.1)}
_COLDEST_F, _HOTTEST_F = -80, 150  # the range of hourlyWeather's column
_MISSING = ("M", "-", "--", "*")


def check_units(word: str | None) -> None:
    if word is not None and word.lower().lstrip("°") not in _UNITS:
        raise EvapdbError(f"{FLAG} cannot be {word!r}. Choose from F, C, K and tenths-C.")


def _unit(record: Record, context: Context, index: int) -> tuple[str, float]:
    """That of one column of a record, unless its heading or its cells give it."""
    heading, origin = record.headings[index], record.sheet.origin
    cells = (re.fullmatch(r"[-+−\d.,]*\d\s*([°º]? ?[FCK])", reading.texts[index], re.I) for reading in record.readings)
    written = unit_of(heading) or next((found[1] for found in cells if found), "")
    given = context.temperature_units and _UNITS[context.temperature_units.lower().lstrip("°")]
    context.flags_used.add(FLAG)
    if written and given and (conversion(written, "°F"), 1) != (conversion(given[0], "°F"), given[1]):
        raise EvapdbError(
            f"{origin}, column {heading}: the file says {written}, and {FLAG} otherwise. Leave the flag out."
        )
    if written:
        return "", 1
    if not given and not record.usual_unit:
        raise NeedsFlag(
            f"{origin}, column {heading}: the file does not say its unit. Give {FLAG} F, C, K or tenths-C, "
            f"or put the unit in the heading, as in {heading} (°F)."
        )
    return given or (record.usual_unit, record.scale)


def _column_f(record: Record, context: Context, index: int) -> Floats:
    unit, scale = _unit(record, context, index)
    sheet = replace(record.sheet, header=[record.headings[index]])
    if record.format != "a plain table" or context.temperature_units:  # then no title can cast doubt on the unit
        sheet = replace(sheet, remarks=[])
    lines = [
        (reading.row, ["" if reading.texts[index] in _MISSING else reading.texts[index]]) for reading in record.readings
    ]
    (values,) = read_numbers(context, sheet, lines, {0: quantity("°F", may_be_blank=True)})
    to_f = conversion(unit or "°F", "°F") or SAME
    values = (to_f.scale * scale * values + to_f.offset).round(9)
    if (wrong := (values < _COLDEST_F) | (values > _HOTTEST_F)).any():
        row, (text,) = lines[wrong.argmax()]
        raise sheet.fault(
            row,
            0,
            f"{text!r} is {values[wrong][0]:g} °F, which no air is. If it marks a missing value, leave the cell "
            f"blank. If the unit is wrong, give {FLAG}.",
        )
    if unit not in ("", "°F"):
        sheet.read_log.note(
            f"{sheet.origin}: temperatures are converted from {'tenths of ' * (scale != 1)}{unit} to °F."
        )
    return values


def temperatures_f(record: Record, context: Context) -> Floats:
    """By column and reading, with NaN for one that is missing."""
    return np.array([_column_f(record, context, index) for index in range(len(record.headings))])
