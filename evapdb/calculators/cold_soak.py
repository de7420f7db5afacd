"""Venting in cold soak: generate vapor, pass it through the canister, and weigh the soaks of each length."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, along, between, find, floored, group_ids, runs_of
from evapdb.calculators.changes import changed, factor_of
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.calculators.vapor_leaks import Leakers
from evapdb.errors import EvapdbError
from evapdb.physics import vapor, venting
from evapdb.physics.equations import parse_equation
from evapdb.physics.soak import SOAK_DAYS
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


def warming_vapor(
    start_f: Floats, end_f: Floats, terms: dict[str, vapor.VaporTerms], tank_fuel: Rows, altitude_weight: float
) -> Floats:
    """Grams per gallon of vapor space, by fuel type and the temperatures' two axes. Fuels beyond E10 count as E10."""
    as_e0, as_e10 = vapor.vapor_at_altitude_g_per_gal(
        start_f, end_f, along(tank_fuel["RVP"], "u->uih"), terms["L"], terms["H"], altitude_weight=altitude_weight
    )
    return between(as_e0, as_e10, along(np.minimum(tank_fuel["ETOHVolume"], E10) / E10, "u->uih"))


@step(grain="fuel type, initial hour, hour", source=SOURCE)
def vapor_per_gallon(
    vapor_terms: dict[str, vapor.VaporTerms],
    tank_fuel: Rows,
    altitude_weight: float,
    cold_soak_f: Floats,
    soak_hours: SoakHours,
) -> Floats:
    """Grams generated since the soak began, per gallon of vapor space."""
    start_f, end_f = along(cold_soak_f, "i->ih"), along(cold_soak_f, "h->ih")
    between_hours = warming_vapor(start_f, end_f, vapor_terms, tank_fuel, altitude_weight)
    return vapor.vapor_so_far_g_per_gal(between_hours, soak_hours.peak)


@step(grain="fuel type, soak hour", source=SOURCE)
def soak_vapor_per_gallon(vapor_per_gallon: Floats, soak_hours: SoakHours) -> Floats:
    return vapor_per_gallon[:, soak_hours.initial_hour, soak_hours.hour]


@dataclass(frozen=True)
class Tanks:
    """Each source type's distinct tanks and canisters. Many cohorts share one, and differ only in their leaks."""

    distinct: Rows
    of_cohort: Ints
    users: dict[str, dict[str, Bools]]  #: by a column of equations and one of its texts: which tanks have it


@step(grain="tank", source=SOURCE, cached=True)
def stored_tanks(cohort_tank: Rows, evaporating: Rows) -> Tanks:
    hardware = cohort_tank.with_columns(sourceTypeIndex=evaporating["sourceTypeIndex"]).only(
        "sourceTypeIndex",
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
        column: {text: distinct[column] == text for text in sorted(set(distinct[column]) - {""})}
        for column in ("tvvEquation", "leakEquation")
    }
    return Tanks(distinct, of_cohort, users)


@step(grain="changeID", source=SOURCE)
def tank_changes(fleet_changes: Rows) -> Rows:
    """These alone, so that other changes share the work that is done on the tanks."""
    return fleet_changes.where(quantity=("tank-size", "back-purge")).without("changeID")


@step(grain="tank", source=SOURCE, cached=True)
def tanks(stored_tanks: Tanks, tank_changes: Rows, cohort_tank: Rows, evaporating: Rows) -> Tanks:
    """A change to some model years can part cohorts that shared a tank."""
    if not len(tank_changes):
        return stored_tanks
    size = changed(cohort_tank["tankSize"], tank_changes, evaporating, "tank-size")
    purge = changed(cohort_tank["backPurgeFactor"], tank_changes, evaporating, "back-purge", most=1)
    first, of_cohort = group_ids(stored_tanks.of_cohort, size, purge)
    before = stored_tanks.of_cohort[first]
    users = {
        column: {text: has_it[before] for text, has_it in by_text.items()}
        for column, by_text in stored_tanks.users.items()
    }
    distinct = stored_tanks.distinct.take(before).with_columns(tankSize=size[first], backPurgeFactor=purge[first])
    return Tanks(distinct, of_cohort, users)


@dataclass(frozen=True)
class Canisters:
    """Grams of vapor."""

    generated: Floats  #: by tank and soak hour: so far today. The stored equations call it TVGdaily
    load: Floats  #: the same, with what the canister held in the morning. They call it Xn
    generated_in_day: Floats  #: by tank
    peak_load: Floats  #: by day parked and tank
    capacity: Floats  #: by tank


def _has_canister(_: object, settings: Settings) -> bool:
    return settings["coldSoak"] == "canister"


@step(grain="tank", source=SOURCE, when=_has_canister)
def vapor_in_day(vapor_per_gallon: Floats, soak_hours: SoakHours, tanks: Tanks, tank_fuel: Rows) -> Floats:
    """Grams generated from midnight to the peak."""
    tank = tanks.distinct
    per_gallon = vapor_per_gallon[find(tank_fuel["fuelTypeID"], tank["fuelTypeID"]), 0, soak_hours.peak]
    return vapor.tank_vapor_g(per_gallon, tank["tankSize"], tank["tankFillFraction"])


def morning_loads(tanks: Tanks, days_before: Sequence[Floats]) -> Floats:
    """The argument ``canisters_before``, from the ``vapor_in_day`` of each of the days before."""
    tank = tanks.distinct
    return venting.morning_loads_after_g(days_before, tank["averageCanisterCapacity"], tank["backPurgeFactor"])


@step(grain="tank, soak hour", source=SOURCE, when=_has_canister)
def canisters(
    vapor_in_day: Floats,
    soak_vapor_per_gallon: Floats,
    soak_hours: SoakHours,
    tanks: Tanks,
    tank_fuel: Rows,
    canisters_before: Floats | None,
) -> Canisters:
    tank = tanks.distinct
    fuel, size, fill = find(tank_fuel["fuelTypeID"], tank["fuelTypeID"]), tank["tankSize"], tank["tankFillFraction"]
    generated = vapor.tank_vapor_g(soak_vapor_per_gallon[fuel], along(size, "v->vx"), along(fill, "v->vx"))
    morning = canisters_before
    if morning is None:
        morning = morning_loads(tanks, [vapor_in_day] * (SOAK_DAYS - 1))
    return Canisters(
        generated=generated,
        load=along(morning, "nv->vn").repeat(np.bincount(soak_hours.day, minlength=len(morning)), axis=1) + generated,
        generated_in_day=vapor_in_day,
        peak_load=morning + vapor_in_day,
        capacity=tank["averageCanisterCapacity"],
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
    """Grams vented within each soak hour. A cohort's are a mix of a pair of curves, which it may share with others."""

    first: Floats  #: by pair and soak hour
    second: Floats
    source_type: Ints  #: by pair
    pair: Ints  #: by evaporating cohort, as are the rest
    weight_of_first: Floats
    weight_of_second: Floats


def _by_cohort(
    without_im_g: Floats, with_im_g: Floats, scale: Floats, soak_hours: SoakHours, im_weight: Floats, evaporating: Rows
) -> Vented:
    """From each cohort's own grams so far."""
    without_im, with_im = (venting.hourly_vented_g(soak_hours, grams) for grams in (without_im_g, with_im_g))
    weights = scale * (1 - im_weight), scale * im_weight
    return Vented(without_im, with_im, evaporating["sourceTypeIndex"], evaporating["cohortID"], *weights)


@step(grain="evaporating cohort, soak hour", source=SOURCE, when=_has_canister)
def vented_past_canister(
    canisters: Canisters,
    tanks: Tanks,
    cohort_tank: Rows,
    leakers: Leakers,
    soak_hours: SoakHours,
    venting_im_weight: Floats,
    fleet_changes: Rows,
    evaporating: Rows,
) -> Vented:
    """The mean of sound and leaking vehicles. ``scale`` is 1, or under departure D4 the cohort's share.

    The mean is not let fall below 0, or from one hour to the next. Usually no tank's own curves do either, and then the
    mean can wait until the soak hours have been summed.
    """
    sound = _by_stored_equation("tvvEquation", tanks, canisters)
    leaking = _by_stored_equation("leakEquation", tanks, canisters)
    scale, tank = cohort_tank["scale"], tanks.of_cohort
    shares, of_leak = scale * leakers.in_cold_soak, factor_of(fleet_changes, evaporating, "leak-venting")

    added = [venting.added_in_hour_g(soak_hours, amounts) for amounts in (sound, leaking)]
    if all(term.min(initial=0) >= 0 for term in (*added, shares, 1 - shares)):
        after_im = between(shares[0], shares[1], venting_im_weight)
        weights = scale * (1 - after_im), scale * after_im * of_leak
        return Vented(added[0], added[1], tanks.distinct["sourceTypeIndex"], tank, *weights)
    sound, leaking = sound[tank], leaking[tank] * along(of_leak, "c->cx")
    without_im, with_im = (floored(between(sound, leaking, along(share, "c->cx"))) for share in shares)
    return _by_cohort(without_im, with_im, scale, soak_hours, venting_im_weight, evaporating)


@step(
    grain="evaporating cohort, soak hour",
    source="The MOVES2010 report",
    when=lambda _, settings: settings["coldSoak"] == "quadratic",
)
def vented_by_quadratic(
    soak_vapor_per_gallon: Floats,
    soak_hours: SoakHours,
    cohort_tank: Rows,
    leakers: Leakers,
    pass_fail: Rows,
    tank_fuel: Rows,
    venting_im_weight: Floats,
    evaporating: Rows,
) -> Vented:
    """This knows one day, and no canister."""
    first_day = np.where(soak_hours.day == 0, soak_vapor_per_gallon, 0)
    per_gallon = first_day[find(tank_fuel["fuelTypeID"], cohort_tank["fuelTypeID"])]
    more_failures = leakers.now - leakers.stored
    linear = venting.term_at_failure_rate(
        cohort_tank.matrix("tvvTermB", "tvvTermBIM"), more_failures, pass_fail["termBExcess"]
    )
    square = venting.term_at_failure_rate(
        cohort_tank.matrix("tvvTermC", "tvvTermCIM"), more_failures, pass_fail["termCExcess"]
    )
    without_im, with_im = venting.quadratic_vented_g(per_gallon, along(linear, "tc->tcx"), along(square, "tc->tcx"))
    return _by_cohort(without_im, with_im, np.ones(len(cohort_tank)), soak_hours, venting_im_weight, evaporating)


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
    constants: Constants,
) -> Floats:
    """Grams per hour of a vehicle in cold soak. Each warming hour's soaks are summed, and then their vapor escapes."""
    vented = vented_past_canister or vented_by_quadratic
    assert vented is not None, "the checks allow no third choice of coldSoak"
    is_in_hour = np.equal.outer(soak_hours.hour, soak_hours.warming).astype(float)
    weights = np.einsum("sdx,xw->sxdw", soak_hour_share, is_in_hour, order="C")
    source_types, soaks, day_types, warming = weights.shape
    weights = weights.reshape(source_types, soaks, day_types * warming)

    first, second = np.empty((2, len(vented.source_type), day_types * warming))
    for source_type, pairs in runs_of(vented.source_type):
        np.matmul(vented.first[pairs], weights[source_type], out=first[pairs])  # vx,xdw->vdw
        np.matmul(vented.second[pairs], weights[source_type], out=second[pairs])
    grams = first[vented.pair] * along(vented.weight_of_first, "c->cw")
    grams += second[vented.pair] * along(vented.weight_of_second, "c->cw")

    after_peak = [constants[name] for name in ("afterPeak1", "afterPeak2", "afterPeak3", "afterPeak4")]
    rate = grams.reshape(len(grams) * day_types, warming) @ venting.hours_of_venting(soak_hours, after_peak)
    return rate.reshape(-1, day_types, HOURS)
