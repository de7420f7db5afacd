"""Trips as telematics and travel surveys give them: a vehicle, a start and an end."""

import datetime
import re
from collections import defaultdict
from itertools import pairwise

from evapdb.errors import EvapdbError
from evapdb.reading.converting import Context, cell, derived
from evapdb.reading.sheets import Line, Sheet

VEHICLE = ("vehicle", "vehicleID", "vehID")
START = ("start", "startTime", "tripStart", "keyOnTime", "keyOn", "departure")
END = ("end", "endTime", "tripEnd", "keyOffTime", "keyOff", "arrival")
DAY_MINUTES = 1440
_DAYS = {"2": 2, "weekend": 2, "5": 5, "weekday": 5}
_DATE = r"(?P<a>\d{1,4})[-/.](?P<b>\d{1,2})[-/.](?P<c>\d{1,4})"
_CLOCK = r"(?P<hour>\d{1,2}):(?P<minute>[0-5]\d)(?::[0-5]\d(?:\.\d+)?)?\s*(?P<half>[ap]m)?"
_TIME = re.compile(rf"(?:{_DATE})?[t\s]*(?:{_CLOCK})?(?:[-+]\d\d:?\d\d)?")
_LONGEST_GAP_DAYS = 366


def _month_first(texts: list[str], origin: str) -> bool:
    """Whether dates that end in the year begin with the month. Some date must settle it."""
    parts = [
        (int(found["a"]), int(found["b"]), text)
        for text in texts
        if (found := re.match(_DATE, text)) and len(found["a"]) < 3
    ]
    month_first, day_first = any(b > 12 for _, b, _ in parts), any(a > 12 for a, _, _ in parts)
    if month_first == day_first and (unclear := [text for a, b, text in parts if a != b]):
        raise EvapdbError(f"{origin}: in {unclear[0]!r} it is not clear which is the month. Write dates as 2024-05-31.")
    return month_first


def _moment(text: str, month_first: bool) -> tuple[int | None, int]:
    """The day's ordinal, if there is a date, and the minute."""
    if re.fullmatch(r"\d{1,4}(\.0+)?", text):
        return None, int(float(text))
    found = _TIME.fullmatch(text.lower())
    if not found or not (found["a"] or found["hour"]):
        raise ValueError(text)
    day = None
    if found["a"]:
        a, b, c = (int(found[part]) for part in "abc")
        year, month, date = (a, b, c) if len(found["a"]) > 2 else (c, a, b) if month_first else (c, b, a)
        day = datetime.date(year + 2000 * (year < 100), month, date).toordinal()
    hour = int(found["hour"] or 0)
    return day, (hour % 12 + 12 * (found["half"] == "pm") if found["half"] else hour) * 60 + int(found["minute"] or 0)


def plain_trips(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Make ``sampleVehicleDay`` and ``sampleVehicleTrip``, with the chain and the hour IDs worked out.

    With dates, every day from a vehicle's first row to its last is a vehicle-day, driven or not. Without, each vehicle
    is one day, of the type in ``dayID`` or else of both. A row with no times is a vehicle-day with no trip.
    """
    vehicle, start, end = sheet.column(*VEHICLE), sheet.column(*START), sheet.column(*END)
    if vehicle is None or start is None or end is None or sheet.column("priorTripID") is not None:
        return None
    date, day_type, source_type = (
        sheet.column("date"),
        sheet.column("dayID", "day", "dayType"),
        sheet.column("sourceTypeID", "sourceType"),
    )
    lines = list(sheet.rows)
    month_first = _month_first([cell(line, at) for line in lines for at in (date, start, end)], sheet.origin)

    def fault(line: Line, at: int | None, message: str) -> EvapdbError:
        return EvapdbError(f"{sheet.origin}, row {line[0]}, column {sheet.header[at or 0]}: {message}")

    def moment(line: Line, at: int | None) -> tuple[int | None, int | None]:
        try:
            return _moment(cell(line, at), month_first) if cell(line, at) else (None, None)
        except ValueError as error:
            forms = "Write local time as 2024-05-31 07:30, as 07:30, or as whole minutes after midnight."
            raise fault(line, at, f"{cell(line, at)!r} is not a time. {forms}") from error

    # Trips by source type and vehicle, then by day: a date's ordinal, or minus the day type.
    fleet: dict[tuple[str, str], dict[int, list[tuple[int, int, Line]]]] = defaultdict(dict)
    for line in lines:
        (start_day, on), (end_day, off) = moment(line, start), moment(line, end)
        start_day = start_day or moment(line, date)[0]
        if not cell(line, vehicle) or (on is None) != (off is None):
            raise fault(
                line,
                vehicle if not cell(line, vehicle) else end if off is None else start,
                "the value is blank. Fill it in.",
            )
        if start_day is None and day_type is not None and cell(line, day_type).lower() not in _DAYS:
            raise fault(line, day_type, f"{cell(line, day_type)!r} is not a day type. Write weekday, weekend, 5 or 2.")
        days = [start_day] if start_day else [-2, -5] if day_type is None else [-_DAYS[cell(line, day_type).lower()]]
        for day in days:
            trips = fleet[
                cell(line, source_type).removesuffix(".0") if source_type is not None else "21", cell(line, vehicle)
            ].setdefault(day, [])
            if on is not None and off is not None:
                # With clock times alone, an end well before the start is after midnight.
                off += (end_day - start_day if end_day and start_day else on - off > DAY_MINUTES / 2) * DAY_MINUTES
                if not on <= off <= on + DAY_MINUTES or on > DAY_MINUTES:
                    raise fault(
                        line,
                        end,
                        "the trip must start within its day, and end up to 24 hours later. Correct its times.",
                    )
                trips.append((on, off, line))

    day_rows: list[Line] = []
    trip_rows: list[Line] = []
    for (kind, _), by_day in fleet.items():
        dated = [day for day in sorted(by_day) if day > 0]
        for before, after in pairwise(dated):
            if after - before > _LONGEST_GAP_DAYS:
                dates = " to ".join(str(datetime.date.fromordinal(day)) for day in (before, after))
                raise EvapdbError(
                    f"{sheet.origin}: a vehicle has no row from {dates}. "
                    f"Correct the date, or give each period its own vehicle."
                )
        for day in sorted({*by_day, *(range(dated[0], dated[-1]) if dated else ())}):
            trips = sorted(by_day.get(day, []))
            ids = [
                f"{kind if kind.isdecimal() else 1}{len(day_rows):010}",
                str(-day if day < 0 else 2 if (day - 1) % 7 >= 5 else 5),
            ]
            day_rows.append((trips[0][2][0] if trips else lines[0][0], [*ids, kind]))
            for count, (on, off, line) in enumerate(trips, 1):
                if count > 1 and on < trips[count - 2][1]:
                    raise fault(
                        line,
                        start,
                        f"the trip starts before the one in row {trips[count - 2][2][0]} ends. Correct one.",
                    )
                trip_rows.append(
                    (line[0], [*ids, str(count), str(min(on // 60 + 1, 24)), str(count - 1 or ""), str(on), str(off)])
                )
    if source_type is None:
        context.remarks.append(
            f"{sheet.origin} has no sourceTypeID column, so its vehicles are taken for passenger cars."
        )
    if day_type is None and any(day < 0 for by_day in fleet.values() for day in by_day):
        context.remarks.append(f"{sheet.origin} has no dates and no dayID column, so its trips serve both day types.")
    return [
        derived(sheet, "sampleVehicleDay", ["vehID", "dayID", "sourceTypeID"], day_rows),
        derived(
            sheet,
            "sampleVehicleTrip",
            ["vehID", "dayID", "tripID", "hourID", "priorTripID", "keyOnTime", "keyOffTime"],
            trip_rows,
        ),
    ]
