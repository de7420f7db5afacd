"""Real dates: their day types, and their weather."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

import numpy as np

from evapdb.arrays import HOURS, Floats
from evapdb.calculators.declare import step
from evapdb.calculators.method import Settings
from evapdb.calculators.selection import Selection
from evapdb.dates import ONE_DAY
from evapdb.ids import WEEKDAY, WEEKEND, Process
from evapdb.physics.soak import SOAK_DAYS
from evapdb.rows import Rows

SOURCE = "evapdb's own; docs/dates.md"
#: The days before a date whose vapor can still be in a canister.
DAYS_BEFORE = SOAK_DAYS - 1
#: The tables that only a run of dates reads.
OF_DATES = ("hourlyWeather", "holiday")
_SATURDAY = 5


def is_dated(selection: Selection, _: Settings) -> bool:
    return bool(selection.dates)


def carries_canister(selection: Selection, settings: Settings) -> bool:
    return selection.wants(Process.VENTING) and settings["coldSoak"] == "canister" and settings["carry"] == "on"


def with_days_before(dates: Iterable[date]) -> list[date]:
    return sorted({day - ONE_DAY * back for day in dates for back in range(DAYS_BEFORE + 1)})


def days_before(today: date, weather: Mapping[date, Floats]) -> list[date]:
    """The days whose weather loads today's canisters, latest last. Where it runs out, the earliest is repeated."""
    found, day = [], today
    for _ in range(DAYS_BEFORE):
        day = day - ONE_DAY if day - ONE_DAY in weather else day
        found.append(day)
    return found[::-1]


def weather_grid(hourlyWeather: Rows, dates: Sequence[date]) -> Floats:
    """The temperatures by date and hour, with NaN where there is none."""
    place = {str(day): index for index, day in enumerate(dates)}
    day, hour = np.array([place.get(text, -1) for text in hourlyWeather["date"]], int), hourlyWeather["hourID"] - 1
    inside, grid = (day >= 0) & (hour >= 0) & (hour < HOURS), np.full((len(dates), HOURS), np.nan)
    grid[day[inside], hour[inside]] = hourlyWeather["temperature"][inside]
    return grid


@step(grain="date, hour", source=SOURCE, when=is_dated, cached=True)
def whole_days(hourlyWeather: Rows) -> dict[date, Floats]:
    """The temperatures of each date that has all 24."""
    dates = list(map(date.fromisoformat, sorted(set(hourlyWeather["date"]))))
    days = zip(dates, weather_grid(hourlyWeather, dates), strict=True)
    return {day: hours for day, hours in days if not np.isnan(hours).any()}


@step(grain="month, date", source=SOURCE, when=is_dated)
def day_type_of_date(holiday: Rows, selection: Selection, year_id: int) -> dict[int, dict[date, int]]:
    """By month: the dates that are of a selected day type, each with its type. A holiday is a weekend day."""
    holidays = set(holiday["date"])
    result: dict[int, dict[date, int]] = {month: {} for month in selection.months}
    for year, month, day in selection.dates:
        day_type = WEEKEND if day.weekday() >= _SATURDAY or str(day) in holidays else WEEKDAY
        if year == year_id and month in result and day_type in selection.days:
            result[month][day] = day_type
    return result


@step(grain="dayID", source=SOURCE, when=is_dated)
def date_counts(day_type_of_date: dict[int, dict[date, int]], day_types: tuple[int, ...], month_id: int) -> Rows:
    types = list(day_type_of_date[month_id].values())
    return Rows({"dayID": np.array(day_types), "dates": np.array([types.count(day_type) for day_type in day_types])})
