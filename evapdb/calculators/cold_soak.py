"""Venting in cold soak: generate vapor, pass it through the canister, and weigh the soaks of each length."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, along, between, find, group_ids
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.errors import EvapdbError
from evapdb.physics import vapor, venting
from evapdb.physics.equations import parse_equation
from evapdb.physics.venting import SoakHours
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.3.2; MOVES5, multi-day tank vapor venting calculator"
E0, E10 = 0, 10  #: the values of ethanolLevelID

class_tank = sql_step("venting/class_tank")
cohort_tank = sql_step("venting/cohort_tank")


@step(grain="soak hour", source=SOURCE)
def soak_hours(cold_soak_f: Floats) -> SoakHours:
    return venting.soak_hours(cold_soak_f)


@step(grain="one number", source="EPA-420-R-14-014, section 3.3.1")
def altitude_weight(county: Rows, constants: Constants, settings: Settings) -> float:
    """Where the county lies between low altitude, 0, and high, 1. By its pressure it may lie beyond them."""
    if settings["altitudeFrom"] == "flag":
        return float(county["altitude"][0] == "H")
    low, high = constants["lowAltitudePressure"], constants["highAltitudePressure"]
    return float((county["barometricPressure"][0] - low) / (high - low))


def _vapor_terms(coefficients: Rows, ethanol_level: int, altitude: str) -> vapor.VaporTerms:
    row = coefficients.where(ethanolLevelID=ethanol_level, altitude=altitude)
    return vapor.VaporTerms(row["tvgTermA"][0], row["tvgTermB"][0], row["tvgTermC"][0])


@step(grain="fuel type, initial hour, hour", source=SOURCE)
def vapor_per_gallon(
    tankVaporGenCoeffs: Rows, tank_fuel: Rows, altitude_weight: float, cold_soak_f: Floats, soak_hours: SoakHours
) -> Floats:
    """Grams generated since the soak began, per gallon of vapor space. Fuels beyond E10 count as E10."""

    def between_hours(rvp_psi: float, ethanol_level: int) -> Floats:
        low = _vapor_terms(tankVaporGenCoeffs, ethanol_level, "L")
        high = _vapor_terms(tankVaporGenCoeffs, ethanol_level, "H")
        return vapor.vapor_between_hours_g_per_gal(cold_soak_f, rvp_psi, low, high, altitude_weight=altitude_weight)

    by_fuel = np.empty((len(tank_fuel), HOURS, HOURS))
    for index, (rvp_psi, ethanol) in enumerate(zip(tank_fuel["RVP"], tank_fuel["ETOHVolume"], strict=True)):
        blended = between(between_hours(rvp_psi, E0), between_hours(rvp_psi, E10), min(ethanol, E10) / E10)
        by_fuel[index] = vapor.vapor_so_far_g_per_gal(blended, soak_hours.peak)
    return by_fuel


@step(grain="soak hour, fuel type", source=SOURCE)
def soak_vapor_per_gallon(vapor_per_gallon: Floats, soak_hours: SoakHours) -> Floats:
    return np.einsum("uih->ihu", vapor_per_gallon)[soak_hours.initial_hour, soak_hours.hour]


@dataclass(frozen=True)
class Tanks:
    """The distinct tanks and canisters. Many cohorts share one, and differ only in their leaks."""

    distinct: Rows
    of_cohort: Ints


@step(grain="tank", source=SOURCE, cached=True)
def tanks(cohort_tank: Rows) -> Tanks:
    hardware = cohort_tank.only(
        "fuelTypeID",
        "tankSize",
        "tankFillFraction",
        "averageCanisterCapacity",
        "backPurgeFactor",
        "tvvEquation",
        "leakEquation",
    )
    first, of_cohort = group_ids(*hardware.columns.values())
    return Tanks(hardware.take(first), of_cohort)


@dataclass(frozen=True)
class Canisters:
    """Grams of vapor. ``next_morning`` is the argument ``canisters_before`` of the day that follows."""

    generated: Floats  #: by soak hour and tank: so far today. The stored equations call it TVGdaily
    load: Floats  #: the same, with what the canister held in the morning. They call it Xn
    generated_in_day: Floats  #: by tank
    peak_load: Floats  #: by day parked and tank
    capacity: Floats  #: by tank
    next_morning: Floats  #: by day parked and tank


def _has_canister(_: object, settings: Settings) -> bool:
    return settings["coldSoak"] == "canister"


@step(grain="soak hour, tank", source=SOURCE, when=_has_canister)
def canisters(
    soak_vapor_per_gallon: Floats, soak_hours: SoakHours, tanks: Tanks, tank_fuel: Rows, canisters_before: Floats | None
) -> Canisters:
    tank = tanks.distinct
    per_gallon = soak_vapor_per_gallon.take(find(tank_fuel["fuelTypeID"], tank["fuelTypeID"]), axis=1)
    generated = vapor.tank_vapor_g(per_gallon, tank["tankSize"], tank["tankFillFraction"])
    in_day = generated[soak_hours.peak]  # the first soak hours are those of a soak that began at midnight

    capacity, back_purge = tank["averageCanisterCapacity"], tank["backPurgeFactor"]
    morning = canisters_before
    if morning is None:
        morning = venting.morning_loads_after_like_days_g(in_day, capacity, back_purge)
    return Canisters(
        generated=generated,
        load=morning[soak_hours.day] + generated,
        generated_in_day=in_day,
        peak_load=morning + in_day,
        capacity=capacity,
        next_morning=venting.next_morning_loads_g(morning, in_day, capacity, back_purge),
    )


def _by_stored_equation(column: str, tanks: Tanks, canisters: Canisters) -> Floats:
    """Grams vented so far, by soak hour and tank. A tank with no equation vents nothing."""
    texts = tanks.distinct[column]
    vented = np.zeros_like(canisters.load)
    for text in sorted(set(texts) - {""}):
        users = np.flatnonzero(texts == text)
        load = canisters.load[:, users]
        grams = parse_equation(text)(load, canisters.generated[:, users])
        if not np.isfinite(grams).all():
            raise EvapdbError(
                f"cumTVVCoeffs, column {column}: {text[:80]!r} has no value at Xn = "
                f"{load[~np.isfinite(grams)][0]:g} g. "
                "Guard its roots, logarithms and divisions, for example with greatest(0, ...)."
            )
        vented[:, users] = grams
    return vented


@dataclass(frozen=True)
class Vented:
    """Grams vented so far in a soak."""

    without_im: Floats  #: by soak hour and evaporating cohort
    with_im: Floats  #: by soak hour and cohort under I/M


@step(grain="cohort under I/M", source=SOURCE)
def cohorts_under_im(venting_im_weight: Floats) -> Ints:
    return np.flatnonzero(venting_im_weight)


@step(grain="soak hour, evaporating cohort", source=SOURCE, when=_has_canister)
def vented_past_canister(canisters: Canisters, tanks: Tanks, cohort_tank: Rows, cohorts_under_im: Ints) -> Vented:
    """The mean of sound and leaking vehicles. ``scale`` is 1, or under departure D4 the cohort's share."""
    sound = _by_stored_equation("tvvEquation", tanks, canisters)
    leaking = _by_stored_equation("leakEquation", tanks, canisters)

    def fleet_mean(leak_fraction: Floats, cohorts: Ints) -> Floats:
        tank = tanks.of_cohort[cohorts]
        scale = cohort_tank["scale"][cohorts]
        mean = between(sound.take(tank, axis=1), leaking.take(tank, axis=1), scale * leak_fraction[cohorts])
        return scale * np.maximum(mean, 0)

    return Vented(
        without_im=fleet_mean(cohort_tank["leakFraction"], cohort_tank["cohortID"]),
        with_im=fleet_mean(cohort_tank["leakFractionIM"], cohorts_under_im),
    )


@step(
    grain="soak hour, evaporating cohort",
    source="The MOVES2010 report",
    when=lambda _, settings: settings["coldSoak"] == "quadratic",
)
def vented_by_quadratic(
    soak_vapor_per_gallon: Floats, soak_hours: SoakHours, cohort_tank: Rows, tank_fuel: Rows, cohorts_under_im: Ints
) -> Vented:
    """This knows one day, and no canister."""
    first_day = np.where(along(soak_hours.day == 0, "x->xu"), soak_vapor_per_gallon, 0)
    per_gallon = first_day.take(find(tank_fuel["fuelTypeID"], cohort_tank["fuelTypeID"]), axis=1)
    without_im = venting.quadratic_vented_g(per_gallon, cohort_tank["tvvTermB"], cohort_tank["tvvTermC"])
    with_im = venting.quadratic_vented_g(per_gallon, cohort_tank["tvvTermBIM"], cohort_tank["tvvTermCIM"])
    return Vented(without_im, with_im.take(cohorts_under_im, axis=1))


@step(grain="source type, day type, soak hour", source=SOURCE)
def soak_hour_share(
    soak_hours: SoakHours, initial_hour_share: Floats, soak_day_share: Floats, settings: Settings
) -> Floats:
    """The share of its hour's cold-soaking vehicles that are in each soak hour.

    The first day's shares sum to 1 by themselves. Under departure D5, MOVES adds the later days on top of them. In the
    report's terms, those vehicles are among the ones that have been parked since midnight, and are taken from them.
    """
    on_first_day = initial_hour_share[..., soak_hours.initial_hour, soak_hours.hour]
    on_later_day = soak_day_share[..., soak_hours.day, soak_hours.hour]
    if settings["coldSoak"] == "canister" and settings["D5"] != "program":
        after_first_day = np.einsum("sdnh->sdh", soak_day_share[..., 1:, :])[..., soak_hours.hour]
        counted_twice = np.where(soak_hours.initial_hour == 0, after_first_day, 0)
        on_first_day = np.maximum(on_first_day - counted_twice, 0)
    return np.where(soak_hours.day == 0, on_first_day, on_later_day)


@step(grain="evaporating cohort, day type, hour", source=SOURCE)
def cold_soak_rate(
    vented_past_canister: Vented | None,
    vented_by_quadratic: Vented | None,
    soak_hours: SoakHours,
    soak_hour_share: Floats,
    venting_im_weight: Floats,
    cohorts_under_im: Ints,
    evaporating: Rows,
    constants: Constants,
) -> Floats:
    """Grams per hour of a vehicle in cold soak."""
    vented = vented_past_canister or vented_by_quadratic
    assert vented is not None, "the checks allow no third choice of coldSoak"
    grams = venting.hourly_vented_g(soak_hours, vented.without_im)
    grams_with_im = venting.hourly_vented_g(soak_hours, vented.with_im)
    grams[:, cohorts_under_im] = between(grams[:, cohorts_under_im], grams_with_im, venting_im_weight[cohorts_under_im])

    after_peak = [constants[name] for name in ("afterPeak1", "afterPeak2", "afterPeak3", "afterPeak4")]
    weights = np.einsum("sdx,xh->sxdh", soak_hour_share, venting.hours_of_venting(soak_hours, after_peak))
    _, day_types, _ = soak_hour_share.shape
    rate = np.empty((len(evaporating), day_types, HOURS))
    for source_type, weight in enumerate(weights):
        cohorts = np.flatnonzero(evaporating["sourceTypeIndex"] == source_type)
        rate[cohorts] = np.tensordot(grams.take(cohorts, axis=1), weight, axes=(0, 0))  # xc,xdh->cdh
    return rate
