"""Venting in cold soak: generate vapor, pass it through the canister, and weigh the soaks of each length."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, along, between, find, floored, group_ids, runs_of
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


@step(grain="altitude, ethanol level", source=SOURCE, cached=True)
def vapor_terms(tankVaporGenCoeffs: Rows) -> dict[str, vapor.VaporTerms]:
    """By altitude. Each term is an array by ethanol level, E0 and then E10, lined up with the vapor's other axes."""

    def at_altitude(rows: Rows) -> vapor.VaporTerms:
        terms = (rows.at(name, np.nan, ethanolLevelID=(E0, E10)) for name in ("tvgTermA", "tvgTermB", "tvgTermC"))
        return vapor.VaporTerms(*(along(term, "e->euih") for term in terms))

    return {altitude: at_altitude(tankVaporGenCoeffs.where(altitude=altitude)) for altitude in "LH"}


@step(grain="fuel type, initial hour, hour", source=SOURCE)
def vapor_per_gallon(
    vapor_terms: dict[str, vapor.VaporTerms],
    tank_fuel: Rows,
    altitude_weight: float,
    cold_soak_f: Floats,
    soak_hours: SoakHours,
) -> Floats:
    """Grams generated since the soak began, per gallon of vapor space. Fuels beyond E10 count as E10."""
    as_e0, as_e10 = vapor.vapor_between_hours_g_per_gal(
        cold_soak_f,
        along(tank_fuel["RVP"], "u->uih"),
        vapor_terms["L"],
        vapor_terms["H"],
        altitude_weight=altitude_weight,
    )
    blended = between(as_e0, as_e10, along(np.minimum(tank_fuel["ETOHVolume"], E10) / E10, "u->uih"))
    return vapor.vapor_so_far_g_per_gal(blended, soak_hours.peak)


@step(grain="fuel type, soak hour", source=SOURCE)
def soak_vapor_per_gallon(vapor_per_gallon: Floats, soak_hours: SoakHours) -> Floats:
    return vapor_per_gallon[:, soak_hours.initial_hour, soak_hours.hour]


@dataclass(frozen=True)
class Tanks:
    """The distinct tanks and canisters. Many cohorts share one, and differ only in their leaks."""

    distinct: Rows
    of_cohort: Ints
    users: dict[str, dict[str, Ints]]  #: by a column of equations and one of its texts: the tanks that have it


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
    distinct = hardware.take(first)
    users = {
        column: {text: np.flatnonzero(distinct[column] == text) for text in sorted(set(distinct[column]) - {""})}
        for column in ("tvvEquation", "leakEquation")
    }
    return Tanks(distinct, of_cohort, users)


@dataclass(frozen=True)
class Canisters:
    """Grams of vapor. ``next_morning`` is the argument ``canisters_before`` of the day that follows."""

    generated: Floats  #: by tank and soak hour: so far today. The stored equations call it TVGdaily
    load: Floats  #: the same, with what the canister held in the morning. They call it Xn
    generated_in_day: Floats  #: by tank
    peak_load: Floats  #: by day parked and tank
    capacity: Floats  #: by tank
    next_morning: Floats  #: by day parked and tank


def _has_canister(_: object, settings: Settings) -> bool:
    return settings["coldSoak"] == "canister"


@step(grain="tank, soak hour", source=SOURCE, when=_has_canister)
def canisters(
    vapor_per_gallon: Floats,
    soak_vapor_per_gallon: Floats,
    soak_hours: SoakHours,
    tanks: Tanks,
    tank_fuel: Rows,
    canisters_before: Floats | None,
) -> Canisters:
    tank = tanks.distinct
    fuel, size, fill = find(tank_fuel["fuelTypeID"], tank["fuelTypeID"]), tank["tankSize"], tank["tankFillFraction"]
    generated = vapor.tank_vapor_g(soak_vapor_per_gallon[fuel], along(size, "v->vx"), along(fill, "v->vx"))
    in_day = vapor.tank_vapor_g(vapor_per_gallon[fuel, 0, soak_hours.peak], size, fill)  # from midnight to the peak

    capacity, back_purge = tank["averageCanisterCapacity"], tank["backPurgeFactor"]
    morning = canisters_before
    if morning is None:
        morning = venting.morning_loads_after_like_days_g(in_day, capacity, back_purge)
    return Canisters(
        generated=generated,
        load=along(morning, "nv->vn").repeat(np.bincount(soak_hours.day, minlength=len(morning)), axis=1) + generated,
        generated_in_day=in_day,
        peak_load=morning + in_day,
        capacity=capacity,
        next_morning=venting.next_morning_loads_g(morning, in_day, capacity, back_purge),
    )


def _by_stored_equation(column: str, tanks: Tanks, canisters: Canisters) -> Floats:
    """Grams vented so far, by tank and soak hour. A tank with no equation vents nothing."""
    vented = np.zeros(canisters.load.shape)
    for text, users in tanks.users[column].items():
        load = canisters.load[users]
        grams = parse_equation(text)(load, canisters.generated[users])
        if not np.isfinite(grams).all():
            raise EvapdbError(
                f"cumTVVCoeffs, column {column}: {text[:80]!r} has no value at Xn = "
                f"{load[~np.isfinite(grams)][0]:g} g. "
                "Guard its roots, logarithms and divisions, for example with greatest(0, ...)."
            )
        vented[users] = grams
    return vented


@dataclass(frozen=True)
class Vented:
    """Grams vented so far in a soak."""

    without_im: Floats  #: by evaporating cohort and soak hour
    with_im: Floats  #: by cohort under I/M and soak hour
    scale: Floats  #: by evaporating cohort: what both are still to be multiplied by


@step(grain="cohort under I/M", source=SOURCE)
def cohorts_under_im(venting_im_weight: Floats) -> Ints:
    return np.flatnonzero(venting_im_weight)


@step(grain="evaporating cohort, soak hour", source=SOURCE, when=_has_canister)
def vented_past_canister(canisters: Canisters, tanks: Tanks, cohort_tank: Rows, cohorts_under_im: Ints) -> Vented:
    """The mean of sound and leaking vehicles. ``scale`` is 1, or under departure D4 the cohort's share."""
    sound = _by_stored_equation("tvvEquation", tanks, canisters)
    added_by_leak = _by_stored_equation("leakEquation", tanks, canisters) - sound

    def fleet_mean(leak_fraction: Floats, cohorts: Ints) -> Floats:
        tank = tanks.of_cohort[cohorts]
        grams = added_by_leak[tank]
        grams *= along((cohort_tank["scale"] * leak_fraction)[cohorts], "c->cx")
        grams += sound[tank]
        return floored(grams, in_place=True)

    return Vented(
        without_im=fleet_mean(cohort_tank["leakFraction"], cohort_tank["cohortID"]),
        with_im=fleet_mean(cohort_tank["leakFractionIM"], cohorts_under_im),
        scale=cohort_tank["scale"],
    )


@step(
    grain="evaporating cohort, soak hour",
    source="The MOVES2010 report",
    when=lambda _, settings: settings["coldSoak"] == "quadratic",
)
def vented_by_quadratic(
    soak_vapor_per_gallon: Floats, soak_hours: SoakHours, cohort_tank: Rows, tank_fuel: Rows, cohorts_under_im: Ints
) -> Vented:
    """This knows one day, and no canister."""
    first_day = np.where(soak_hours.day == 0, soak_vapor_per_gallon, 0)
    per_gallon = first_day[find(tank_fuel["fuelTypeID"], cohort_tank["fuelTypeID"])]

    def vented(*columns: str) -> Floats:
        return venting.quadratic_vented_g(per_gallon, *along(cohort_tank.matrix(*columns), "tc->tcx"))

    with_im = vented("tvvTermBIM", "tvvTermCIM")[cohorts_under_im]
    return Vented(vented("tvvTermB", "tvvTermC"), with_im, scale=np.ones(len(cohort_tank)))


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
    im_weight = along(venting_im_weight[cohorts_under_im], "c->cx")
    grams[cohorts_under_im] = between(grams[cohorts_under_im], grams_with_im, im_weight)

    after_peak = [constants[name] for name in ("afterPeak1", "afterPeak2", "afterPeak3", "afterPeak4")]
    escapes = venting.hours_of_venting(soak_hours, after_peak)
    weights = along(soak_hour_share, "sdx->sdhx") * along(escapes, "xh->sdhx")
    _, day_types, _ = soak_hour_share.shape
    rate = np.empty((len(evaporating), day_types * HOURS))
    for source_type, cohorts in runs_of(evaporating["sourceTypeIndex"]):
        rate[cohorts] = grams[cohorts] @ weights[source_type].reshape(day_types * HOURS, -1).T  # cx,dhx->cdh
    return rate.reshape(-1, day_types, HOURS) * along(vented.scale, "c->cdh")
