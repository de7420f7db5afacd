"""From a file's own clock to local standard time. Where the file does not record its clock, the user must."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from evapdb.errors import EvapdbError
from evapdb.readers import times
from evapdb.readers.converting import Context, NeedsFlag
from evapdb.readers.weather.records import Clock, Record

FLAG = "--time-zone"


def _standard_offset(zone: tzinfo, when: datetime) -> timedelta:
    local = when.astimezone(zone) if when.tzinfo else when.replace(tzinfo=zone)
    return (local.utcoffset() or timedelta()) - (local.dst() or timedelta())


def _standard_name(zone: tzinfo, when: datetime) -> str:
    """Such as UTC-6."""
    return str(timezone(_standard_offset(zone, when))).replace(":00", "").replace("-0", "-").replace("+0", "+")


@dataclass(frozen=True)
class Clocks:
    """The clock of the stamps that have no zone of their own, and the zone of the place. None means no conversion."""

    of_file: tzinfo | None = None
    of_place: tzinfo | None = None

    def standard(self, stamp: datetime) -> datetime:
        if self.of_place is None:
            return stamp.replace(tzinfo=None)
        in_utc = (stamp if stamp.tzinfo else stamp.replace(tzinfo=self.of_file)).astimezone(UTC)
        return in_utc.replace(tzinfo=None) + _standard_offset(self.of_place, in_utc)


def _ask_for_clock(record: Record, place: tzinfo | None) -> NeedsFlag:
    standard = _standard_name(place, record.readings[0].stamp) if place else "its offset, such as UTC-6,"
    return NeedsFlag(
        f"{record.sheet.origin} does not say which clock its times are on. Give {FLAG} with {standard} for local "
        f"standard time, {place or 'a name such as America/Chicago'} for a clock that follows daylight saving, or UTC."
    )


def _ask_for_place(record: Record, *, names_clock: bool) -> NeedsFlag:
    first = "" if names_clock else " First add (UTC) to the heading of the times."
    return NeedsFlag(
        f"{record.sheet.origin} is not in local standard time, and its place's zone is not known.{first} "
        f"Give --county, or the place's zone with {FLAG}, such as America/Chicago."
    )


def _recorded_clock(record: Record) -> tzinfo | Clock:
    """That of the first time, if each has its own zone."""
    first = record.readings[0].stamp.tzinfo
    if odd := next((reading for reading in record.readings if (reading.stamp.tzinfo is None) != (first is None)), None):
        raise EvapdbError(
            f"{record.sheet.origin}, row {odd.row}, column of the time: only some times have a zone. Give all, or none."
        )
    return first or record.clock


def _tell(record: Record, clock: tzinfo, place: tzinfo) -> None:
    first = record.readings[0].stamp
    if first.tzinfo not in (None, UTC):
        how = "by their own offsets"
    elif isinstance(clock, timezone):
        how = f"as {_standard_name(clock, first)}"
    else:
        how = f"as {clock}, with any daylight saving,"
    record.sheet.read_log.note(
        f"{record.sheet.origin}: times are read {how} and kept in local standard time, {_standard_name(place, first)}."
    )


def clocks_of(record: Record, context: Context, county: int | None) -> Clocks:
    """The flag names the file's clock if the file does not, and otherwise the place's zone."""
    recorded, first = _recorded_clock(record), record.readings[0].stamp
    if record.is_daily or recorded is Clock.STANDARD:
        return Clocks()
    context.flags_used.add(FLAG)
    given = times.time_zone(context.time_zone) if context.time_zone else None
    local = None if str(given) in ("UTC", "Etc/UTC") else given
    on_record = times.time_zone(name) if (name := context.zone_of_county(county)) else None
    if isinstance(recorded, tzinfo):
        clock, place = recorded, local or on_record or record.own_zone
    elif given is not None:
        clock, place = given, on_record or local
    elif context.any_clock_will_do:
        return Clocks()
    else:
        raise _ask_for_clock(record, on_record)
    if place is None:
        raise _ask_for_place(record, names_clock=isinstance(recorded, tzinfo))
    if on_record and _standard_offset(place, first) != _standard_offset(on_record, first):
        offset = _standard_name(place, first)
        record.sheet.read_log.warn(f"{record.sheet.origin} is put in {offset} by {FLAG}, but the county is in {name}.")
    _tell(record, clock, place)
    return Clocks(clock, place)


def standard_times(record: Record, clocks: Clocks) -> Iterator[datetime]:
    """That of each reading. When the clocks go back, an hour that comes twice is taken in the order of its rows."""
    seen: set[datetime] = set()
    is_backward = record.readings[0].stamp > record.readings[-1].stamp
    for reading in record.readings:
        stamp, zone = reading.stamp, clocks.of_file
        if zone is not None and stamp.tzinfo is None:
            first, second = (stamp.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
            change = (first.utcoffset() or timedelta()) - (second.utcoffset() or timedelta())
            if change < timedelta():
                raise EvapdbError(
                    f"{record.sheet.origin}, row {reading.row}, column of the time: {zone} had no "
                    f"{stamp:%Y-%m-%d %H:%M}, as its clocks went forward. If the times are standard time, give {FLAG} "
                    f"{_standard_name(zone, stamp)}."
                )
            is_again = stamp in seen
            seen.add(stamp)
            stamp = second if is_again != is_backward else first
        yield clocks.standard(stamp)
