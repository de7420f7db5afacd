"""Trips as telematics and travel surveys give them: a vehicle, a start and an end."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise

from evapdb.errors import EvapdbError
from evapdb.reading import times
from evapdb.reading.converting import Context, derived
from evapdb.reading.headers import Line, plain, unit_of
from evapdb.reading.matching import COUNTY_COLUMNS, refuse_repeated_columns
from evapdb.reading.sheets import SPREADSHEET_ERROR, Sheet, cell
from evapdb.reading.staging import whole_rows
from evapdb.reading.times import DAY_MINUTES, Moment, Style
from evapdb.reading.values import unreadable

VEHICLE = ("vehicle", "vehicleID", "vehID")
START = ("start", "startTime", "tripStart", "keyOnTime", "keyOn", "departure", "startDateTime", "departureTime")
END = ("end", "endTime", "tripEnd", "keyOffTime", "keyOff", "arrival", "endDateTime", "arrivalTime")
START_DATE = ("startDate", "date", "tripDate", "travelDate", "departureDate", "keyOnDate")
END_DATE = ("endDate", "arrivalDate", "keyOffDate")
VOCABULARY = {plain(name): name in VEHICLE[:2] for name in (*VEHICLE, *START, *END, *START_DATE, *END_DATE)} | {
    plain(name + "UTC"): False for name in (*START, *END)
}
_DAYS = {"2": 2, "weekend": 2, "5": 5, "weekday": 5}
_CARS = "21"
_LONGEST_GAP_DAYS = 366
_ANY_DAY = date(2001, 1, 1)  # for trips with no date
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Trip:
    """Its times have a zone only if the file gave one."""

    start: datetime
    end: datetime
    row: int


Vehicle = tuple[str, str, str]  # county, source type and name
#: A vehicle's trips by date, or by day type.
Diary = dict[date | int, list[Trip]]


class _Columns:
    """Reads the rows of one sheet of trips."""

    def __init__(self, sheet: Sheet, context: Context, vehicle: int, start: int, end: int) -> None:
        self.sheet, self.context, self.vehicle, self.start, self.end = sheet, context, vehicle, start, end
        self.end_date = sheet.column(*END_DATE)
        dated = (
            at
            for at, name in enumerate(sheet.header)
            if "date" in plain(name) and at not in (start, end, self.end_date)
        )
        named = sheet.column(*START_DATE)
        self.start_date = named if named is not None else next(dated, None)
        self.day_type, self.source_type = (
            sheet.column("dayID", "day", "dayType"),
            sheet.column("sourceTypeID", "sourceType"),
        )
        self.county, self.zone = sheet.column(*COUNTY_COLUMNS), sheet.column("timeZone", "tz")
        used = (
            vehicle,
            start,
            end,
            self.start_date,
            self.end_date,
            self.day_type,
            self.source_type,
            self.county,
            self.zone,
        )
        refuse_repeated_columns(sheet, used)
        sheet.leave_out(*used)
        self.lines = list(whole_rows(sheet))
        self.style = self._style()

    def _style(self) -> Style:
        places = [
            (line, at)
            for line in self.lines
            for at in (self.start_date, self.end_date, self.start, self.end)
            if at is not None
        ]
        heading = self.sheet.header[self.start]
        try:
            if re.search("min|hhmm", unit_of(heading), re.I) or plain(heading) == "keyontime":
                is_hhmm = "hhmm" in heading.lower()
            else:
                is_hhmm = times.bare_times_are_hhmm(
                    cell(line, at) for line, at in places if at in (self.start, self.end)
                )
            return Style(times.month_comes_first(cell(*place) for place in places), is_hhmm)
        except times.Unclear as error:
            text, remedy = error.args
            line, at = next(place for place in places if cell(*place).startswith(text))
            raise self.sheet.fault(line[0], at, f"in {text!r} {remedy}") from error

    def _moment(self, line: Line, at: int | None) -> Moment:
        if at is None:
            return Moment()
        try:
            moment = times.parse_moment(cell(line, at), self.style)
        except ValueError as error:
            forms = "Write a time as 2024-05-31 07:30, 07:30 or 0730, with Z or an offset unless it is local."
            if re.fullmatch(r"(0|\d{5})([.,]\d+)?", cell(line, at)):
                forms = "It looks like a spreadsheet's serial number. Format the column as a date or a time."
            raise self.sheet.fault(line[0], at, f"{unreadable(cell(line, at))}. {forms}") from error
        if moment.zone is None and re.search(r"utc|gmt|zulu", self.sheet.header[at], re.I):
            return replace(moment, zone=UTC)
        if moment.zone is None and cell(line, self.zone).upper() in ("UTC", "GMT", "Z"):
            return replace(moment, zone=UTC)
        return moment

    def _local_zone(self, line: Line, written: tzinfo) -> tzinfo:
        """The zone given; the county's, for a time in UTC; or else the time's own offset, which is taken as local."""
        self.context.flags_used.add("--time-zone")
        name = self.context.time_zone
        if name is None and written != UTC:
            self.sheet.account.note(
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
        self.sheet.account.note(f"{self.sheet.origin}: the times are converted to {name}.")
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
            replace(each, minute=0) if each.minute is None and cell(line, at) else each
            for each, at in ((start, self.start), (end, self.end))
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
        return cell(line, self.county), kind, name


def _every_day(diary: Diary, origin: str) -> list[date | int]:
    """A vehicle's day types; and every date from its first to its last, driven or not."""
    dates = sorted(day for day in diary if isinstance(day, date))
    for before, after in pairwise(dates):
        if (after - before).days > _LONGEST_GAP_DAYS:
            raise EvapdbError(
                f"{origin}: a vehicle has no row from {before} to {after}. "
                "Correct the date, or give each period its own vehicle."
            )
    between = range((dates[-1] - dates[0]).days + 1 if dates else 0)
    kinds = sorted((day for day in diary if isinstance(day, int)), reverse=True)
    return [*kinds, *(dates[0] + timedelta(days) for days in between)]


def _in_utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _chain(columns: _Columns, trips: list[Trip]) -> list[Line]:
    """One day's rows of tripID, hourID, priorTripID, keyOnTime and keyOffTime.

    Minutes are counted on the clock of the first trip, so that a change of the clocks alters no length of time.
    """
    if len({trip.start.tzinfo is None for trip in trips}) > 1:
        raise columns.sheet.fault(
            trips[-1].row, columns.start, "only some of the day's times have a zone. Give all, or none."
        )
    trips, rows = sorted(trips, key=lambda trip: (_in_utc(trip.start), _in_utc(trip.end))), []
    for before, trip in pairwise(trips):
        if _in_utc(trip.start) < _in_utc(before.end):
            message = f"the trip starts before the one in row {before.row} ends. Correct one."
            raise columns.sheet.fault(trip.row, columns.start, message)
    for count, trip in enumerate(trips, 1):
        first = trips[0].start
        midnight = _in_utc(first) - timedelta(hours=first.hour, minutes=first.minute)
        on, off = ((_in_utc(each) - midnight) // _MINUTE for each in (trip.start, trip.end))
        rows.append((trip.row, [str(count), str(min(on // 60 + 1, 24)), str(count - 1 or ""), str(on), str(off)]))
    return rows


def _remark_on(columns: _Columns, fleet: dict[Vehicle, Diary]) -> None:
    origin, account = columns.sheet.origin, columns.sheet.account
    if columns.source_type is None:
        account.note(f"{origin} has no sourceTypeID column, so its vehicles are taken for passenger cars.")
    if columns.day_type is None and any(isinstance(day, int) for diary in fleet.values() for day in diary):
        account.note(f"{origin} has no dates and no dayID column, so its trips serve both day types.")
    spellings: dict[str, str] = {}
    for *_, name in fleet:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            account.warn(
                f"{origin}: {other!r} and {name!r} are taken for two vehicles. If they are one, spell it one way."
            )


def plain_trips(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Make ``sampleVehicleDay`` and ``sampleVehicleTrip``, with the chain and the hour IDs worked out.

    With dates, every day from a vehicle's first row to its last is a vehicle-day, driven or not. Without, each vehicle
    is one day, of the type in ``dayID`` or else of both. A row with no times is a vehicle-day with no trip.
    """
    vehicle = sheet.column(*VEHICLE)
    start, end = (sheet.column(*names, *(name + "UTC" for name in names)) for names in (START, END))
    absent = [name for name, at in (("vehicle", vehicle), ("start", start), ("end", end)) if at is None]
    if len(absent) > 1 or sheet.column("priorTripID") is not None:
        return None
    if vehicle is None or start is None or end is None:
        sheet.account.resembles = f"trips, but lacks the column {absent[0]}"
        return None
    columns = _Columns(sheet, context, vehicle, start, end)
    fleet: dict[Vehicle, Diary] = defaultdict(lambda: defaultdict(list))
    first_row: dict[Vehicle, int] = {}
    for line in columns.lines:
        whose, (days, trip) = columns.whose(line), columns.days_and_trip(line)
        first_row.setdefault(whose, line[0])
        for day in days:
            fleet[whose][day] += [trip] if trip else []

    day_rows: list[Line] = []
    trip_rows: list[Line] = []
    for whose, diary in fleet.items():
        county, kind, _ = whose
        for day in _every_day(diary, sheet.origin):
            day_type = day if isinstance(day, int) else 2 if day.weekday() >= 5 else 5
            ids = [
                county or str(sheet.county or 0),
                f"{kind if kind.isdecimal() else 1}{len(day_rows):010}",
                str(day_type),
            ]
            trips = _chain(columns, diary[day])
            day_rows.append((trips[0][0] if trips else first_row[whose], [*ids, kind]))
            trip_rows += [(row, [*ids, *cells]) for row, cells in trips]
    _remark_on(columns, fleet)
    keys = ["FIPS", "vehID", "dayID"]
    return [
        derived(sheet, "sampleVehicleDay", [*keys, "sourceTypeID"], day_rows),
        derived(
            sheet, "sampleVehicleTrip", [*keys, "tripID", "hourID", "priorTripID", "keyOnTime", "keyOffTime"], trip_rows
        ),
    ]
