"""Trips as telematics and travel surveys give them: a vehicle, a start and an end."""

from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

from evapdb.errors import EvapdbError
from evapdb.readers.converting import Context, derived
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet
from evapdb.readers.trip_columns import END, START, VEHICLE, Trip, TripColumns, Vehicle

_LONGEST_GAP_DAYS = 366
_MINUTE = timedelta(minutes=1)
#: A vehicle's trips by date, or by day type.
Diary = dict[date | int, list[Trip]]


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


def _chain(columns: TripColumns, trips: list[Trip]) -> list[Line]:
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
        on, off = ((_in_utc(moment) - midnight) // _MINUTE for moment in (trip.start, trip.end))
        rows.append((trip.row, [str(count), str(min(on // 60 + 1, 24)), str(count - 1 or ""), str(on), str(off)]))
    return rows


def _remark_on(columns: TripColumns, fleet: dict[Vehicle, Diary]) -> None:
    origin, read_log = columns.sheet.origin, columns.sheet.read_log
    if columns.source_type is None:
        read_log.note(f"{origin} has no sourceTypeID column, so its vehicles are taken for passenger cars.")
    if columns.day_type is None and any(isinstance(day, int) for diary in fleet.values() for day in diary):
        read_log.note(f"{origin} has no dates and no dayID column, so its trips serve both day types.")
    spellings: dict[str, str] = {}
    for *_, name in fleet:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            read_log.warn(
                f"{origin}: {other!r} and {name!r} are taken for two vehicles. If they are one, spell it one way."
            )


def plain_trips(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Make ``sampleVehicleDay`` and ``sampleVehicleTrip``, with the chain and the hour IDs worked out.

    With dates, every day from a vehicle's first row to its last is a vehicle-day, driven or not. Without, each vehicle
    is one day, of the type in ``dayID`` or else of both. A row with no times is a vehicle-day with no trip.
    """
    vehicle = sheet.column(*VEHICLE)
    start, end = (sheet.column(*names, *(name + "UTC" for name in names)) for names in (START, END))
    absent = [name for name, index in (("vehicle", vehicle), ("start", start), ("end", end)) if index is None]
    if len(absent) > 1 or sheet.column("priorTripID") is not None:
        return None
    if vehicle is None or start is None or end is None:
        sheet.read_log.resembles = f"trips, but lacks the column {absent[0]}"
        return None
    columns = TripColumns(sheet, context, vehicle, start, end)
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
        county = str(sheet.county or 0) if columns.county is None else county
        for day in _every_day(diary, sheet.origin):
            day_type = day if isinstance(day, int) else 2 if day.weekday() >= 5 else 5
            ids = [
                county,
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
