"""Turning a sheet of weather into ``hourlyWeather``, or into its months' mean days in ``zoneMonthHour``."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evapdb.arrays import HOURS, Floats
from evapdb.dates import dates_in_words
from evapdb.errors import EvapdbError
from evapdb.readers.converting import Context, NotAnInput, derived
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet
from evapdb.readers.weather import plain, positional, stations
from evapdb.readers.weather.clocks import Clocks, clocks_of
from evapdb.readers.weather.hours import Hours, of_daily, of_hourly
from evapdb.readers.weather.records import Record
from evapdb.readers.weather.temperatures import FLAG, temperatures_f
from evapdb.sqltext import execute

VOCABULARY = plain.VOCABULARY | stations.VOCABULARY
_TABLES = (None, "hourlyWeather", "zoneMonthHour")
#: An assumption, which only sets off a warning: the mean day of a week or more is warmest in one of these hours.
_AFTERNOON_HOUR_IDS, _WEEK = range(11, 19), 7
#: A month's mean is remarked on if it is this far from the county's usual. A wrong unit moves it further.
_FAR_F = 30
_MIN_RANGE_F = 3  # of a mean day that has a clear peak


def station_records(sheet: Sheet, context: Context) -> list[Record] | None:
    """The record in a file of one of the known formats."""
    for read in (*positional.FORMATS, *stations.FORMATS) if sheet.table in _TABLES else ():
        if record := read(replace(sheet, data_above_header=None), context):  # which is part of the format
            sheet.read_log.passed_over.pop("above the header", None)
            return [record]
    return None


def plain_records(sheet: Sheet, context: Context) -> list[Record] | None:
    return plain.plain_records(sheet, context) if sheet.table in _TABLES else None


def _doubt_clock(record: Record, hours: Hours) -> None:
    days = hours.by_date[np.isfinite(hours.by_date).all(axis=1)]
    if len(days) < _WEEK or np.ptp(mean_f := days.mean(axis=0)) < _MIN_RANGE_F:
        return
    if mean_f.argmax() + 1 not in _AFTERNOON_HOUR_IDS:
        record.sheet.read_log.warn(
            f"{record.sheet.origin}: its mean day is warmest at {mean_f.argmax()}:00 local standard time, and not in "
            "the afternoon. If its times are on another clock, such as UTC, load it again with that --time-zone."
        )


def _months(hours: Hours) -> Iterator[tuple[int, Floats, int]]:
    """Each month of the year that has a whole date: its mean day over all the years, and its count of whole dates."""
    months, whole = np.array([day.month for day in hours.dates]), [day.month for day in hours.whole_dates]
    for month in sorted(set(whole)):
        yield month, np.nanmean(hours.by_date[months == month], axis=0), whole.count(month)


def _doubt_unit(record: Record, hours: Hours, context: Context, county: int) -> None:
    query = "SELECT monthID, temperature FROM estimate.climate WHERE countyID = ?"
    typical = dict(execute(context.con, query, county).fetchall())
    for month, day_f, count in _months(hours):
        if count >= _WEEK and month in typical and abs(day_f.mean() - typical[month]) > _FAR_F:
            record.sheet.read_log.warn(
                f"{record.sheet.origin}: {calendar.month_name[month]} averages {day_f.mean():.0f} °F, and in county "
                f"{county} it is usually about {typical[month]:.0f}. If the unit is wrong, load it again with {FLAG}."
            )
            return


def hours_of(record: Record, context: Context, counties: Sequence[int | None]) -> Iterator[Hours]:
    """For each county, since they may be in different zones."""
    origin, read_log = record.sheet.origin, record.sheet.read_log
    read_log.note(f"{origin} is read as {record.format}.")
    if not record.readings or not np.isfinite(values := temperatures_f(record, context)).all(axis=0).any():
        raise NotAnInput(f"{origin} is read as {record.format}, and has no temperatures.")
    made: dict[Clocks, Hours] = {}
    for county in counties:
        if (clocks := clocks_of(record, context, county)) not in made:
            hours = made[clocks] = of_daily(record, values) if record.is_daily else of_hourly(record, values[0], clocks)
            read_log.note(f"{origin}: the whole dates are {dates_in_words(hours.whole_dates) or 'none'}.")
            _doubt_clock(record, hours)
            if county:
                _doubt_unit(record, hours, context, county)
        yield made[clocks]
    if record.is_typical_year:
        read_log.note(
            f"{origin} is a typical year, whose months are from different years. Run its dates with a --year."
        )


def _by_hour(hours: Hours) -> Iterator[Line]:
    air_f, rows = hours.air_f.tolist(), hours.row.tolist()
    for index in np.flatnonzero(np.isfinite(hours.air_f)).tolist():
        yield (
            rows[index],
            [str(hours.dates[index // HOURS]), str(index % HOURS + 1), repr(air_f[index]), hours.basis[index]],
        )


def _by_month(record: Record, hours: Hours) -> Iterator[Line]:
    origin, read_log = record.sheet.origin, record.sheet.read_log
    if not hours.whole_dates:
        raise EvapdbError(f"{origin} has no whole date, so it gives no month a mean day. Give it more hours.")
    read_log.note(
        f"{origin}: each month's hours are averaged over all its dates. A month with no whole date is left out."
    )
    for month, day_f, count in _months(hours):
        if count < 2 * _WEEK:
            read_log.warn(f"{origin}: the mean day of {calendar.month_name[month]} rests on only {count} whole dates.")
        row = int(hours.row[HOURS * hours.dates.index(next(day for day in hours.whole_dates if day.month == month))])
        yield from (
            (row, [str(month), str(hour), repr(temperature_f)]) for hour, temperature_f in enumerate(day_f.tolist(), 1)
        )


def as_table(records: Sequence[Record], context: Context) -> list[Sheet]:
    """The rows of some records of one sheet, for the counties that they name or else those of the load."""
    if not records:
        return []
    sheet, rows = records[0].sheet, []
    is_mean = sheet.table == "zoneMonthHour"
    for record in records:
        codes = [record.county] if record.county else list(map(str, context.counties)) or [str(sheet.county or "")]
        counties = [int(code) if code.isdecimal() and int(code) else None for code in codes]
        for code, hours in zip(codes, list(hours_of(record, context, counties)), strict=True):
            rows += [
                (row, [*cells, *([code] if code else [])])
                for row, cells in (_by_month(record, hours) if is_mean else _by_hour(hours))
            ]
    header = ["monthID", "hourID", "temperature"] if is_mean else ["date", "hourID", "temperature", "basis"]
    table = derived(
        sheet, sheet.table or "hourlyWeather", header + (["FIPS"] if len(rows[0][1]) > len(header) else []), rows
    )
    return [replace(table, is_weather_record=True)]
