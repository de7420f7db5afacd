"""The array code against plain loops that follow docs/method.md minute by minute, and against published values."""

from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evapdb.physics import fuel, hot_soak, soak, tank, tank_walk, trips, vapor, venting, weather

DAYS = st.lists(st.integers(20, 110), min_size=24, max_size=24).map(lambda hours: np.array(hours) + 0.137)
#: Vehicle-days, each a list of (minutes parked before, minutes driven).
FLEETS = st.lists(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 150)), max_size=6), min_size=1, max_size=5)


def timed(stops_and_drives):
    clock, day = 0, []
    for stop, drive in stops_and_drives:
        if clock + stop < 1440:
            day.append((clock + stop, clock + stop + drive))
        clock += stop + drive
    return day


def follow_one_day(day, ambient, cold):
    """The pieces, as (hour, start, minutes, mean temperature), and the hot minutes, as (hour, minute, temperature)."""
    pieces, hot, temp = [], [], None
    for index, (on, off) in enumerate(day):
        hour, start, end = on // 60, on, (on // 60 + 1) * 60
        temp = cold[hour] if temp is None else temp
        while True:
            minutes = min(off, end) - start
            after = min(140, temp + (30 - 0.352 * (95 - temp)) / 1.2 * minutes / 60)
            pieces.append((hour, start, minutes, (temp + after) / 2))
            temp = after
            if off <= end:
                break
            hour, start, end = (hour + 1) % 24, end + 1, end + 60
        stop = day[index + 1][0] if index + 1 < len(day) else end + 60 * (23 - hour)
        minute, now = off, temp
        while minute < stop:
            if minute == end:
                hour, minute, end = (hour + 1) % 24, end + 1, end + 60
                continue
            if now <= cold[hour] + 3:
                temp = None
                break
            hot.append((hour, minute, now))
            temp, now, minute = now, now + 1.4 / 60 * (ambient[hour] - now), minute + 1
    return pieces, hot


def weighted_means(cells):
    top, bottom = np.zeros((2, 24))
    for hour, weight, value in cells:
        top[hour] += weight * value
        bottom[hour] += weight
    return np.where(bottom > 0, top / np.maximum(bottom, 1e-300), np.nan), bottom


@settings(max_examples=150)
@given(FLEETS, DAYS)
def test_closed_forms_equal_a_walk_minute_by_minute(fleet, ambient):
    days = [timed(day) for day in fleet]
    cold = tank.cold_soak_tank_f(ambient, 1.4)
    vehicle, on, off = (
        np.array([(at, *trip) for at, day in enumerate(days) for trip in day], dtype=int).reshape(-1, 3).T
    )
    follows = np.append(np.diff(vehicle) == 0, False)[: len(vehicle)]
    stretches = trips.cut_stretches(on // 60, on, off, np.where(follows, np.arange(len(on)) + 1, trips.END))
    one_each = np.arange(len(days))
    behaviour = tank_walk.TankBehaviour(np.full(len(days), 30.0), np.full(len(days), -0.352), 95, 1.2, 140, 1.4, 3)
    driven_tanks, first_trips = np.unique(vehicle, return_index=True)
    walk = tank_walk.plan_walk(stretches, driven_tanks, stretches.first_piece(first_trips), behaviour)
    start_f, end_f, windows = tank_walk.walk_tanks(walk, ambient, cold)
    parking = soak.plan_parking(stretches, vehicle, one_each, np.zeros(len(days), dtype=int), 1)

    slow = [follow_one_day(day, ambient, cold) for day in days]
    running, driven = weighted_means((hour, minutes, temp) for pieces, _ in slow for hour, _, minutes, temp in pieces)
    hot, hot_minutes = weighted_means((hour, 1, temp) for _, minutes in slow for hour, _, temp in minutes)
    began = np.zeros((24, 24))
    for pieces, minutes in slow:
        initial = 0
        for now in range(24):
            mine, warm = (
                [piece for piece in pieces if piece[0] == now],
                [minute for hour, minute, _ in minutes if hour == now],
            )
            if not mine and not warm:
                began[initial, now] += 60
                continue
            start = min((piece[1] for piece in mine), default=1e9)
            before = start % 60 if start < min(warm, default=1e9) else 0
            began[initial, now] += before
            began[now, now] += 60 - before - sum(piece[2] for piece in mine) - len(warm)
            initial = now

    our_running, _ = weighted_means(zip(walk.hour, walk.minutes, (start_f + end_f) / 2, strict=True))
    our_hot, _ = weighted_means(
        zip(stretches.hour[windows.stretch], windows.minutes, windows.degree_minutes / windows.minutes, strict=True)
    )
    np.testing.assert_allclose([our_hot, our_running], [hot, running], rtol=1e-10)
    parked = 60 * len(days) - driven
    np.testing.assert_allclose(
        soak.hot_soak_fraction(parking, windows)[0][parked > 0],
        np.minimum(hot_minutes[parked > 0] / parked[parked > 0], 1),
    )
    cold_minutes = began.sum(axis=0) > 0
    expected = np.maximum(began[:, cold_minutes] / began.sum(axis=0)[cold_minutes], 0)
    np.testing.assert_allclose(
        soak.initial_hour_fraction(parking, windows, hot_minutes[np.newaxis])[0][:, cold_minutes], expected, atol=1e-12
    )


@settings(max_examples=60)
@given(DAYS, st.floats(0, 200), st.floats(1, 30))
def test_the_canister_equals_a_loop_over_days_and_hours(cold, capacity, headspace):
    terms = vapor.VaporTerms(0.00817, 0.2357, 0.0409)
    peak = cold.tolist().index(max(cold))

    def vented(load):
        return load**2 / (load + 50)

    def live(initial, hour):
        return hour <= peak and (initial < hour or initial == hour == 0)

    value = [
        [
            0.00817 * np.exp(0.2357 * 9) * max(0, np.exp(0.0409 * cold[h]) - np.exp(0.0409 * cold[i])) * live(i, h)
            for h in range(24)
        ]
        for i in range(24)
    ]
    total = headspace * np.cumsum(
        [[max(0, row[h] - (row[h - 1] if h else 0)) for h in range(24)] for row in value], axis=1
    )
    loads = {(0, i): total[i] for i in range(24)}
    for day in range(1, 5):
        loads[day, 0] = 0.762 * np.minimum(loads[day - 1, 0] + total[0, -1] - total[0], capacity) + total[0]
    expected = {
        (day, i, h): max(0, vented(load[h]) - vented(load[h - 1]) * live(i, (h - 1) % 24)) * (cold[h] > cold[h - 1])
        for (day, i), load in loads.items()
        for h in range(24)
        if live(i, h)
    }

    soaks = venting.soak_hours(cold)
    between_hours = vapor.vapor_at_altitude_g_per_gal(cold[:, None], cold, 9, terms, terms, altitude_weight=0)
    generated = headspace * vapor.vapor_so_far_g_per_gal(between_hours, soaks.peak)
    mornings = venting.morning_loads_after_g([generated[:1, -1]] * 4, np.array([capacity]), np.array([0.238]))
    load = mornings[soaks.day, 0] + generated[soaks.initial_hour, soaks.hour]
    keys = zip(soaks.day, soaks.initial_hour, soaks.hour, strict=True)
    ours = dict(
        zip(keys, venting.hourly_vented_g(soaks, vented(load)) * np.isin(soaks.hour, soaks.warming), strict=True)
    )
    assert dict.fromkeys(expected, 0) | ours == pytest.approx(expected, abs=1e-9)


def test_soak_days_start_from_those_not_driven():
    not_yet = np.linspace(0.9, 0.2, 24)
    days = soak.soak_day_fraction(not_yet, np.array([0.5, 0.4, 0.8, 0.9]))
    assert days[:, -1] == pytest.approx([0.1, 0.05, 0.01, 0.004, 0.036])
    assert days[:, 0] == pytest.approx([0.7, 0.1, 0.05, 0.01, 0.04])


@pytest.mark.parametrize(
    ("shares", "step"), [([0.7], 6), ([0.9], 8), ([0.55, 0.15], 7), ([0.5], 5), ([1.0], 10), ([0.0], 0)]
)
def test_commingling_steps_in_single_precision(shares, step):
    assert fuel.commingling_factor(np.array(shares), np.arange(11) / 10, np.arange(11.0)) == step


def test_a_steady_day_leaves_the_tank_at_ambient():
    assert tank.cold_soak_tank_f(np.full(24, 70.0), 1.4).tolist() == [70] * 24


def test_the_daily_curve_reaches_its_low_and_high():
    day = weather.hourly_temperature_f(np.array([60.0]), np.array([90.0]))[0]
    assert (day.argmin() + 1, day.min(), day.argmax() + 1, day.max()) == (6, 60, 16, 90)
    assert weather.altitude_ft(weather.pressure_inhg(np.array([5280.0]))) == pytest.approx([5280])


def test_equations_9_to_11_put_a_hot_soak_on_one_footing():
    def vapor_g(rvp, a, b, c):
        return a * exp(b * rvp) * (exp(c * 65) - exp(c * 60))

    sea_level, denver = vapor.VaporTerms(0.00875, 0.2056, 0.0430), vapor.VaporTerms(0.00665, 0.2228, 0.0474)
    halfway = hot_soak.vapor_at_altitude(8, 5130 / 2, sea_level, denver)
    assert halfway == pytest.approx((vapor_g(8, *sea_level) + vapor_g(8, *denver)) / 2)
    assert vapor_g(hot_soak.sea_level_rvp_psi(halfway, sea_level), *sea_level) == pytest.approx(halfway)
    assert hot_soak.on_base_fuel(2.0, 10, sea_level) == pytest.approx(2 / exp(0.2056))
