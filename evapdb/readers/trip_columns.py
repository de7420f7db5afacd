"""Reading one row of a plain table of trips: whose it is, its day, and its local times."""

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, tzinfo

from evapdb.code_names import code_named
from evapdb.readers import times
from evapdb.readers.converting import Context
from evapdb.readers.county_column import COUNTY_COLUMNS
from evapdb.readers.headers import Line, plain, unit_of
from evapdb.readers.matching import refuse_repeated_columns
from evapdb.readers.sheets import SPREADSHEET_ERROR, Sheet, cell
from evapdb.readers.staging import whole_rows
from evapdb.readers.times import DAY_MINUTES, Moment, Style
from evapdb.readers.values import unreadable

VEHICLE = ("vehicle", "vehicleID", "vehID")
START = ("start", "startTime", "tripStart", "keyOnTime", "keyOn", "departure", "startDateTime", "departureTime")
END = ("end", "endTime", "tripEnd", "keyOffTime", "keyOff", "arrival", "endDateTime", "arrivalTime")
START_DATE = ("startDate", "date", "tripDate", "travelDate", "departureDate", "keyOnDate")
END_DATE = ("endDate", "arrivalDate", "keyOffDate")
VOCABULARY = {plain(name): name in VEHICLE[:2] for name in (*VEHICLE, *START, *END, *START_DATE, *END_DATE)} | {
    plain(name + "UTC"): False for name in (*START, *END)
}
_DAYS = {"2": 2, "weekend": 2, "5": 5, "weekday": 5}
_SAYS_UTC = re.compile("utc|gmt|zulu", re.I)
_CARS = "21"
_ANY_DAY = date(2001, 1, 1)  # for trips with no date


@dataclass(frozen=True)
class Trip:
    """Its times have a zone only if the file gave one."""

    start: datetime
    end: datetime
    row: int


Vehicle = tuple[str, str, str]  # county, source type and name


class TripColumns:
    """Reads the rows of one sheet of trips."""

    def __init__(self, sheet: Sheet, context: Context, vehicle: int, start: int, end: int) -> None:
        self.sheet, self.context, self.vehicle, self.start, self.end = sheet, context, vehicle, start, end
        self.lines = list(whole_rows(sheet))
        self.end_date = sheet.column(*END_DATE)
        self.start_date = self._date_column()
        self.day_type = sheet.column("dayID", "day", "dayType")
        self.source_type = sheet.column("sourceTypeID", "sourceType")
        self.county, self.zone = sheet.column(*COUNTY_COLUMNS), sheet.column("timeZone", "tz")
        of_time = (start, end, self.start_date, self.end_date, self.day_type, self.zone)
        used = (vehicle, self.source_type, self.county, *of_time)
        refuse_repeated_columns(sheet, used)
        sheet.leave_out(*used)
        self.style = self._style()

    def _date_column(self) -> int | None:
        """The column of the trips' dates, by its name or else by what it holds. One is made of year, month and day."""
        sheet, parts = self.sheet, [self.sheet.column(name) for name in ("year", "month", "day")]
        if (named := sheet.column(*START_DATE)) is not None:
            return named
        if None not in parts:
            sheet.read_log.used_columns |= {sheet.header[index or 0] for index in parts}
            for line in self.lines:
                line[1][parts[2] or 0] = "-".join(cell(line, index).removesuffix(".0") for index in parts)
            return parts[2]
        first = next((line for line in self.lines if cell(line, self.start)), (0, []))
        others = [
            index for index in range(len(first[1])) if index not in (self.vehicle, self.start, self.end, self.end_date)
        ]
        for index in others:
            if re.fullmatch(r"[ap]\.?m\.?", cell(first, index), re.I):
                raise sheet.fault(first[0], index, "a.m. and p.m. are read only with their time. Write it as 7:30 PM.")
        is_undated = not times.starts_with_date(cell(first, self.start))
        return next((index for index in others if is_undated and times.starts_with_date(cell(first, index))), None)

    def _style(self) -> Style:
        places = [
            (line, index)
            for line in self.lines
            for index in (self.start_date, self.end_date, self.start, self.end)
            if index is not None
        ]
        heading = self.sheet.header[self.start]
        try:
            if re.search("min|hhmm", unit_of(heading), re.I):
                is_hhmm = "hhmm" in heading.lower()
            else:
                clocks = (cell(line, index) for line, index in places if index in (self.start, self.end))
                is_hhmm = times.bare_times_are_hhmm(clocks, usually_minutes=plain(heading) == "keyontime")
            return Style(times.month_comes_first(cell(*place) for place in places), is_hhmm)
        except times.Unclear as error:
            text, remedy = error.args
            line, index = next(place for place in places if cell(*place).startswith(text))
            raise self.sheet.fault(line[0], index, f"in {text!r} {remedy}") from error

    def _moment(self, line: Line, index: int | None) -> Moment:
        if index is None:
            return Moment()
        try:
            moment = times.parse_moment(cell(line, index), self.style)
        except ValueError as error:
            forms = "Write a time as 2024-05-31 07:30, 07:30 or 0730, with Z or an offset unless it is local."
            if re.fullmatch(r"(0|\d{5})([.,]\d+)?", cell(line, index)):
                forms = "It looks like a spreadsheet's serial number. Format the column as a date or a time."
            raise self.sheet.fault(line[0], index, f"{unreadable(cell(line, index))}. {forms}") from error
        headings = (self.sheet.header[position] for position in (index, self.start_date) if position is not None)
        is_utc = any(map(_SAYS_UTC.search, headings)) or cell(line, self.zone).upper() in ("UTC", "GMT", "Z")
        return replace(moment, zone=UTC) if is_utc and moment.zone is None else moment

    def _local_zone(self, line: Line, written: tzinfo) -> tzinfo:
        """The zone given; the county's, for a time in UTC; or else the time's own offset, which is taken as local."""
        self.context.flags_used.add("--time-zone")
        name = self.context.time_zone
        if name is None and written != UTC:
            self.sheet.read_log.note(
                f"{self.sheet.origin}: a time with an offset is taken as local. If it is not, give --time-zone."
            )
            return written
        county = cell(line, self.county)
        name = name or self.context.zone_of_county(int(county) if county.isdecimal() else self.sheet.county)
        if name is None:
            remedy = "Give it, as in --time-zone America/Chicago."
            raise self.sheet.fault(
                line[0], self.start, f"the time is in UTC, and the county's zone is not known. {remedy}"
            )
        self.sheet.read_log.note(f"{self.sheet.origin}: the times are converted to {name}.")
        return times.time_zone(name)

    def _trip(self, line: Line, start: Moment, end: Moment) -> Trip:
        if (start.zone is None) != (end.zone is None):
            raise self.sheet.fault(line[0], self.end, "only one of the trip's times has a zone. Give both, or neither.")
        on, off = start.on_day(start.day or _ANY_DAY), end.on_day((start.day and end.day) or start.day or _ANY_DAY)
        if not (start.day and end.day) and on - off > timedelta(hours=12):  # it ends after midnight
            off += timedelta(days=1)
        if not on <= off <= on + timedelta(days=1) or (start.minute or 0) > DAY_MINUTES:
            remedy = "Correct its times. For a trip over a change of the clocks, give each time its offset."
            raise self.sheet.fault(
                line[0], self.end, f"the trip must start within its day, and end up to 24 hours later. {remedy}"
            )
        if start.zone is None:
            return Trip(on, off, line[0])
        zone = self._local_zone(line, start.zone)
        if start.day is None and zone != start.zone:
            raise self.sheet.fault(line[0], self.start, "a time needs its date to be converted to local time. Add it.")
        return Trip(on.astimezone(zone), off.astimezone(zone), line[0])

    def days_and_trip(self, line: Line) -> tuple[list[date | int], Trip | None]:
        start, end = self._moment(line, self.start), self._moment(line, self.end)
        start = replace(start, day=start.day or self._moment(line, self.start_date).day)
        end = replace(end, day=end.day or self._moment(line, self.end_date).day)
        if self.start_date is not None and start.day is None:
            raise self.sheet.fault(line[0], self.start_date, "there is no date. Write it as 2024-05-31.")
        # Excel keeps midnight as a bare date.
        start, end = (
            replace(end_name, minute=0) if end_name.minute is None and cell(line, index) else end_name
            for end_name, index in ((start, self.start), (end, self.end))
        )
        if (start.minute is None) != (end.minute is None):
            raise self.sheet.fault(
                line[0], self.start if start.minute is None else self.end, "the value is blank. Fill it in."
            )
        trip = None if start.minute is None else self._trip(line, start, end)
        if start.day:
            return [trip.start.date() if trip else start.day], trip
        if self.day_type is None:
            return [2, 5], trip
        if (word := cell(line, self.day_type).lower().removesuffix(".0")) not in _DAYS:
            raise self.sheet.fault(
                line[0], self.day_type, f"{word!r} is not a day type. Write weekday, weekend, 5 or 2."
            )
        return [_DAYS[word]], trip

    def whose(self, line: Line) -> Vehicle:
        name = " ".join(unicodedata.normalize("NFKC", cell(line, self.vehicle)).replace("\u200b", "").split())
        if not name or re.fullmatch(SPREADSHEET_ERROR, name):
            raise self.sheet.fault(line[0], self.vehicle, f"{unreadable(name)}. It must be the vehicle's name.")
        kind = _CARS if self.source_type is None else cell(line, self.source_type).removesuffix(".0")
        return (
            cell(line, self.county),
            kind if kind.isdecimal() else str(code_named("sourceTypeID", kind) or kind),
            name,
        )
