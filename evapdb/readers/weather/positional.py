"""The formats of weather that have no names for their columns: ISD-Lite, AERMET's surface file and EPW."""

import re
from collections.abc import Iterator
from datetime import UTC, timedelta
from itertools import chain

from evapdb.errors import EvapdbError
from evapdb.readers.converting import Context
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, is_blank
from evapdb.readers.weather.records import Clock, Reading, Record, stamp_of

_ISD_LITE_ROW = re.compile(r"(19|20)\d\d( \d\d?){3}( -?\d+){8}")
_AERMET_TEMPERATURE, _EPW_TEMPERATURE = 18, 6  # their places in a row
_FIRST_YEAR_OF_CENTURY = 50  # of AERMET's years of two digits, 50 is 1950 and 49 is 2049


def _first_line(sheet: Sheet) -> str:
    return next((" ".join(" ".join(cells).split()) for _, cells in sheet.preamble if not is_blank(cells)), "")


def _fields(sheet: Sheet, *, spaced: bool) -> Iterator[Line]:
    """The rows of data. Files that are joined end to end repeat their headers."""
    has_begun = False
    for row, cells in chain(sheet.preamble, sheet.rows):
        fields = " ".join(cells).strip("\x1a\ufeff").split() if spaced else [cell.strip() for cell in cells]
        if fields and fields[0].isdecimal():
            has_begun = True
            yield row, fields
        elif has_begun and not is_blank(cells):
            sheet.read_log.passed_over["not a row of weather"].append(row)


def _whole(sheet: Sheet, line: Line, value: int) -> list[str]:
    """A row's fields. One that ends at its temperature may have lost some of that."""
    if len(line[1]) <= value + 1:
        raise EvapdbError(
            f"{sheet.origin}, row {line[0]}, column {len(line[1])}: the row ends early. Download the file again."
        )
    return line[1]


def _ending(sheet: Sheet, row: int, year: str, month: str, day: str, hour: str, text: str) -> Reading:
    """The reading of an hour that is numbered from 1 to 24."""
    if not hour.isdecimal() or not 1 <= int(hour) <= 24:
        raise EvapdbError(
            f"{sheet.origin}, row {row}, column of the hour: it is {hour!r}, and must be from 1 to 24. Correct it."
        )
    return Reading(row, stamp_of(sheet, row, year, month, day) + timedelta(hours=int(hour) - 1), (text,))


def _unless(missing: float, text: str) -> str:
    """Each of these formats has a number that stands for none."""
    try:
        return "" if float(text.replace(",", ".")) == missing else text
    except ValueError:
        return text


def isd_lite(sheet: Sheet, context: Context) -> Record | None:
    if sheet.header or not _ISD_LITE_ROW.fullmatch(_first_line(sheet)):
        return None
    readings = []
    for line in _fields(sheet, spaced=True):
        fields = _whole(sheet, line, 4)
        readings.append(Reading(line[0], stamp_of(sheet, line[0], *fields[:4]), (_unless(-9999, fields[4]),)))
    return Record("ISD-Lite", sheet, ("5",), readings, UTC, "°C", 0.1, is_strict=True)


def aermet(sheet: Sheet, context: Context) -> Record | None:
    if sheet.header or not re.search(r"\bSF_ID:", _first_line(sheet)):
        return None
    readings = []
    for line in _fields(sheet, spaced=True):
        fields = _whole(sheet, line, _AERMET_TEMPERATURE)
        year, month, day, _, hour = fields[:5]
        year = year if len(year) > 2 else str(int(year) + (2000 if int(year) < _FIRST_YEAR_OF_CENTURY else 1900))
        readings.append(_ending(sheet, line[0], year, month, day, hour, _unless(999, fields[_AERMET_TEMPERATURE])))
    return Record("AERMET", sheet, ("19",), readings, Clock.STANDARD, "K", is_strict=True)


def epw(sheet: Sheet, context: Context) -> Record | None:
    starts = [cells[0].strip().upper() for _, cells in sheet.preamble[:2] if cells]
    if starts != ["LOCATION", "DESIGN CONDITIONS"]:
        return None
    readings = []
    for line in _fields(sheet, spaced=False):
        fields = _whole(sheet, line, _EPW_TEMPERATURE)
        readings.append(
            _ending(sheet, line[0], fields[0], fields[1], fields[2], fields[3], _unless(99.9, fields[_EPW_TEMPERATURE]))
        )
    is_typical = len({reading.stamp.year for reading in readings}) > 1 or bool(
        re.search("TMY|IWEC|CWEC", _first_line(sheet))
    )
    return Record("EPW", sheet, ("7",), readings, Clock.STANDARD, "°C", is_typical_year=is_typical)


FORMATS = (isd_lite, aermet, epw)
