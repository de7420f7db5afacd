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
    """Find the hours in which a parked tank warms to its peak, for each day parked and hour of parking.

    The hour before each is included, since an hour's venting is what it adds to that one's.

    Parameters
    ----------
    tank_f : numpy.ndarray
        The tank of a vehicle that is parked all day, by hour [°F].

    Returns
    -------
    SoakHours
        Each soak hour's day, initial hour and hour.

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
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
    """Calculate what a canister holds in the morning.

    Vapor beyond its capacity is gone, and the cooling tank draws back a share of the rest.

    Parameters
    ----------
    evening_load_g : numpy.ndarray
        Its load in the evening [g].
    capacity_g : numpy.ndarray
        Capacity of the canister [g].
    back_purge : numpy.ndarray
        Share of the canister's load that a cooling tank draws back overnight [0 to 1].

    Returns
    -------
    numpy.ndarray
        Its load in the morning [g].

    References
    ----------
    EPA-420-R-14-014, Equation 8.
    """
    return (1 - back_purge) * np.minimum(evening_load_g, capacity_g)


def next_morning_loads_g(morning_g: Floats, days_vapor_g: Floats, capacity_g: Floats, back_purge: Floats) -> Floats:
    """Calculate tomorrow's canister loads from today's. A soak's first day starts with none.

    Parameters
    ----------
    morning_g : numpy.ndarray
        This morning's loads, by day parked and tank [g].
    days_vapor_g : numpy.ndarray
        Vapor generated today, by tank [g].
    capacity_g : numpy.ndarray
        Capacity of the canister [g].
    back_purge : numpy.ndarray
        Share of the canister's load that a cooling tank draws back overnight [0 to 1].

    Returns
    -------
    numpy.ndarray
        Tomorrow morning's loads, by day parked and tank [g].

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
    """
    after_a_night_g = overnight_load_g(morning_g + days_vapor_g, capacity_g, back_purge)
    return np.vstack([np.zeros_like(days_vapor_g), after_a_night_g[:-1]])


def morning_loads_after_g(days_before_g: Sequence[Floats], capacity_g: Floats, back_purge: Floats) -> Floats:
    """Calculate the canister loads after some days of parking.

    MOVES assumes that each of those days was the same as today.

    Parameters
    ----------
    days_before_g : list of numpy.ndarray
        The vapor generated on each day before, latest last, by tank [g].
    capacity_g : numpy.ndarray
        Capacity of the canister [g].
    back_purge : numpy.ndarray
        Share of the canister's load that a cooling tank draws back overnight [0 to 1].

    Returns
    -------
    numpy.ndarray
        The loads by day parked and tank [g].

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
    """
    morning_g = np.zeros((SOAK_DAYS, len(capacity_g)))
    for days_vapor_g in days_before_g:
        morning_g = next_morning_loads_g(morning_g, days_vapor_g, capacity_g, back_purge)
    return morning_g


def quadratic_vented_g(vapor_g_per_gal: Floats, linear: Floats, square: Floats) -> Floats:
    """Calculate the vapor vented so far in a soak as MOVES2010 does, with no canister.

    Parameters
    ----------
    vapor_g_per_gal : numpy.ndarray
        Vapor generated so far [g/gal].
    linear, square : numpy.ndarray
        The quadratic's terms, from the table ``cumTVVCoeffs``.

    Returns
    -------
    numpy.ndarray
        Vapor vented so far [g].

    References
    ----------
    The MOVES2010 report on evaporative emissions, its seventh equation.
    """
    return linear * vapor_g_per_gal + square * vapor_g_per_gal**2


def term_at_failure_rate(printed_term: Floats, more_failures: Floats, fail_less_pass: Floats) -> Floats:
    """Calculate a term of MOVES2010's quadratic, if more vehicles fail than its report took.

    It weighs the terms of passing and failing vehicles by their shares. Its printed totals are a little off that
    line, so the line is drawn through them.

    Parameters
    ----------
    printed_term : numpy.ndarray
        The term at the report's own rate of failure.
    more_failures : numpy.ndarray
        The further share of vehicles that fail [-1 to 1].
    fail_less_pass : numpy.ndarray
        The term of failing vehicles less that of passing ones.

    Returns
    -------
    numpy.ndarray
        The term, in the unit of ``printed_term``.

    References
    ----------
    The MOVES2010 report on evaporative emissions, its eighth equation.
    """
    return printed_term + more_failures * fail_less_pass


def added_in_hour_g(soak: SoakHours, so_far_g: Floats) -> Floats:
    """Calculate what each soak hour adds to a running total.

    Parameters
    ----------
    soak : SoakHours
        The hours in which a parked vehicle can vent, from ``soak_hours``.
    so_far_g : numpy.ndarray
        Vapor vented since the soak began, with soak hours on the last axis [g].

    Returns
    -------
    numpy.ndarray
        The addition in each soak hour [g]. It can be negative.

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
    """
    added_g = np.empty(so_far_g.shape)
    # As one long row, which is quicker. Each of its short rows begins with a first hour.
    np.subtract(so_far_g.ravel()[1:], so_far_g.ravel()[:-1], out=added_g.ravel()[1:])
    added_g[..., soak.first] = so_far_g[..., soak.first]
    return added_g


def hourly_vented_g(soak: SoakHours, so_far_g: Floats) -> Floats:
    """Calculate the vapor vented within each soak hour.

    Parameters
    ----------
    soak : SoakHours
        The hours in which a parked vehicle can vent, from ``soak_hours``.
    so_far_g : numpy.ndarray
        Vapor vented since the soak began, with soak hours on the last axis [g].

    Returns
    -------
    numpy.ndarray
        Vapor vented in each soak hour [g]. It is never negative.

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
    """
    return floored(added_in_hour_g(soak, so_far_g))


def hours_of_venting(soak: SoakHours, after_peak: ArrayLike) -> Floats:
    """Say in which hours the vapor of each warming hour escapes.

    A tank that is cooling vents nothing, but the hours after the peak get shares of the peak's.

    Parameters
    ----------
    soak : SoakHours
        The hours in which a parked vehicle can vent, from ``soak_hours``.
    after_peak : array_like
        The share of the peak hour's venting that each later hour has.

    Returns
    -------
    numpy.ndarray
        Shares by warming hour and hour.

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-5 to TVV-8.
    """
    escapes = np.eye(HOURS)
    tail = np.concatenate([np.zeros(soak.peak + 1), np.asarray(after_peak), np.zeros(HOURS)])
    escapes[soak.peak] += tail[:HOURS]
    return escapes[soak.warming]


def rvp_cubic(rvp_psi: float, table_rvps_psi: Floats, table_cubics: Floats) -> Floats:
    """Find the terms of the RVP's effect on running loss, between a table's RVPs and held beyond them.

    Parameters
    ----------
    rvp_psi : float
        Reid vapor pressure of the fuel [psi].
    table_rvps_psi : numpy.ndarray
        The table's RVPs, ascending [psi].
    table_cubics : numpy.ndarray
        Its terms, by term and RVP.

    Returns
    -------
    numpy.ndarray
        The terms of the cubic, highest first.

    References
    ----------
    EPA-420-R-14-014, section 3.3.4.
    """
    return np.array([np.interp(rvp_psi, table_rvps_psi, term) for term in table_cubics])


def running_loss_adjustment(ambient_f: Floats, for_temperature: Floats, for_rvp: Floats, *, least_f: float) -> Floats:
    """Calculate running loss relative to its base rate.

    Parameters
    ----------
    ambient_f : numpy.ndarray
        Air temperature in each of the 24 hours [°F].
    for_temperature, for_rvp : numpy.ndarray
        The terms of the two effects, highest first. Each is a cubic in the air's temperature.
    least_f : float
        Below this temperature, the effect of temperature is held and RVP has none [°F].

    Returns
    -------
    numpy.ndarray
        The factor on the base rate, by hour.

    References
    ----------
    EPA-420-R-14-014, Equation 12.
    """
    temperature_effect = np.polyval(for_temperature, np.maximum(ambient_f, least_f))
    rvp_effect = np.where(ambient_f < least_f, 1, np.polyval(for_rvp, ambient_f))
    return temperature_effect * rvp_effect
