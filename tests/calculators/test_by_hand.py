"""The small county, worked out in plain arithmetic from the reports' equations and docs/method.md.

Each test starts from the inputs, or from a step that an earlier test has worked out.
"""

from math import exp

import numpy as np
import pytest
from helpers import same
from small_county import AIR_F, JULY, NEW, OLD, WEEKDAY, county, edited, inputs, july, july_rows, table

from evapdb.calculators import (
    activity,
    cold_soak,
    fleet,
    fuel,
    idling,
    leaks,
    permeation,
    refueling,
    soaks,
    species,
    venting,
)
from evapdb.calculators.output.inventory import emission_rows
from evapdb.calculators.rates import Unit
from evapdb.ids import Mode
from evapdb.physics.fuel import weathering_temperature_f
from evapdb.rows import Rows

HOT, COLD, RUNNING = Mode.HOT_SOAK, Mode.COLD_SOAK, Mode.OPERATING
NINE = 8  # the place of hour 9, in which the one trip is made
#: All cars' miles in hour 9: the year's, in July, on weekdays, on one of them, in that hour.
MILES = 1e7 * 0.1 * 0.8 / (31 / 7) / 5 * 9 / 300
NEW_SHARE = 600 * 1 / (600 * 1 + 400 * 0.5)
HOURS_PER_MILE = 0.25 / 45 + 0.75 / 30
IM = 0.5 * 80 / 100


def per_hour(day, step, mode, cohort=NEW):
    """One cohort's rate in each hour."""
    return day[step].per_hour[mode][cohort, 0].tolist()


def stored(parts, name, column, **key):
    """The sum of a column over the rows of an output table that have this key."""
    rows = (
        Rows(part.columns).with_columns(**{k: v for k, v in part.constants.items() if v is not None})
        for part in parts
        if part.table == f"results.{name}"
    )
    return sum(each.where(**key)[column].sum() for each in rows if column in each)


def test_cohorts_split_by_the_fuel_built_for_and_the_fuel_burned():
    flex = table(
        "sampleVehiclePopulation",
        "fuelTypeID stmyFraction",
        [(1, 0.7), (5, 0.3)],
        sourceTypeID=21,
        modelYearID=2015,
        regClassID=20,
        engTechID=1,
    )
    usage = table(
        "fuelUsageFraction", "sourceBinFuelTypeID fuelSupplyFuelTypeID usageFraction", [(5, 1, 0.9), (5, 5, 0.1)]
    )
    cohorts = county(tables={"sampleVehiclePopulation": flex, "fuelUsageFraction": usage}, vehicles=((21, 1), (21, 5)))[
        fleet.cohort
    ]
    assert cohorts["builtShare"].tolist() == [0.7, 0.3]
    assert cohorts["burnShare"].tolist() == same([0.7 + 0.3 * 0.9, 0.3 * 0.1])


@pytest.mark.parametrize(("given", "share"), [(0.7, 0.7), (0.8 + 1e-9, 0.8 + 1e-9), (0.8 + 1e-12, 0.8)])
def test_avft_replaces_the_share_of_a_fuel_unless_it_differs_only_by_rounding(given, share):
    avft = table("avft", "fuelTypeID fuelEngFraction", [(1, given), (2, 1 - given)], sourceTypeID=21, modelYearID=2000, engTechID=1)  # fmt: skip
    assert county(tables={"avft": avft})[fleet.cohort]["builtShare"][OLD] == share


def test_miles_and_hours():
    day = july()
    assert day[activity.population].tolist() == same([400 * 0.8, 600, 400 * 0.2])
    assert day[activity.miles].in_full()[NEW, :, 0, NINE].tolist() == same(
        [0, 0, 0, MILES * NEW_SHARE * 0.25, MILES * NEW_SHARE * 0.75]
    )
    assert day[activity.operating_hours].in_full()[NEW, 3:, 0, NINE].tolist() == same(
        [MILES * NEW_SHARE * 0.25 / 45, MILES * NEW_SHARE * 0.75 / 30]
    )
    assert day[activity.parked_hours][OLD, 0, NINE] == same(0.8 * (400 - MILES * (1 - NEW_SHARE) * HOURS_PER_MILE))


def test_daily_vmt_is_that_of_one_real_day():
    daily = table("sourceTypeDayVMT", "monthID dayID VMT", [(JULY, WEEKDAY, 30_000)], sourceTypeID=21)
    day = july(tables={"sourceTypeDayVMT": daily, "sourceTypeYearVMT": table("sourceTypeYearVMT")})
    assert day[activity.miles].in_full().sum() == same(30_000)


def test_national_figures_are_allocated_by_their_own_factors():
    factors = {
        "zone": table("zone", "SHPAllocFactor", [(0.02,)]),
        "zoneRoadType": table("zoneRoadType", "roadTypeID SHOAllocFactor", [(4, 0.01), (5, 0.03)]),
    }
    day = july(tables=factors | edited("sourceTypeYear", isNational=1) | edited("sourceTypeYearVMT", isNational=1))
    assert day[activity.population][NEW] == same(600 * (0.25 * 0.01 + 0.75 * 0.03))
    assert day[activity.miles].in_full()[NEW, 4, 0, NINE] == same(MILES * NEW_SHARE * 0.75 * 0.03)
    assert day[activity.parked_hours][NEW, 0, NINE] == same(0.02 * (600 - MILES * NEW_SHARE * HOURS_PER_MILE))


@pytest.mark.parametrize(("side", "hours"), [("program", 23), ("report", 24)])
def test_departure_8_an_hour_with_no_vmt_has_no_parked_hours(side, hours):
    none_at_noon = edited("hourVMTFraction", hourVMTFraction=(inputs()["hourVMTFraction"]["hourID"] != 12) / 23)
    assert np.count_nonzero(july({"D8": side}, none_at_noon)[activity.parked_hours][NEW]) == hours


def test_idling_makes_up_the_total_share():
    at_30_mph, at_60_mph = (0.5 + 0) / 2, 0  # the schedules of 20 and 40 mph idle for half their seconds, and for none
    on_road_4, on_road_5 = (at_30_mph + at_60_mph) / 2, at_30_mph
    idle_hours = MILES * (0.25 / 45 * (0.4 - on_road_4) + 0.75 / 30 * (0.4 - on_road_5)) / (1 - 0.4)
    assert july(idling=True)[idling.idle_share][0, 0, NINE] == same(idle_hours / (1000 - MILES * HOURS_PER_MILE))


def test_a_speed_bin_idles_as_the_two_schedules_nearest_to_it():
    idle_seconds_of_4 = {10: 4, 20: 3, 45: 1, 70: 0}  # by the schedule's mean speed, which is also its ID
    seconds = [
        (speed, second, 0 if second <= idle else 50)
        for speed, idle in idle_seconds_of_4.items()
        for second in (1, 2, 3, 4)
    ]
    schedules = {
        "driveSchedule": table("driveSchedule", "driveScheduleID averageSpeed", [(each, each) for each in idle_seconds_of_4]),
        "driveScheduleAssoc": table("driveScheduleAssoc", "driveScheduleID", zip(idle_seconds_of_4), sourceTypeID=21, roadTypeID=4),
        "driveScheduleSecond": table("driveScheduleSecond", "driveScheduleID second speed", seconds),
    }  # fmt: skip
    at_30_mph, at_60_mph = 0.75 - 0.5 * (30 - 20) / 25, 0.25 - 0.25 * (60 - 45) / 25
    assert july(tables=schedules)[idling.bin_idle]["idle"].tolist() == same([at_30_mph, at_60_mph])


@pytest.mark.parametrize(("side", "closed"), [("report", 1.4 * 0.25), ("program", 1.4)])
def test_equation_2_a_parked_tank_follows_the_air(side, closed):
    tank_f = 70
    for air_f in (70, 69.5, 69, 68.5, 68, 67.5, 67, 66.5):
        tank_f += closed * (air_f - tank_f)
    assert july({"D1": side})[soaks.cold_soak_f][2] == same(tank_f)


def steady_day(settings=None):
    return july(settings).given(ambient_f=np.full(24, 70.0))


@pytest.mark.parametrize(
    ("side", "rise_f"), [("report", (30 + 0.352 * 25) * 1800 / 4300), ("program", (30 - 0.352 * 25) * 0.5 / 1.2)]
)
def test_equations_3_and_4_a_tank_warms_on_a_trip(side, rise_f):
    assert steady_day({"D2": side})[soaks.mean_tank_f][RUNNING][0, 0, NINE] == same(70 + rise_f / 2)


def test_a_soak_is_hot_until_it_is_within_3_degrees():
    above_air_f, hot_minutes = (30 - 0.352 * 25) * 0.5 / 1.2, []
    while above_air_f > 3:
        hot_minutes.append(70 + above_air_f)
        above_air_f *= 1 - 1.4 / 60
    day, in_hour_10 = steady_day(), len(hot_minutes) - 30
    assert day[soaks.mean_tank_f][HOT][0, 0, NINE] == same(sum(hot_minutes[:30]) / 30)
    assert day[soaks.hot_soak_share][0, 0, 7:11].tolist() == same([0, 30 / (240 - 30), in_hour_10 / 240, 0])
    # At noon, three vehicles have been parked since midnight, and the fourth has been cold since hour 10.
    assert day[soaks.initial_hour_share][0, 0, :, 12].tolist() == same([0.75, *[0] * 8, 0.25, *[0] * 14])


def test_days_parked():
    # Three quarters are not driven today, and at least as many stay for a second day.
    stayed = np.cumprod([0.75, 0.75, 0.8, 0.8, 0.9])
    at_end = [stayed[0] * 0.25, stayed[1] * 0.2, stayed[2] * 0.2, stayed[3] * 0.1, stayed[4]]
    shares = july()[soaks.soak_day_share][0, 0]
    assert shares[:, -1].tolist() == same(at_end)
    assert shares[:, 0].tolist() == same([0.25, *at_end[:3], stayed[3]])


def test_a_trip_whose_prior_is_missing_has_no_temperature():
    trips = [(1, 0, None, None, None, None), (1, 1, 0, 9, 480, 490), (1, 2, 1, 11, 600, 610), (1, 4, 3, 13, 720, 730)]
    tables = {
        "sampleVehicleTrip": table(
            "sampleVehicleTrip", "vehID tripID priorTripID hourID keyOnTime keyOffTime", trips, dayID=WEEKDAY
        )
    }
    assert np.flatnonzero(np.isfinite(july(tables=tables)[soaks.mean_tank_f][RUNNING])).tolist() == [8, 10]


def test_fuel_weathers_and_commingles():
    def blend(ethanol, gasoline_psi):
        gasoline_factor = 1 + 0.0024 * ethanol + 0.0002 * ethanol**2 - 7e-7 * ethanol**3
        return gasoline_factor * (100 - ethanol) / 100 * gasoline_psi + 46.321 * ethanol**-0.8422 * ethanol / 100 * 2.3

    gasoline_psi = (9 + (10 - blend(10, 0)) / (blend(10, 1) - blend(10, 0))) / 2
    weathers_f = -1.7474 + 1.029 * 60 + 0.99202 * 30 - 0.0025173 * 60 * 30
    loss = (-2.4908 + (0.026196 + 0.00076898 * gasoline_psi) * weathers_f) / (-0.0860 + 0.070592 * gasoline_psi)
    kept = blend(5, gasoline_psi * (1 - 0.049 * loss)) / blend(5, gasoline_psi)
    assert kept < 0.99
    assert july()[fuel.tank_fuel].records() == [same({"fuelTypeID": 1, "ETOHVolume": 5, "RVP": 9.5 * 1.04 * kept})]


@pytest.mark.parametrize(("low_f", "high_f"), [(20, 39), (70, 70)])
def test_on_a_cold_or_steady_day_fuel_weathers_at_the_mean_temperature(low_f, high_f):
    constants = inputs()["modelConstant"].lookup("constantName", "value")
    assert weathering_temperature_f(low_f, high_f, constants) == (low_f + high_f) / 2


@pytest.mark.parametrize("in_phase_in_area", [0, 0.25])
def test_equation_5_permeation(in_phase_in_area):
    day = july(tables=edited("county", GPAFract=in_phase_in_area))
    ethanol = (1 - in_phase_in_area) * (1 + 2) / 2 + in_phase_in_area * (1.2 + 3) / 2
    for mode, tank_f in day[soaks.mean_tank_f].items():
        warmth = 0.0625 * exp(0.0385 * tank_f[0, 0, NINE])
        assert warmth == same(exp(0.0385 * (tank_f[0, 0, NINE] - 72)), 1e-3)  # the report's form; 0.0625 is rounded
        assert per_hour(day, permeation.permeation_rates, mode, OLD)[NINE] == same(3 * 0.02 * ethanol * warmth)


def test_a_classs_own_response_to_temperature_wins_over_that_of_all_classes():
    terms = table(
        "temperatureAdjustment", "regClassID minModelYearID tempAdjustTermA tempAdjustTermB", [(0, 1950, 1, 2), (20, 2015, 3, 4)],
        polProcessID=111, fuelTypeID=1, maxModelYearID=2060,
    )  # fmt: skip
    found = july(tables={"temperatureAdjustment": terms})[permeation.temperature_response]
    assert found.matrix("tempAdjustTermA", "tempAdjustTermB").T.tolist() == [[1, 2], [3, 4]]


def test_departure_3_parked_cars_permeate_only_while_some_car_is_driven():
    assert np.flatnonzero(per_hour(july(), permeation.permeation_rates, COLD)).tolist() == [NINE]
    assert min(per_hour(july({"D3": "report"}), permeation.permeation_rates, COLD)) > 0


def test_hot_soak_venting_is_its_base_rate_after_im():
    assert per_hour(july(), venting.venting_rates, HOT) == same([0.2 * (1 - IM) + 0.1 * IM] * 24)
    assert per_hour(july(), venting.venting_rates, HOT, OLD) == same([0.6] * 24)


@pytest.mark.parametrize("air_f", [20, 39, 40, 95])
def test_equation_12_running_loss(air_f):
    day = july().given(ambient_f=np.full(24, float(air_f)))
    held_f, towards_12_psi = max(air_f, 40), (day[fuel.tank_fuel]["RVP"][0] - 8) / 4
    warmth = 4.621007e-6 * held_f**3 - 6.856711e-4 * held_f**2 + 0.03011932 * held_f + 0.3731112
    volatility = (0.001 + 0.004 * towards_12_psi) * air_f + 0.8 + 0.4 * towards_12_psi if air_f >= 40 else 1
    assert per_hour(day, venting.venting_rates, RUNNING)[0] == same((0.6 * (1 - IM) + 0.3 * IM) * warmth * volatility)


def vapor_so_far(day, began, altitude=0.0):
    """Equation 6 from the hour in which a soak began, by hour: half E0 and half E10, counting rises up to the peak."""
    tank_f, rvp_psi = day[soaks.cold_soak_f].tolist(), day[fuel.tank_fuel]["RVP"][0]
    terms = {
        (0.00817, 0.2357, 0.0409): 1 - altitude, (0.00518, 0.2649, 0.0461): altitude,
        (0.00875, 0.2056, 0.0430): 1 - altitude, (0.00665, 0.2228, 0.0474): altitude,
    }  # fmt: skip
    so_far, before = [], 0
    for hour in range(24):
        rises = (
            weight * a * exp(b * rvp_psi) * max(0, exp(c * tank_f[hour]) - exp(c * tank_f[began]))
            for (a, b, c), weight in terms.items()
        )
        now = sum(rises) / 2 if began < hour <= tank_f.index(max(tank_f)) else 0
        so_far.append((so_far[-1] if so_far else 0) + max(0, now - before))
        before = now
    return so_far


@pytest.mark.parametrize(("pressure", "altitude"), [(29.069, 0), (24.087, 1), (26.578, 0.5)])
def test_equations_6_and_7_vapor_in_a_day(pressure, altitude):
    day = july(tables=edited("county", barometricPressure=pressure))
    tank = day[cold_soak.tanks].of_cohort[NEW]
    assert day[cold_soak.canisters].generated_in_day[tank] == same(20 * (1 - 0.4) * vapor_so_far(day, 0, altitude)[-1])


def cold_soak_by_hand(day, vented, days_parked=5):
    """Grams in each hour, if ``vented(day parked, grams per gallon so far)`` is the grams vented so far."""
    tank_f, rate = day[soaks.cold_soak_f].tolist(), [0.0] * 24
    peak = tank_f.index(max(tank_f))
    for parked, began in [*((0, hour) for hour in range(24)), *((later, 0) for later in range(1, days_parked))]:
        so_far = [vented(parked, grams) for grams in vapor_so_far(day, began)]
        for hour in range(began + 1, peak + 1):
            share = (
                day[soaks.soak_day_share][0, 0, parked, hour]
                if parked
                else day[soaks.initial_hour_share][0, 0, began, hour]
            )
            if tank_f[hour] > tank_f[hour - 1]:
                rate[hour] += share * max(0, so_far[hour] - so_far[hour - 1])
    rate[peak + 1 : peak + 5] = [rate[peak] * share for share in (0.02, 0.01, 0.004, 0.0005)]
    return np.array(rate)


def canister_by_hand(day, leaking, share=1.0):
    """Equation 8 and the county's two curves. Under departure D4, ``share`` scales the tank, its leaks and the result."""
    space_gal, capacity, mornings = share * 20 * (1 - share * 0.4), share * 30, [0]
    for _ in range(4):
        mornings.append((1 - share * 0.25) * min(mornings[-1] + space_gal * vapor_so_far(day, 0)[-1], capacity))

    def vented(parked, per_gallon):
        generated = space_gal * per_gallon
        return share * ((1 - share * leaking) * max(0, mornings[parked] + generated - 30) + share * leaking * generated)

    return cold_soak_by_hand(day, vented)


def test_equation_8_cold_soak_venting_with_leaks_and_im():
    day = july()
    expected = (1 - IM) * canister_by_hand(day, 0.1) + IM * canister_by_hand(day, 0.04)
    assert expected[15] > 10 * expected[17] > 0  # the canister overflows, and some vents after the peak
    assert per_hour(day, venting.venting_rates, COLD) == same(expected.tolist(), 1e-11)


@pytest.mark.parametrize(("side", "share"), [("program", 0.8), ("report", 1)])
def test_departure_4_scales_a_cohort_by_its_share(side, share):
    day = july({"D4": side})
    assert per_hour(day, venting.venting_rates, COLD, OLD) == same(canister_by_hand(day, 0.1, share).tolist(), 1e-11)


@pytest.mark.parametrize(
    ("text", "sound"), [("TVGdaily - 4", lambda g: g - 4), ("least(TVGdaily, 19 - TVGdaily)", lambda g: min(g, 19 - g))]
)
def test_a_curve_that_is_negative_or_falls_is_floored_after_the_leakers_are_mixed_in(text, sound):
    day = july(tables=edited("cumTVVCoeffs", tvvEquation=text))
    without_im, with_im = (
        cold_soak_by_hand(day, lambda _, per_gal, f=f: max(0, (1 - f) * sound(12 * per_gal) + f * 12 * per_gal))
        for f in (0.1, 0.04)
    )
    expected = (1 - IM) * without_im + IM * with_im
    assert per_hour(day, venting.venting_rates, COLD) == same(expected.tolist(), 1e-11)


def test_departure_5_the_reports_soak_shares_sum_to_1():
    day = july({"D5": "report"})
    at_noon = day[cold_soak.soak_hour_share][0, 0, day[cold_soak.soak_hours].hour == 12]
    assert at_noon.sum() == same(1)


def test_moves2010_vents_by_a_quadratic():
    day = july({"coldSoak": "quadratic"})
    without_im, with_im = (cold_soak_by_hand(day, lambda _, tvg, a1=a1: a1 * tvg + 0.5 * tvg**2, 1) for a1 in (2, 1))
    assert per_hour(day, venting.venting_rates, COLD) == same(((1 - IM) * without_im + IM * with_im).tolist(), 1e-11)


def leak_swap(times, times_im):
    """Tables that scale the leakers of model year 2015."""
    cell = {"regClassID": 20, "modelYearID": 2015, "ageGroupID": 405}
    return {
        "builtInLeakPrevalence": table("leakPrevalence", "leakFraction leakFractionIM", [(0.2, 0.1)], **cell),
        "leakPrevalence": table(
            "leakPrevalence", "leakFraction leakFractionIM", [(0.2 * times, 0.1 * times_im)], **cell
        ),
    }


def fleet_change(*rows, table_name="fleetChange", **covers):
    everything = {
        "firstMonthID": 1,
        "lastMonthID": 12,
        "onlySourceTypeID": 0,
        "beginModelYearID": 1900,
        "endModelYearID": 2100,
    }
    return {table_name: table(table_name, "quantity operator value", rows, **everything | covers)}


@pytest.mark.parametrize(("is_in_rate", "more_hot_soak"), [(0, (0.25, 0.09)), (1, (0.05, 0.05))])
def test_vapor_leaks_move_every_mode_of_venting(is_in_rate, more_hot_soak):
    """The swap takes the leakers from 0.1 and 0.04 to 0.3 and 0.08, and the change adds 0.05."""
    rates = [(150, 0.06, 8.06, is_in_rate), (300, 0.01, 3.01, 0)]
    excess = table(
        "leakerVentingRate", "opModeID soundRate leakerRate isInBaseRate", rates, regClassID=20, modelYearID=2015
    )
    day = july(
        {"runningLoss": "base"}, leak_swap(3, 2) | fleet_change(("leaks", "+=", 0.05)) | {"leakerVentingRate": excess}
    )
    hot, hot_im = more_hot_soak
    assert per_hour(day, venting.venting_rates, HOT)[0] == same((1 - IM) * (0.2 + hot * 8) + IM * (0.1 + hot_im * 8))
    assert per_hour(day, venting.venting_rates, RUNNING)[0] == same((1 - IM) * (0.6 + 0.25 * 3) + IM * (0.3 + 0.09 * 3))
    cold = (1 - IM) * canister_by_hand(day, 0.35) + IM * canister_by_hand(day, 0.13)
    assert per_hour(day, venting.venting_rates, COLD) == same(cold.tolist(), 1e-11)
    assert per_hour(day, venting.venting_rates, HOT, OLD)[0] == same(0.6)  # which has no row of leakerVentingRate


@pytest.mark.parametrize(
    ("times", "without_im", "with_im"), [(0, 0, 0.1 - 0.04 * 2.25), (20, 0.2 + 0.9 * 2.25, 0.1 + 0.76 * 2.25)]
)
def test_leakers_stop_at_all_vehicles_and_a_rate_at_0(times, without_im, with_im):
    excess = table(
        "leakerVentingRate",
        "soundRate leakerRate",
        [(0, 2.25)],
        regClassID=20,
        modelYearID=2015,
        opModeID=150,
        isInBaseRate=0,
    )
    for tables in (leak_swap(times, times), fleet_change(("leaks", "*=", times))):
        day = july(tables=tables | {"leakerVentingRate": excess})
        assert per_hour(day, venting.venting_rates, HOT)[0] == same((1 - IM) * without_im + IM * with_im)


def test_moves2010s_equation_8_weighs_passing_and_failing_vehicles():
    """The county's terms without I/M, 2 and 0.5, are those of a tenth failing. With I/M they are 1 and 0.5."""
    cell, failures = {"modelYearID": 2015, "ageGroupID": 405}, "failureFraction failureFractionIM"
    terms = "tvvTermBPass tvvTermBFail tvvTermCPass tvvTermCFail hotSoakExcess"
    tables = {
        "builtInEvapFailureRate": table("evapFailureRate", failures, [(0.1, 0.05)], **cell),
        "evapFailureRate": table("evapFailureRate", failures, [(0.2, 0.15)], **cell),
        "passFailTerm": table("passFailTerm", terms, [(1, 11, 0.4, 1.4, 3)], **cell),
    }
    day = july({"coldSoak": "quadratic", "runningLoss": "base"}, tables | leak_swap(2, 1))
    without_im = cold_soak_by_hand(day, lambda _, tvg: (0.6 * 1 + 0.4 * 11) * tvg + (0.6 * 0.4 + 0.4 * 1.4) * tvg**2, 1)
    with_im = cold_soak_by_hand(day, lambda _, tvg: (1 + 0.1 * 10) * tvg + (0.5 + 0.1 * 1) * tvg**2, 1)
    assert per_hour(day, venting.venting_rates, COLD) == same(((1 - IM) * without_im + IM * with_im).tolist(), 1e-11)
    assert per_hour(day, venting.venting_rates, HOT)[0] == same((1 - IM) * (0.2 + 0.3 * 3) + IM * (0.1 + 0.1 * 3))
    assert per_hour(day, venting.venting_rates, RUNNING)[0] == same((1 - IM) * 0.6 + IM * 0.3)


@pytest.mark.parametrize(
    ("covers", "old", "new"),
    [
        ({"firstMonthID": JULY, "lastMonthID": JULY, "onlySourceTypeID": 21}, 6, 6),
        ({"beginModelYearID": 2015, "endModelYearID": 2015}, 1, 6),
        ({"endModelYearID": 2014}, 6, 1),
        ({"lastMonthID": 6}, 1, 1),
        ({"firstMonthID": 8}, 1, 1),
        ({"onlySourceTypeID": 31}, 1, 1),
    ],
)
def test_a_change_scales_the_cohorts_that_it_covers(covers, old, new):
    names = ("permeation", "liquid-leaks", "refueling")
    changes = fleet_change(*((name, "*=", factor) for name in names for factor in (2, 3)), **covers)
    plain, changed = july()[emission_rows], july(tables=changes)[emission_rows]
    for process in (11, 13, 18, 19):
        for model_year, factor in ((2000, old), (2015, new)):
            key = {"processID": process, "modelYearID": model_year}
            assert stored(changed, "movesOutput", "emissionQuant", **key) == same(
                factor * stored(plain, "movesOutput", "emissionQuant", **key)
            )


@pytest.mark.parametrize(
    ("name", "step", "modes"),
    [
        ("cold-soak", venting.venting_rates, [COLD]),
        ("hot-soak", venting.venting_rates, [HOT]),
        ("running-loss", venting.venting_rates, [RUNNING]),
        ("liquid-leaks-cold", leaks.leak_rates, [COLD]),
        ("liquid-leaks-hot", leaks.leak_rates, [HOT]),
        ("liquid-leaks-running", leaks.leak_rates, [RUNNING]),
        *(("emissions", step, [COLD, HOT, RUNNING]) for step in (venting.venting_rates, leaks.leak_rates)),
    ],
)
def test_a_change_to_a_mode_scales_it_alone(name, step, modes):
    day = july(tables=fleet_change((name, "*=", 3)))
    for mode in (COLD, HOT, RUNNING):
        assert per_hour(day, step, mode) == same(
            [(3 if mode in modes else 1) * each for each in per_hour(july(), step, mode)]
        )


def test_changes_to_the_parts_of_venting():
    """A leaker's hot soak is 1.5 g/h, and a tenth leak without I/M and 4 % with it. The program's weight is halved."""
    of_leaker = table(
        "leakerVentingRate",
        "soundRate leakerRate",
        [(0, 1.5)],
        opModeID=150,
        regClassID=20,
        modelYearID=2015,
        isInBaseRate=0,
    )
    factors = {"hot-soak-leaker": 2, "hot-soak-sound": 3, "im-effect": 0.5, "back-purge": 5}
    changes = fleet_change(*((name, "*=", factor) for name, factor in factors.items()))
    day = july(tables=changes | {"leakerVentingRate": of_leaker})
    without_im, with_im = 2 * 0.15 + 3 * (0.2 - 0.15), 2 * 0.06 + 3 * (0.1 - 0.06)
    assert per_hour(day, venting.venting_rates, HOT)[0] == same((1 - IM / 2) * without_im + IM / 2 * with_im)
    assert set(day[cold_soak.tanks].distinct["backPurgeFactor"]) == {1}

    def cold(*changes):
        return np.array(per_hour(july(tables=fleet_change(*changes)), venting.venting_rates, COLD))

    of_leaks = cold(("leaks", "*=", 1)) - (1 - 0.1 * (1 - IM) - 0.04 * IM) * cold(("leaks", "*=", 0))
    assert cold(("leak-venting", "*=", 3)).tolist() == same((cold(("leaks", "*=", 1)) + 2 * of_leaks).tolist(), 1e-11)


def test_a_change_to_an_effect_is_a_power_of_it():
    names = ("ethanol-effect", "permeation-response", "running-loss-response")
    plain, day = july(), july(tables=fleet_change(*((name, "*=", 2) for name in names)))
    for step in (permeation.permeation_ethanol_factor, venting.running_loss_factor):
        assert (plain[step] != 1).any()
        np.testing.assert_allclose(day[step], plain[step] ** 2, 1e-12)
    for mode, factor in plain[permeation.permeation_warmth_factor].items():
        np.testing.assert_allclose(day[permeation.permeation_warmth_factor][mode], factor**2, 1e-12)


def test_changes_to_tanks_stage_2_and_travel():
    factors = [(2, 21, JULY), (3, 0, 12), (5, 31, 12), (7, 0, 6)]
    travel = table("travelChange", "value onlySourceTypeID lastMonthID", factors, firstMonthID=1)
    stage_2 = fleet_change(("stage2", "+=", 0.1), table_name="controlChange")
    day = july(tables=fleet_change(("tank-size", "*=", 1.5)) | stage_2 | {"travelChange": travel})
    assert day[cold_soak.tanks].distinct["tankSize"][day[cold_soak.tanks].of_cohort[NEW]] == same(30)
    assert day[refueling.stage_2_cut][:, NEW].tolist() == same([0.4, 0.3])
    assert day[activity.driving].miles[0, :, 0, NINE].sum() == same(6 * MILES)


def test_a_canister_can_be_carried_from_day_to_day():
    like_days = july()
    mornings = cold_soak.morning_loads(like_days[cold_soak.tanks], [like_days[cold_soak.vapor_in_day]] * 4)
    carried = like_days.given(canisters_before=mornings)
    assert per_hour(carried, venting.venting_rates, COLD) == per_hour(like_days, venting.venting_rates, COLD)
    after_cool_days = like_days.given(canisters_before=mornings / 10)
    assert sum(per_hour(after_cool_days, venting.venting_rates, COLD)) < sum(
        per_hour(carried, venting.venting_rates, COLD)
    )


def test_liquid_leaks_mix_the_modes():
    day = july()
    hot, parked = day[soaks.hot_soak_share][0, 0, NINE], 600 - MILES * NEW_SHARE * HOURS_PER_MILE
    key = {"processID": 13, "modelYearID": 2015, "hourID": 9}
    assert 0 < hot < 0.5
    assert stored(day[emission_rows], "movesOutput", "emissionQuant", roadTypeID=1, **key) == same(
        parked * (hot * 0.05 + (1 - hot) * 0.01)
    )
    assert stored(day[emission_rows], "movesOutput", "emissionQuant", roadTypeID=5, **key) == same(
        MILES * NEW_SHARE * 0.75 / 30 * 0.3
    )


def test_mobile6_gross_leakers():
    day = july({"liquidLeaks": "mobile6"})
    diurnal, running = 0.08902 / (1 + 414.613 * exp(-0.3684 * 20)), 0.06 / (1 + 120 * exp(-0.4 * 20))
    assert per_hour(day, leaks.leak_rates, HOT, OLD)[0] == same(
        (1 - (1 - diurnal) * (1 - running)) * (0.25 * 40 + 0.75 * 60)
    )
    assert sum(per_hour(day, leaks.leak_rates, COLD, OLD)) == same(diurnal * (24 * 9 + 100))
    assert per_hour(day, leaks.leak_rates, COLD, OLD)[20] == same(diurnal * 9)  # the tank is cooling
    assert day[leaks.leak_rates].grams_per[Unit.MILE, RUNNING][OLD, 0, 0] == same(running * 18)


@pytest.mark.parametrize(("air_f", "held_f"), [(30, 45), (70, 70), (100, 90)])
def test_refueling_as_the_program_has_it(air_f, held_f):
    day, dispensed_f = july().given(ambient_f=np.full(24, float(air_f))), 20.3 + 0.81 * held_f
    vapor = exp(-1.2798 - 0.0049 * min(0.418 * dispensed_f - 16.6, 20) + 0.0203 * dispensed_f + 0.1315 * 9.5)
    assert day[refueling.displacement_losses].controlled()[:, 0].tolist() == same(
        [0.7 * vapor, 0.7 * (0.1 * vapor + 0.9 * 0.04), 0]
    )
    assert day[refueling.spill_losses].controlled()[:, 0].tolist() == same([0.8 * 0.31, 0.8 * 0.6 * 0.31, 0.31])


def test_equation_13_refueling_as_the_report_has_it():
    day, dispensed_f = july({"D6": "report"}), 20.3 + 0.81 * sum(AIR_F) / 24
    vapor = -5.909 - 0.0949 * (0.418 * dispensed_f - 16.6) + 0.0884 * dispensed_f + 0.485 * 9.5
    assert day[refueling.displacement_losses].controlled()[OLD].tolist() == same([0.7 * vapor * (1 - 0.98 * 0.8)] * 24)
    assert day[refueling.spill_losses].controlled()[OLD, 0] == same(0.8 * 0.31 * (1 - 0.5 * 0.8))


@pytest.mark.parametrize(("air_f", "printed"), [(45, 2.797), (72, 3.863), (90, 4.797)])
def test_equation_13_at_9_psi(air_f, printed):
    day = july({"D6": "report"}, edited("fuelFormulation", RVP=9.0)).given(ambient_f=np.full(24, float(air_f)))
    assert day[refueling.displacement_losses].uncontrolled()[OLD, 0] == pytest.approx(printed, abs=5e-4)


def test_the_reports_refueling_vapor_stops_at_0():
    day = july({"D6": "report"}, edited("fuelFormulation", RVP=1.0)).given(ambient_f=np.full(24, 45.0))
    assert day[refueling.displacement_losses].uncontrolled()[OLD, 0] == 0


def test_gallons_come_from_miles_or_else_from_energy():
    assert july()[refueling.gallons].in_full()[NEW, 4, 0, NINE] == same(MILES * NEW_SHARE * 0.75 / 25 / (1 - 0.2))
    energy = table(
        "energyConsumption",
        "hourID roadTypeID energyKJ",
        [(9, 1, 1e6)],
        monthID=JULY,
        dayID=WEEKDAY,
        sourceTypeID=21,
        regClassID=20,
        fuelTypeID=1,
        modelYearID=2015,
    )
    gallons = july(tables={"energyConsumption": energy})[refueling.gallons].in_full()
    assert gallons.sum() == gallons[NEW, 0, 0, NINE] == same(1e6 / (2829 * (43.488 + 41.696) / 2))


def test_hydrocarbons():
    ratios = july(outputs=((12, 79), (12, 80), (12, 86), (12, 87)))[species.species][12][COLD][:, NEW]
    e0, e10, oxygen = 0.5, 0.5 * (1 - 0.1), 10 * 0.3653  # NMHC per THC from each fuel; and E10's oxygen
    nmog = e0 * 1.1 + e10 * (1.1 + 0.01 * oxygen)
    assert ratios.tolist() == same([e0 + e10, nmog, nmog + 0.5 * 0.1, e0 * 1.05 + e10 * (1.05 + 0.01 * oxygen)])


def test_every_oxygenate_counts_towards_the_oxygen():
    ethers = edited("fuelFormulation", MTBEVolume=1.0, ETBEVolume=2.0, TAMEVolume=4.0, volToWtPercentOxy=0.2)
    assert july(tables=ethers)[fuel.supply].where(fuelFormulationID=2)["oxygen"].tolist() == same([(10 + 7) * 0.2])


def test_benzene_and_a_pollutant_with_a_ratio_to_voc():
    found = july({"ratioVOC": "formulation"}, outputs=((11, 20), (11, 45), (13, 20)))[species.species]
    tog_e0, tog_e10, voc_e10 = 1.1, 1.1 + 0.01 * 3.653, 1.05 + 0.01 * 3.653
    in_vapor = tog_e0 * 0.01 * (1.3758 - 0.080274 * 9) + tog_e10 * 0.005 * (1.3758 - 0.02895 * 3.448 - 0.080274 * 10)
    assert found[11][COLD][:, NEW].tolist() == same([in_vapor / 2, (1.05 * 0.1 + voc_e10 * 0.2) / 2])
    assert found[11][COLD][1, OLD] == same(1.05 * 0.1 / 2)  # E10's ratio is for later model years
    assert found[13][HOT][0, NEW] == same((tog_e0 * 0.01 + tog_e10 * 0.005) / 2 * 0.879 / 0.747)


@pytest.mark.parametrize(("step", "days"), [("day", 1), ("week", 5), ("month", 5 * 31 / 7)])
def test_time_steps_and_units(step, days):
    hourly = stored(july()[emission_rows], "movesOutput", "emissionQuant")
    summed = july(step=step, mass_units="ton", breakdown=())[emission_rows]
    assert stored(summed, "movesOutput", "emissionQuant") == same(hourly * days / 907_185)


def test_rates_are_emissions_over_miles_or_vehicles():
    parts = july_rows(
        county(rates=True, distance_units="km", breakdown=("processID", "fuelTypeID", "roadTypeID"))
    ).parts
    key = {"processID": 13, "fuelTypeID": 1, "hourID": 9}
    old_share = 0.8 * (1 - NEW_SHARE)
    per_hour_driven = (NEW_SHARE * 0.3 + old_share * 0.9) / (NEW_SHARE + old_share)
    assert stored(parts, "ratePerDistance", "ratePerDistance", roadTypeID=5, avgSpeedBinID=13, **key) == same(
        per_hour_driven / 60 / 1.609344
    )
    parked = stored(july()[emission_rows], "movesOutput", "emissionQuant", roadTypeID=1, **key)
    assert stored(parts, "ratePerVehicle", "ratePerVehicle", **key) == same(parked / (600 + 320))
