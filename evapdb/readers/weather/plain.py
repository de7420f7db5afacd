"""A plain table of times and temperatures, or of dates with lows and highs. Meteostat's files are such tables."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import chain, islice, product

from evapdb.code_names import code_named
from evapdb.errors import EvapdbError
from evapdb.ids import Basis
from evapdb.readers import times
from evapdb.readers.converting import Context
from evapdb.readers.county_column import COUNTY_COLUMNS
from evapdb.readers.headers import Line, plain, unit_of
from evapdb.readers.matching import refuse_repeated_columns
from evapdb.readers.sheets import Sheet, cell
from evapdb.readers.staging import whole_rows
from evapdb.readers.times import Style
from evapdb.readers.weather.records import Clock, Reading, Record, moment_in, of_one_station, stamp_of, stamps_in

_WORDS = ("Temperature", "Temp")
LOW = ("low", "tmin", "min", "temperatureMin", "temperatureLow", *map("".join, product(("low", "min"), _WORDS)))
HIGH = ("high", "tmax", "max", "temperatureMax", "temperatureHigh", *map("".join, product(("high", "max"), _WORDS)))
_TEMPERATURE = (*map("".join, product(("", "air", "ambient", "dryBulb", "outdoor"), _WORDS)), "dryBulb", "tair")
_STATION, _UNIT = ("station", "stationID", "site"), ("unit", "units", "uom")
_PARTS = ("year", "month", "day")
_CLOCKS = ("", "UTC", "GMT", "LST", "local")
_DATE, _TIME, _HOUR = (
    (
        *(name + clock for name, clock in product(names, _CLOCKS)),
        *(clock + name for name, clock in product(names, _CLOCKS[1:])),
    )
    for names in (("dateTime", "timestamp", "date"), ("time",), ("hourID", "hourEnding", "hour"))
)
VOCABULARY = dict.fromkeys(map(plain, (*LOW, *HIGH, *_TEMPERATURE, *_DATE, *_TIME, *_HOUR, *_PARTS)), False)

#: Hours behind UTC.
_ABBREVIATIONS = {"EDT": 4, "EST": 5, "CDT": 5, "CST": 6, "MDT": 6, "MST": 7, "PDT": 7, "PST": 8, "AKST": 9, "HST": 10}
_PEEK = 400


@dataclass(frozen=True)
class _Columns:
    values: tuple[int, ...]  #: the temperature, or the low and the high
    date: tuple[int, ...]  #: one column, or the year, month and day
    time: int | None
    minute: int | None


def _columns(sheet: Sheet) -> _Columns | None:
    day, time = sheet.column(*_DATE), sheet.column(*_HOUR[:1], *_TIME, *_HOUR)
    parts = tuple(index for name in _PARTS if (index := sheet.column(name)) is not None)
    if day is None and len(parts) < 3:
        day, time = sheet.column(*_TIME), None
    low, high, each = sheet.column(*LOW), sheet.column(*HIGH), sheet.column(*_TEMPERATURE)
    is_daily = low is not None and high is not None and (time is None or each is None)
    values = tuple(index for index in ((low, high) if is_daily else (each,)) if index is not None)
    if not values or (day is None and len(parts) < 3):
        return None
    return _Columns(values, parts if day is None else (day,), time, sheet.column("minute"))


def _is_of_mean_days(sheet: Sheet, columns: _Columns) -> bool:
    """A table of months or of profiles may carry a date as a remark, with one to each."""
    owner = sheet.column("monthID", "month", "profileID", "profile")
    if owner is None or sheet.table == "hourlyWeather":
        return False
    first = list(islice(sheet.rows, _PEEK))
    sheet.rows = chain(first, sheet.rows)
    dates = defaultdict(set)
    for line in first:
        dates[cell(line, owner)].add(cell(line, columns.date[-1]))
    return all(len(hours) == 1 for hours in dates.values())


def _clock(sheet: Sheet, columns: _Columns) -> tzinfo | Clock:
    """What the headings of the date and time say of their clock."""
    for heading in (sheet.header[index] for index in (columns.time, *columns.date) if index is not None):
        name, remark = plain(heading), unit_of(heading)
        if name == "hourid" or "lst" in name or re.fullmatch(r"lst|(local )?standard( time)?", remark, re.I):
            return Clock.STANDARD
        if remark.upper() in _ABBREVIATIONS:
            return times.time_zone(f"UTC-{_ABBREVIATIONS[remark.upper()]}")
        if re.fullmatch(r"(utc|gmt|z) ?([-+−].*)?|[a-z]+/[a-z_/]{4,}", remark, re.I) and "yy" not in remark.lower():
            return times.time_zone(remark)
        if "utc" in name or "gmt" in name:
            return UTC
    return Clock.UNKNOWN


def _hours_are_numbered_from_1(sheet: Sheet, index: int, lines: Sequence[Line], hours: Sequence[float]) -> bool:
    """Whether a column's hours mark their ends, from 1 to 24, and not their starts, from 0 to 23."""
    is_named_so = plain(sheet.header[index]).startswith(("hourid", "hourending"))
    ends = is_named_so or 24 in hours
    if wrong := next((line for line, hour in zip(lines, hours, strict=True) if not ends <= hour <= 24), None):
        limits = "from 1 to 24" if is_named_so else "from 0 to 23, or from 1 to 24"
        raise sheet.fault(wrong[0], index, f"{cell(wrong, index)!r} is out of range. The hours must all run {limits}.")
    if ends and not is_named_so:
        sheet.read_log.note(f"{sheet.origin}: the hours run to 24, so each is taken to mark the end of its hour.")
    return ends


def _times_of_day(sheet: Sheet, lines: Sequence[Line], index: int) -> list[tuple[timedelta, tzinfo | None]]:
    """From a column of hours such as 15, or of times such as 15:00, 1500 or 3 PM."""
    texts = [cell(line, index).removesuffix(".0") for line in lines]
    zones: Sequence[tzinfo | None] = [None] * len(lines)
    if are_hours := all(re.fullmatch(r"\d\d?", text) for text in texts):
        hours = list(map(float, texts))
    else:
        if wrong := next(
            (
                line
                for line in lines
                if plain(sheet.header[index]) == "hourid" and not re.fullmatch(r"\d\d?(\.0)?", cell(line, index))
            ),
            None,
        ):
            raise sheet.fault(wrong[0], index, f"{cell(wrong, index)!r} is not an hour. It must be from 1 to 24.")
        moments = [moment_in(sheet, line, index, Style(), needs_day=False) for line in lines]
        hours, zones = [(moment.minute or 0) / 60 for moment in moments], [moment.zone for moment in moments]
        bare = [line for line, text in zip(lines, texts, strict=True) if re.fullmatch(r"[1-9]\d?", text)]
        if bare and not any(re.fullmatch(r"\d{3,4}", text) for text in texts):
            raise sheet.fault(bare[0][0], index, "a bare number stands among times. Write it as 15:00.")
    ends = _hours_are_numbered_from_1(sheet, index, lines, hours)
    if are_hours and not ends and 0 not in hours:
        remedy = "Name the column hourID if hour 1 begins at midnight, or write the times as 15:00."
        raise sheet.fault(lines[0][0], index, f"it is not clear whether the hours run from 0 or from 1. {remedy}")
    return [(timedelta(minutes=round(60 * (hour - ends))), zone) for hour, zone in zip(hours, zones, strict=True)]


def _without_drift(lines: list[Line], index: int, stamps: list[datetime]) -> list[datetime]:
    """A spreadsheet that adds 1/24 of a day again and again falls just short of the hour."""
    is_short = [bool(re.search(r":59:59(?!\d)", cell(line, index))) for line in lines]
    if not any(stamp.minute == 0 for stamp in stamps):
        return stamps
    return [stamp + timedelta(minutes=short) for stamp, short in zip(stamps, is_short, strict=True)]


def _dates(sheet: Sheet, lines: list[Line], columns: _Columns) -> list[datetime]:
    """They may have their times."""
    if len(columns.date) > 1:
        parts = {line[0]: [cell(line, index) for index in columns.date] for line in lines}
        return [
            stamp_of(sheet, row, year, code_named("monthID", month) or month, day)
            for row, (year, month, day) in parts.items()
        ]
    return _without_drift(lines, columns.date[0], stamps_in(sheet, lines, columns.date[0]))


def _with_times(sheet: Sheet, lines: list[Line], columns: _Columns, stamps: list[datetime]) -> list[datetime]:
    if columns.time is None:
        raise EvapdbError(
            f"{sheet.origin}, column {sheet.header[columns.date[-1]]}: the dates have no times. Give a temperature "
            "for each hour, or columns named low and high."
        )
    of_day = _times_of_day(sheet, lines, columns.time)
    stamps = [(day + time).replace(tzinfo=zone) for day, (time, zone) in zip(stamps, of_day, strict=True)]
    if columns.minute is not None and not any(stamp.minute for stamp in stamps):
        minutes = (stamp_of(sheet, line[0], 2000, 1, 1, 0, cell(line, columns.minute)).minute for line in lines)
        return [stamp.replace(minute=minute) for stamp, minute in zip(stamps, minutes, strict=True)]
    return _without_drift(lines, columns.time, stamps)


def _headings(sheet: Sheet, lines: Sequence[Line], columns: _Columns) -> tuple[str, ...]:
    """Those of the temperatures, with the unit that a column of units gives them."""
    index, headings = sheet.column(*_UNIT), tuple(sheet.header[value] for value in columns.values)
    if index is None or not lines:
        return headings
    unit = cell(lines[0], index)
    other = next((line for line in lines if cell(line, index) != unit), None)
    if other or any(map(unit_of, headings)):
        remedy = "Give all the rows in one unit, put it in their heading, and delete this column."
        raise sheet.fault((other or lines[0])[0], index, f"the units may differ. {remedy}")
    return tuple(f"{heading} ({unit})" for heading in headings)


def _record(sheet: Sheet, lines: list[Line], columns: _Columns) -> Record:
    basis, stamps = sheet.column("basis"), _dates(sheet, lines, columns)
    if any(stamp.hour or stamp.minute for stamp in stamps):  # then no other column says when, or on which clock
        hourly = sheet.column(*_TEMPERATURE) if len({stamp.date() for stamp in stamps}) < len(stamps) else None
        columns = _Columns(columns.values if hourly is None else (hourly,), columns.date, None, None)
    elif len(columns.values) == 1:
        stamps = _with_times(sheet, lines, columns, stamps)
    used = (*columns.values, *columns.date, columns.time, columns.minute)
    refuse_repeated_columns(sheet, used)
    sheet.leave_out(*used, basis, *(sheet.column(*names) for names in (COUNTY_COLUMNS, _STATION, _UNIT)))
    readings = [
        Reading(
            line[0], stamp, tuple(cell(line, index) for index in columns.values), basis=cell(line, basis) or Basis.GIVEN
        )
        for line, stamp in zip(lines, stamps, strict=True)
    ]
    if wrong := next((reading for reading in readings if reading.basis not in set(Basis)), None):
        raise sheet.fault(
            wrong.row, basis or 0, f"it must be one of {', '.join(Basis)}. Rename the column if it is your own."
        )
    record = Record(
        "a plain table", sheet, _headings(sheet, lines, columns), readings, _clock(sheet, columns), is_strict=True
    )
    if sheet.column("wspd") is not None and sheet.column("prcp", "rhum") is not None:
        is_bulk = len(columns.date) > 1 or sheet.column("temp_source") is not None
        return replace(record, format="Meteostat", usual_unit="°C", clock=UTC if is_bulk else record.clock)
    is_own_layout = columns.time is not None and plain(sheet.header[columns.time]) == "hourid"
    return replace(record, usual_unit="°F") if is_own_layout else record


def plain_records(sheet: Sheet, context: Context) -> list[Record] | None:
    """One for each county that the table names."""
    columns = _columns(sheet)
    if columns is None or _is_of_mean_days(sheet, columns):
        return None
    county, station = sheet.column(*COUNTY_COLUMNS), sheet.column(*_STATION)
    by_county: dict[str, list[Line]] = defaultdict(list)
    for line in whole_rows(sheet):
        by_county[cell(line, county)].append(line)
    if county is not None and "" in by_county:
        raise sheet.fault(by_county[""][0][0], county, "the value is blank. Give the county's FIPS code, or ALL.")
    wanted = None if station is None else context.station
    context.flags_used.update(["--station"] if station is not None else [])
    records = []
    for code, lines in by_county.items():
        own = of_one_station(sheet, ((cell(line, station), line) for line in lines), wanted)
        records.append(replace(_record(sheet, list(own), columns), county=code))
    return records
