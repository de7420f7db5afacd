"""Real dates: which days come before one, their types, and the hours that their weather lacks."""

from datetime import date

import numpy as np
import pytest
from small_county import JULY, YEAR, county, table

from evapdb.calculators import day_types as dates
from evapdb.physics.weather import across_short_gaps, from_nearest_days

GAP = np.nan


def in_july(*days):
    return [date(YEAR, JULY, day) for day in days]


@pytest.mark.parametrize(
    ("known", "before"),
    [(range(1, 12), (6, 7, 8, 9)), ((8, 9), (8, 8, 8, 9)), ((5, 6, 7, 9), (9, 9, 9, 9)), ((), (10, 10, 10, 10))],
)
def test_four_days_load_a_canister_and_the_earliest_stands_for_those_that_are_missing(known, before):
    assert dates.days_before(date(YEAR, JULY, 10), dict.fromkeys(in_july(*known))) == in_july(*before)


def test_the_days_that_some_dates_need():
    assert dates.with_days_before(in_july(20, 6, 7)) == in_july(*range(2, 8), *range(16, 21))


def test_only_a_date_with_every_hour_has_weather():
    hours = [(f"2020-07-0{day}", hour, 10.0 * day + hour) for day in (1, 2) for hour in range(1, 25)]
    weather = table(
        "hourlyWeather", "date hourID temperature", [*hours[:-1], ("2020-07-02", 0, 5), ("2020-07-02", 25, 5)]
    )
    assert {day: each.tolist() for day, each in dates.whole_days.work(weather).items()} == {
        date(YEAR, JULY, 1): list(range(11, 35))
    }
    assert np.isnan(dates.weather_grid(weather, in_july(2, 3))).sum(axis=1).tolist() == [1, 24]


@pytest.mark.parametrize(
    ("day_types", "expected", "counts"),
    [((2, 5), {2: 5, 3: 2, 4: 2, 5: 2, 6: 5}, [3, 2]), ((5,), {2: 5, 6: 5}, [2])],
)
def test_a_holiday_is_a_weekend_day(day_types, expected, counts):
    """July 3, 2020 was a Friday."""
    chosen = [(YEAR, JULY, each) for each in in_july(2, 3, 4, 5, 6)]
    others = [(YEAR, 8, date(YEAR, 8, 3)), (2021, JULY, date(2021, JULY, 7))]
    holidays = {"holiday": table("holiday", "date", [("2020-07-03",)])}
    month = county(tables=holidays, days=day_types, dates=(*chosen, *others)).given(month_id=JULY)
    assert month[dates.day_type_of_date] == {JULY: dict(zip(in_july(*expected), expected.values(), strict=True))}
    assert month[dates.date_counts]["dates"].tolist() == counts


def test_a_line_crosses_a_gap_of_up_to_so_many_hours():
    hours = np.array([GAP, 60, GAP, GAP, 66, GAP, GAP, GAP, 74, 70, GAP])
    np.testing.assert_allclose(across_short_gaps(hours, 2), [GAP, 60, 62, 64, 66, GAP, GAP, GAP, 74, 70, GAP])


def test_an_hour_comes_from_the_nearest_days_within_reach():
    days = np.array([[60, 1], [GAP, 1], [GAP, 1], [66, 1], [GAP, GAP], [GAP, 1], [GAP, 1], [GAP, 1], [GAP, 1], [80, 1]])
    np.testing.assert_allclose(from_nearest_days(days, 2)[:, 0], [60, 62, 64, 66, GAP, 66, GAP, 80, 80, 80])
