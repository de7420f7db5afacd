"""From a record's readings to one temperature for each hour of local standard time, with an account of the gaps."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from evapdb.arrays import HOURS, Bools, Floats, Ints, runs_of
from evapdb.dates import dates_from, dates_in_words
from evapdb.errors import EvapdbError
from evapdb.ids import Basis
from evapdb.physics.weather import across_short_gaps, hourly_temperature_f
from evapdb.readers.weather.clocks import Clocks, standard_times
from evapdb.readers.weather.records import Record
from evapdb.text import in_a_row

#: A gap of up to so many hours is filled with a straight line.
LONGEST_FILLED = 3
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Hours:
    """Each array is by hour, from midnight on the first date."""

    dates: list[date]
    air_f: Floats  #: NaN in a gap
    basis: NDArray[np.object_]
    row: Ints  #: that of the file, or the last one before a gap

    @property
    def by_date(self) -> Floats:
        return self.air_f.reshape(-1, HOURS)

    @property
    def whole_dates(self) -> list[date]:
        return [self.dates[index] for index in np.flatnonzero(np.isfinite(self.by_date).all(axis=1))]


def _refuse_two_values(record: Record, stamps: Sequence[object], values: Floats) -> None:
    """``values`` are by column and reading."""
    first: dict[object, int] = {}
    for index in np.flatnonzero(np.isfinite(values).all(axis=0)).tolist() if record.is_strict else ():
        earlier = first.setdefault(stamps[index], index)
        if earlier != index and (values[:, earlier] != values[:, index]).any():
            rows = f"rows {record.readings[earlier].row} and {record.readings[index].row}"
            clocks = " If the clocks went back, give --time-zone with the zone's name." if not record.is_daily else ""
            raise EvapdbError(
                f"{record.sheet.origin}, {rows}, column {record.headings[0]}: {stamps[index]} has two temperatures. "
                f"Keep one row, or add a column named station.{clocks}"
            )


def _chosen(record: Record, stamps: Sequence[datetime], hour: Ints, values: Floats) -> Ints:
    """For each hour that has any, its best reading: a routine one, nearest the usual minute, and last in the file."""
    minute = np.array([stamp.minute for stamp in stamps])
    is_routine = np.array([reading.is_routine for reading in record.readings])
    known = np.flatnonzero(np.isfinite(values))
    counts = Counter(sorted(minute[known][is_routine[known]].tolist()))
    common = [value for value, count in counts.items() if count >= 0.8 * max(counts.values())] or [0]
    typical = common[0] if record.is_strict else common[-1]  # a table's is on the hour, and an airport's just before
    ranked = known[np.lexsort([-known, np.abs(minute - typical)[known], ~is_routine[known], hour[known]])]
    return ranked[np.unique(hour[ranked], return_index=True)[1]]


def _covered(record: Record, clocks: Clocks, start: datetime, count: int) -> Bools:
    """The hours that the file should have: whole days on its own clock. A typical year has only some of each year's."""
    midnights = sorted({reading.stamp.replace(hour=0, minute=0) for reading in record.readings})
    spans = zip(midnights, midnights, strict=True) if record.is_typical_year else [(midnights[0], midnights[-1])]
    covered = np.zeros(count, dtype=bool)
    for first, last in spans:
        begin, end = ((clocks.standard(moment) - start) // _HOUR for moment in (first, last.replace(hour=23)))
        covered[max(begin, 0) : end + 1] = True
    return covered


def _tell_of_gaps(record: Record, hours: Hours, covered: Bools, has_routine: Bools, flagged: int) -> None:
    origin, read_log = record.sheet.origin, record.sheet.read_log
    missing, is_gap = covered & ~has_routine, covered & np.isnan(hours.air_f)
    is_filled = missing & ~is_gap & (hours.basis == Basis.FILLED)
    counts = {
        "taken from another report in the hour": (missing & ~is_gap & ~is_filled).sum(),
        f"filled in across gaps of up to {LONGEST_FILLED} hours": is_filled.sum(),
        "left empty": is_gap.sum(),
    }
    fates = in_a_row([f"{count:,} {fate}" for fate, count in counts.items() if count])
    of_them = f", {flagged:,} of them because they are flagged" if flagged else ""
    read_log.note(
        f"{origin}: {missing.sum():,} of {covered.sum():,} hours are missing{of_them}{': ' * bool(fates)}{fates}."
    )
    if is_gap.any():
        longest = max(where.stop - where.start for is_one, where in runs_of(is_gap.astype(int)) if is_one)
        dates = [hours.dates[index // HOURS] for index in np.flatnonzero(is_gap)]
        _tell_of_dates_lost(record, dates, f"the longest gap is {longest:,} hours. ")


def _tell_of_dates_lost(record: Record, dates: Sequence[date], opening: str) -> None:
    record.sheet.read_log.note(
        f"{record.sheet.origin}: {opening}A run of {dates_in_words(dates)} needs those hours, or --repair fill-weather."
    )


def of_hourly(record: Record, values: Floats, clocks: Clocks) -> Hours:
    stamps = list(standard_times(record, clocks))
    _refuse_two_values(record, stamps, values[np.newaxis])
    dates = dates_from(min(stamps).date(), max(stamps).date())
    start, count = datetime.combine(dates[0], time()), len(dates) * HOURS
    hour = np.array([(stamp - start) // _HOUR for stamp in stamps])
    best = _chosen(record, stamps, hour, values)

    air_f, basis, row = np.full(count, np.nan), np.full(count, str(Basis.FILLED), dtype=object), np.full(count, -1)
    has_routine, is_flagged = np.zeros((2, count), dtype=bool)
    chosen = [record.readings[index] for index in best]
    air_f[hour[best]], basis[hour[best]] = values[best], [str(choice.basis) for choice in chosen]
    has_routine[hour[best]], row[hour[best]] = (
        [choice.is_routine for choice in chosen],
        [choice.row for choice in chosen],
    )
    is_flagged[hour[[reading.is_flagged and reading.is_routine for reading in record.readings]]] = True
    row = row[np.maximum.accumulate(np.where(row >= 0, np.arange(count), 0))]

    hours = Hours(dates, across_short_gaps(air_f, LONGEST_FILLED), basis, row)
    if others := int(np.isfinite(values).sum()) - len(best):
        record.sheet.read_log.note(
            f"{record.sheet.origin}: one reading is kept for each hour, which leaves out {others:,}."
        )
    flagged = int((is_flagged & ~has_routine).sum())
    _tell_of_gaps(record, hours, _covered(record, clocks, start, count), has_routine, flagged)
    return hours


def of_daily(record: Record, values: Floats) -> Hours:
    """``values`` are the lows and the highs."""
    origin, days = record.sheet.origin, [reading.stamp.date() for reading in record.readings]
    _refuse_two_values(record, days, values)
    if (swapped := values[0] > values[1]).any():
        row = record.readings[swapped.argmax()].row
        raise EvapdbError(f"{origin}, row {row}, column {record.headings[0]}: the low is above the high. Correct them.")
    dates, known = dates_from(min(days), max(days)), np.flatnonzero(np.isfinite(values).all(axis=0))
    place = np.array([(day - dates[0]).days for day in days])[known]
    air_f, rows = np.full((len(dates), HOURS), np.nan), np.zeros(len(dates), dtype=np.int64)
    air_f[place] = hourly_temperature_f(*values[:, known]).round(9)
    rows[place] = [record.readings[index].row for index in known]

    hours = Hours(dates, air_f.ravel(), np.full(air_f.size, str(Basis.SPREAD), dtype=object), rows.repeat(HOURS))
    lacking, flagged = (
        sorted(set(dates) - set(hours.whole_dates)),
        sum(reading.is_flagged for reading in record.readings),
    )
    of_them = f", {flagged:,} of them because they are flagged" if flagged else ""
    record.sheet.read_log.note(
        f"{origin}: the hours are estimates, spread from each day's low and high by an assumed curve. "
        f"{len(lacking):,} of {len(dates):,} days are missing{of_them}."
    )
    if lacking:
        _tell_of_dates_lost(record, lacking, "those days are left empty. ")
    return hours
