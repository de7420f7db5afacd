"""The formats of stations' and services' files that name their columns. docs/weather.md says what each records."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from itertools import chain, dropwhile, takewhile

from evapdb.errors import EvapdbError
from evapdb.readers import times
from evapdb.readers.converting import Context
from evapdb.readers.headers import Line, plain
from evapdb.readers.sheets import Sheet, cell, is_blank
from evapdb.readers.staging import whole_rows
from evapdb.readers.weather.records import Clock, Reading, Record, of_one_station, stamp_of, stamps_in

_PARTS = ("year", "month", "day", "hour", "minute")
_LCD = ("HourlyDryBulbTemperature", "HOURLYDRYBULBTEMPF", "HOURLYDRYBULBTEMPC")
_AQS_SITE = ("State Code", "County Code", "Site Num", "POC")
_OPEN_METEO_DAILY = ("temperature_2m_min", "temperature_2m_max")
VOCABULARY = dict.fromkeys(
    map(
        plain,
        (
            *_LCD,
            *_AQS_SITE,
            *_OPEN_METEO_DAILY,
            "TMP",
            "tmpf",
            "tmpc",
            "valid",
            "temperature_2m",
            "Dry-bulb",
            "Location ID",
            "Time Zone",
        ),
    ),
    False,
)

_SUMMARIES, _SPECIALS = ("SOD", "SOM"), ("FM16", "SAOSP", "SP")
_ISD_FAILED = frozenset("2367")  # suspect or erroneous
_GHCNH_FAILED = frozenset("LoFUDdWKCTShVwNEpH" + "abcdefhiklmnoprstuvwxz")  # in version 1.0, and in 1.1
_GHCNH_ISD_SOURCES = frozenset({"313", "314", "315", "322", "335", "343", "344", "346"})
_GHCNH_OTHER_SOURCES = frozenset({"220", "221", "222", "223", "347", "348"})
_AQS_TEMPERATURE = "62101"
#: The qualifiers that say a value was validated, or only tell of an event such as a fire.
_AQS_VALID = re.compile(r"1?V\b|[IR][A-Z]")
#: A report in ISD's fixed width: its time, its type, and its temperature with a quality code.
_ISD_ROW = re.compile(r"\d{4}(\w{6}\d{5})(\d{4})(\d\d)(\d\d)(\d\d)(\d\d).[-+]\d{5}[-+]\d{6}(.{5}).{41}([-+]\d{4})(.)")
_METAR_TIME = re.compile(r"\b(\d\d)([01]\d|2[0-3])([0-5]\d)Z\b")


def _rows(sheet: Sheet, context: Context, *wanted: int | None) -> tuple[Sheet, list[Line]]:
    """One station's rows, cut down to some columns, since these files are wide. A column that is absent is blank."""
    station = sheet.column("station", "Station_ID", "location_id")
    if station is not None:
        context.flags_used.add("--station")
    named = ((cell(line, station), line) for line in whole_rows(sheet))
    lines = of_one_station(sheet, named, None if station is None else context.station)
    narrow = replace(sheet, header=["" if index is None else sheet.header[index] for index in wanted])
    return narrow, [(line[0], [cell(line, index) for index in wanted]) for line in lines]


def _reports(
    stamps: Sequence[datetime], lines: Sequence[Line], read: Callable[[list[str]], tuple[str, bool]]
) -> list[Reading]:
    """An airport's reports, whose last column is their type. ``read`` gives a row's text, and whether it is flagged.

    Summaries are left out. The routine reports are the METARs, unless another type is far commoner.
    """
    kinds = [re.sub(r"(?<=\d)[-_ ].*|-|\s", "", cells[-1].upper()) for _, cells in lines]
    counts = Counter(kind for kind in kinds if kind not in (*_SUMMARIES, *_SPECIALS))
    routine = max(counts, key=lambda kind: counts[kind] * (2 if kind == "FM15" else 1), default="")
    readings = []
    for stamp, (row, cells), kind in zip(stamps, lines, kinds, strict=True):
        if kind not in _SUMMARIES:
            text, is_flagged = read(cells)
            readings.append(Reading(row, stamp, ("" if is_flagged else text,), is_flagged, kind == routine))
    return readings


def lcd(sheet: Sheet, context: Context) -> Record | None:
    """Version 1 is in whole °F, and version 2 in °C. Only the form of the station's ID tells them apart."""
    value, stamp = sheet.column(*_LCD), sheet.column("date")
    if value is None or stamp is None:
        return None
    narrow, lines = _rows(
        sheet, context, stamp, value, sheet.column("station"), sheet.column("REPORT_TYPE", "REPORTTPYE")
    )
    readings = _reports(stamps_in(narrow, lines, 0), lines, lambda cells: (cells[1], cells[1].endswith(("s", "*"))))
    heading, station = sheet.header[value], lines[0][1][2] if lines else ""
    has_tenths = any(re.search(r"[.,][1-9]", reading.texts[0]) for reading in readings)
    if re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}", station):
        name, unit = "LCD version 2", ("°C" if has_tenths else "")
    else:
        name, unit = "LCD version 1", ("°F" if bool(station) and not has_tenths else "")
    unit = {"tempf": "°F", "tempc": "°C"}.get(plain(heading)[-5:], unit)
    return Record(name, sheet, (heading,), readings, Clock.STANDARD, unit)


def isd(sheet: Sheet, context: Context) -> Record | None:
    value, stamp = sheet.column("TMP"), sheet.column("date")
    if value is None or stamp is None or sheet.column("REPORT_TYPE", "WND", "DEW") is None:
        return None
    narrow, lines = _rows(sheet, context, stamp, value, sheet.column("REPORT_TYPE"))

    readings = _reports(stamps_in(narrow, lines, 0), lines, lambda cells: _isd_value(*cells[1].partition(",")[::2]))
    return Record("ISD", sheet, (sheet.header[value],), readings, UTC, "°C", 0.1)


def _isd_value(tenths: str, quality: str) -> tuple[str, bool]:
    return ("", False) if tenths.lstrip("+") == "9999" else (tenths, quality in _ISD_FAILED)


def isd_fixed_width(sheet: Sheet, context: Context) -> Record | None:
    """The original form, which has a report on each line and no header."""
    first = next((cells for _, cells in sheet.preamble if not is_blank(cells)), [""])
    if sheet.header or not _ISD_ROW.match(sheet.delimiter.join(first)):
        return None

    def reports() -> Iterator[tuple[str, Line]]:
        for row, cells in (line for line in chain(sheet.preamble, sheet.rows) if not is_blank(line[1])):
            if not (match := _ISD_ROW.match(sheet.delimiter.join(cells))):
                raise EvapdbError(
                    f"{sheet.origin}, row {row}: this is not a whole report of ISD. Download the file again."
                )
            station, *stamp, kind, tenths, quality = match.groups()
            yield station, (row, [*stamp, tenths, quality, kind])

    context.flags_used.add("--station")
    lines = list(of_one_station(sheet, reports(), context.station))
    stamps = [stamp_of(sheet, row, *cells[:5]) for row, cells in lines]
    readings = _reports(stamps, lines, lambda cells: _isd_value(*cells[5:7]))
    return Record("ISD", sheet, ("88 to 92",), readings, UTC, "°C", 0.1)


def nsrdb(sheet: Sheet, context: Context) -> Record | None:
    """Two rows describe the place, and the table follows. Its clock is Time Zone, with no daylight saving."""
    zone = sheet.column("Time Zone")
    if zone is None or sheet.column("Location ID") is None or sheet.column("Latitude") is None:
        return None
    place, names = next(sheet.rows, (0, [])), next(sheet.rows, (0, []))
    table = replace(sheet, header=[name.strip() for name in names[1]])
    wanted = [table.column(name) for name in (*_PARTS, "temperature")]
    if None in wanted or not re.fullmatch(r"[-+]?\d\d?(\.\d+)?", cell(place, zone)):
        raise EvapdbError(
            f"{sheet.origin} is taken for NSRDB, but lacks a Time Zone or one of the columns Year, Month, Day, Hour, "
            "Minute and Temperature. Download it again with the air temperature."
        )
    _, lines = _rows(table, context, *wanted)
    readings = [Reading(row, stamp_of(sheet, row, *cells[:5]), (cells[5],)) for row, cells in lines]
    clock, local = (
        timezone(timedelta(hours=float(cell(place, index) or cell(place, zone))))
        for index in (zone, sheet.column("Local Time Zone"))
    )
    is_typical = len({reading.stamp.year for reading in readings}) > 2
    return Record(
        "NSRDB",
        sheet,
        ("Temperature",),
        readings,
        clock,
        "°C",
        own_zone=local,
        is_typical_year=is_typical,
        is_strict=True,
    )


def _fails_in_ghcnh(code: str, source: str) -> bool:
    if source in _GHCNH_ISD_SOURCES:  # where C and U mean that the value was accepted
        return code in _ISD_FAILED | (_GHCNH_FAILED - {"C", "U"})
    return code in _GHCNH_FAILED or code in (("2", "3", "5") if source in _GHCNH_OTHER_SOURCES else _ISD_FAILED)


def ghcnh(sheet: Sheet, context: Context) -> Record | None:
    value, quality = sheet.column("temperature"), sheet.column("temperature_Quality_Code")
    if value is None or quality is None:
        return None
    when = [sheet.column("date")] if sheet.column("hour") is None else [sheet.column(name) for name in _PARTS]
    more = (sheet.column(f"temperature_{name}") for name in ("Source_Code", "Report_Type"))
    narrow, lines = _rows(sheet, context, *when, value, quality, *more)
    stamps = (
        stamps_in(narrow, lines, 0) if len(when) == 1 else [stamp_of(sheet, row, *cells[:5]) for row, cells in lines]
    )
    readings = _reports(stamps, lines, lambda cells: (cells[-4], _fails_in_ghcnh(cells[-3], cells[-2])))
    return Record("GHCNh", sheet, (sheet.header[value],), readings, UTC, "°C")


def _offset_of_metar(stamp: datetime, metar: str) -> timedelta | None:
    """How far a row's clock is from UTC, by the day, hour and minute in its report."""
    if match := _METAR_TIME.search(metar):
        day, hour, minute = map(int, match.groups())
        for near in (stamp + timedelta(days=days) for days in (-1, 0, 1)):
            offset = stamp - near.replace(hour=hour, minute=minute)
            if near.day == day and abs(offset) <= timedelta(hours=14) and not offset % timedelta(minutes=15):
                return offset
    return None


def _routine_minute(stamps: Sequence[datetime]) -> int:
    """Reports every five minutes may be as common as the routine one, which comes shortly before the hour."""
    counts = Counter(stamp.minute for stamp in stamps)
    common = [minute for minute, count in counts.items() if count >= 0.8 * max(counts.values())]
    return max(common, key=lambda minute: (minute % 5 > 0, minute), default=0)


def iowa_mesonet(sheet: Sheet, context: Context) -> Record | None:
    value, stamp = sheet.column("tmpf", "tmpc"), sheet.column("valid")
    if value is None or stamp is None:
        return None
    narrow, lines = _rows(sheet, context, stamp, value, sheet.column("metar"))
    stamps = stamps_in(narrow, lines, 0)
    offsets = [_offset_of_metar(stamp, cells[2]) for stamp, (_, cells) in zip(stamps, lines, strict=True)]
    offset, minute = next((offset for offset in offsets if offset is not None), None), _routine_minute(stamps)
    readings = []
    for (row, cells), moment, own in zip(lines, stamps, offsets, strict=True):
        offset = offset if own is None else own  # a row with no report is on the clock of the one before
        zoned = moment if offset is None else moment.replace(tzinfo=timezone(offset))
        readings.append(Reading(row, zoned, (cells[1],), is_routine=moment.minute == minute))
    unit = "°F" if plain(sheet.header[value]) == "tmpf" else "°C"
    clock = UTC if "utc" in sheet.header[stamp].lower() else Clock.UNKNOWN
    return Record("Iowa Mesonet ASOS", sheet, (sheet.header[value],), readings, clock, unit)


def _open_meteo_place(sheet: Sheet) -> dict[str, str]:
    """The lines above the table: a row of names, and a row for each place. Only that of a single place is read."""
    lines = (cells for _, cells in sheet.preamble if any(cells))
    names, *places = list(dropwhile(lambda cells: "utcoffsetseconds" not in map(plain, cells), lines)) or [[]]
    return dict(zip(map(plain, names), places[0], strict=False)) if len(places) == 1 else {}


def open_meteo(sheet: Sheet, context: Context) -> Record | None:
    """Its clock is one fixed offset, which was that of the zone on the day of the download."""
    stamp, hourly = sheet.column("time", "date"), sheet.column("temperature_2m")
    values = [sheet.column(name) for name in _OPEN_METEO_DAILY] if hourly is None else [hourly]
    if stamp is None or None in values:
        return None
    place = _open_meteo_place(sheet)
    first_table = takewhile(lambda line: plain(cell(line, stamp)) != "time", sheet.rows)
    narrow, lines = _rows(replace(sheet, rows=first_table), context, stamp, *values)
    if (other := next(sheet.rows, None)) is not None:
        sheet.read_log.note(f"{sheet.origin}: only the first table is read, and not the one at row {other[0]}.")
    stamps = stamps_in(narrow, lines, 0)
    readings = [Reading(row, stamp, tuple(cells[1:])) for (row, cells), stamp in zip(lines, stamps, strict=True)]
    record = Record("Open-Meteo", sheet, tuple(narrow.header[1:]), readings, is_strict=True)
    with suppress(KeyError, ValueError, EvapdbError):
        record.clock = timezone(timedelta(seconds=int(place["utcoffsetseconds"])))
        record.own_zone = times.time_zone(place["timezone"]) if "/" in place["timezone"] else None
    return record


def aqs(sheet: Sheet, context: Context) -> Record | None:
    """One file holds the nation. If the county has monitors, the choice is among those."""
    names = ("Date Local", "Time Local", "Sample Measurement", "Units of Measure")
    wanted, site = [sheet.column(name) for name in names], [sheet.column(name) for name in _AQS_SITE]
    if None in wanted or None in site:
        return None
    parameter, qualifier = sheet.column("Parameter Code"), sheet.column("Qualifier")
    own = {f"{county:05d}" for county in context.counties} if context.station is None else set()
    others = set()

    def named() -> Iterator[tuple[str, Line]]:
        for line in whole_rows(sheet):
            state, county, number, monitor = (cell(line, index) for index in site)
            fips = state.zfill(2) + county.zfill(3)
            if own and fips not in own:
                others.add(fips)
            elif parameter is None or cell(line, parameter) == _AQS_TEMPERATURE:
                day, time, *rest = (cell(line, index) for index in (*wanted, qualifier))
                yield f"{fips[:2]}-{fips[2:]}-{number.zfill(4)}-{monitor}", (line[0], [f"{day} {time}", *rest, fips])

    context.flags_used.add("--station")
    lines = list(of_one_station(sheet, named(), context.station))
    if not lines:
        where = " in the county. Name another county's site with --station, as in 48-201-1039" if others else ""
        raise EvapdbError(f"{sheet.origin} has no outdoor temperature (parameter {_AQS_TEMPERATURE}){where}.")
    if other := next((line for line in lines if line[1][2] != lines[0][1][2]), None):
        raise sheet.fault(other[0], wanted[3] or 0, "the unit changes. Load each unit's rows as a file of its own.")
    readings = []
    for (row, cells), stamp in zip(lines, stamps_in(replace(sheet, header=[names[0]]), lines, 0), strict=True):
        is_flagged = bool(cells[3]) and not _AQS_VALID.match(cells[3])
        readings.append(Reading(row, stamp, ("" if is_flagged else cells[1],), is_flagged))
    _, _, unit, _, fips = lines[0][1]
    return Record(
        "EPA AQS", sheet, (f"{names[2]} ({unit})",), readings, Clock.STANDARD, county="" if context.counties else fips
    )


def tmy3(sheet: Sheet, context: Context) -> Record | None:
    """Its times run from 01:00 to 24:00, and mark the end of the hour."""
    value, day, time = sheet.column("Dry-bulb"), sheet.column("date"), sheet.column("time")
    if value is None or day is None or time is None or sheet.column("ETR", "GHI") is None:
        return None
    _, lines = _rows(sheet, context, day, time, value)
    lines = [(row, [f"{cells[0]} {cells[1]}", cells[2]]) for row, cells in lines]
    stamps = stamps_in(replace(sheet, header=["Date (MM/DD/YYYY) and Time"]), lines, 0)
    readings = [
        Reading(row, stamp - timedelta(hours=1), ("" if cells[1].startswith("-9900") else cells[1],))
        for (row, cells), stamp in zip(lines, stamps, strict=True)
    ]
    return Record("TMY3", sheet, (sheet.header[value],), readings, Clock.STANDARD, "°C", is_typical_year=True)


def ghcn_daily(sheet: Sheet, context: Context) -> Record | None:
    """The unit is chosen with the order, and is not recorded. The second of a value's attributes is a failed check."""
    columns = [sheet.column(name) for name in ("DATE", "TMIN", "TMAX")]
    if None in columns or sheet.column("station") is None or sheet.column("wspd") is not None:
        return None
    narrow, lines = _rows(sheet, context, *columns, sheet.column("TMIN_ATTRIBUTES"), sheet.column("TMAX_ATTRIBUTES"))
    readings = []
    for (row, (_, low, high, *attributes)), stamp in zip(lines, stamps_in(narrow, lines, 0), strict=True):
        is_flagged = any("".join(attribute.split(",")[1:2]).strip() for attribute in attributes)
        readings.append(Reading(row, stamp, ("", "") if is_flagged else (low, high), is_flagged))
    return Record("GHCN-Daily", sheet, tuple(narrow.header[1:3]), readings, Clock.STANDARD, is_strict=True)


FORMATS = (nsrdb, lcd, isd, isd_fixed_width, ghcnh, iowa_mesonet, open_meteo, aqs, tmy3, ghcn_daily)
