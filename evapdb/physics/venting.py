"""Vapor venting: what the canister holds, and what escapes.

A *soak hour* is an hour in which a parked vehicle can vent: a day parked, the hour in which that day's soak began, and
an hour of the day. Arrays by soak hour have it as their last axis.

References
----------
EPA-420-R-14-014, section 3.3; MOVES5's steps TVV-5 to TVV-8.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import HOURS, Floats, Ints, floored
from evapdb.physics.soak import SOAK_DAYS
from evapdb.physics.vapor import peak_hour


@dataclass(frozen=True)
class SoakHours:
    """Each array is by soak hour. They are in order of day, initial hour and hour."""

    day: Ints  #: 0 is the first day parked. The soaks of later days begin in hour 0
    initial_hour: Ints
    hour: Ints
    first: Ints  #: not by soak hour: those that do not follow the hour before them in their soak
    warming: Ints  #: not by soak hour: the hours up to the peak in which the tank warms
    peak: int


def soak_hours(tank_f: Floats) -> SoakHours:
    """The hours in which the tank warms to its peak, for the soaks that began earlier that day or on an earlier day.

    The hour before each is included, since an hour's venting is what it adds to that one's.
    """
    peak = peak_hour(tank_f)
    hours = np.arange(HOURS)
    is_warming = tank_f > tank_f[hours - 1]  # as in MOVES, the hour before the first is the last
    is_needed = is_warming | is_warming[(hours + 1) % HOURS]
    day, initial_hour, hour = np.indices((SOAK_DAYS, HOURS, peak + 1)).reshape(3, -1)
    can_vent = np.flatnonzero(is_needed[hour] & ((initial_hour == 0) | ((day == 0) & (initial_hour < hour))))
    first = np.flatnonzero((np.diff(can_vent, prepend=-2) > 1) | (hour[can_vent] == 0))
    warming = np.flatnonzero(is_warming[: peak + 1])
    return SoakHours(day[can_vent], initial_hour[can_vent], hour[can_vent], first, warming, peak)


def overnight_load_g(evening_load_g: Floats, capacity_g: Floats, back_purge: Floats) -> Floats:
    """What a canister holds in the morning. Equation 8.

    Vapor beyond its capacity is gone, and the cooling tank draws back a share of the rest.
    """
    return (1 - back_purge) * np.minimum(evening_load_g, capacity_g)


def next_morning_loads_g(morning_g: Floats, days_vapor_g: Floats, capacity_g: Floats, back_purge: Floats) -> Floats:
    """Tomorrow's canister loads from today's, by day parked and tank. A soak's first day starts with none."""
    after_a_night_g = overnight_load_g(morning_g + days_vapor_g, capacity_g, back_purge)
    return np.vstack([np.zeros_like(days_vapor_g), after_a_night_g[:-1]])


def morning_loads_after_g(days_before_g: Sequence[Floats], capacity_g: Floats, back_purge: Floats) -> Floats:
    """The loads by day parked and tank, from the vapor of each day before, latest last.

    MOVES assumes that each of those days was the same as today.
    """
    morning_g = np.zeros((SOAK_DAYS, len(capacity_g)))
    for days_vapor_g in days_before_g:
        morning_g = next_morning_loads_g(morning_g, days_vapor_g, capacity_g, back_purge)
    return morning_g


def quadratic_vented_g(vapor_g_per_gal: Floats, linear: Floats, square: Floats) -> Floats:
    """Grams vented so far in a soak, with no canister. This is the MOVES2010 report's seventh equation."""
    return linear * vapor_g_per_gal + square * vapor_g_per_gal**2


def term_at_failure_rate(printed_term: Floats, more_failures: Floats, fail_less_pass: Floats) -> Floats:
    """A term of that quadratic, if more vehicles fail than the report took. This is the MOVES2010 report's eighth.

    It weighs the terms of passing and failing vehicles by their shares. Its printed totals are a little off that line,
    so the line is drawn through them.
    """
    return printed_term + more_failures * fail_less_pass


def added_in_hour_g(soak: SoakHours, so_far_g: Floats) -> Floats:
    """What each soak hour adds to the grams so far. It can be negative."""
    added_g = np.empty(so_far_g.shape)
    # As one long row, which is quicker. Each of its short rows begins with a first hour.
    np.subtract(so_far_g.ravel()[1:], so_far_g.ravel()[:-1], out=added_g.ravel()[1:])
    added_g[..., soak.first] = so_far_g[..., soak.first]
    return added_g


def hourly_vented_g(soak: SoakHours, so_far_g: Floats) -> Floats:
    """Grams vented within each soak hour, from the grams vented so far."""
    return floored(added_in_hour_g(soak, so_far_g))


def hours_of_venting(soak: SoakHours, after_peak: ArrayLike) -> Floats:
    """When each warming hour's vapor escapes, by warming hour and hour.

    A tank that is cooling vents nothing, but the hours after the peak get shares of the peak's.
    """
    escapes = np.eye(HOURS)
    tail = np.concatenate([np.zeros(soak.peak + 1), np.asarray(after_peak), np.zeros(HOURS)])
    escapes[soak.peak] += tail[:HOURS]
    return escapes[soak.warming]


def rvp_cubic(rvp_psi: float, table_rvps_psi: Floats, table_cubics: Floats) -> Floats:
    """The terms for one RVP, from a table by term and RVP: interpolated between its RVPs, and held beyond them."""
    return np.array([np.interp(rvp_psi, table_rvps_psi, term) for term in table_cubics])


def running_loss_adjustment(ambient_f: Floats, for_temperature: Floats, for_rvp: Floats, *, least_f: float) -> Floats:
    """Running loss relative to its base rate. Equation 12.

    Both effects are cubics in the air's temperature, with their highest terms first. Below ``least_f``, the effect of
    temperature is held and RVP has none.
    """
    temperature_effect = np.polyval(for_temperature, np.maximum(ambient_f, least_f))
    rvp_effect = np.where(ambient_f < least_f, 1, np.polyval(for_rvp, ambient_f))
    return temperature_effect * rvp_effect
