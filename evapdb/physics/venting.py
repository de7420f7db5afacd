"""Vapor venting: what a warming tank generates, what the canister holds, and what escapes. Hours are zero-based.

References
----------
EPA-420-R-14-014, section 3.3, Equations 6 to 8; MOVES5's steps TVV-2 to TVV-8.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import HOURS, Floats, Ints
from evapdb.physics.soak import SOAK_DAYS


def vapor_generated_g_per_gal(
    start_temp_f: ArrayLike, end_temp_f: ArrayLike, rvp_psi: ArrayLike, *, a: float, b: float, c: float
) -> Floats:
    """Vapor driven off as a tank warms, in grams per gallon of vapor space; zero if it cools (Equation 6).

    ``a`` [g/gal], ``b`` [1/psi] and ``c`` [1/°F] are the terms of ``tankVaporGenCoeffs``.
    """
    rise = np.exp(c * np.asarray(end_temp_f)) - np.exp(c * np.asarray(start_temp_f))
    vapor: Floats = a * np.exp(b * np.asarray(rvp_psi)) * np.maximum(rise, 0)
    return vapor


def peak_hour(cold_f: Floats) -> int:
    """The earliest warmest hour, judged to 0.01 °F so that float noise cannot move it."""
    return int(np.argmax(np.round(cold_f, 2)))


def running_vapor_g_per_gal(
    cold_f: Floats, rvp_psi: float, coefficients: Floats, *, altitude: float, ethanol: float
) -> Floats:
    """Vapor generated so far in a soak, by initial hour and hour. It stops growing at the peak.

    Parameters
    ----------
    coefficients
        Terms a, b and c by fuel (E0, E10) and altitude (low, high).
    altitude, ethanol
        Position between the two altitudes, which may lie outside 0 to 1, and between the two fuels.
    """
    by_fuel = []
    for terms in coefficients:
        low, high = (vapor_generated_g_per_gal(cold_f[:, None], cold_f, rvp_psi, a=a, b=b, c=c) for a, b, c in terms)
        by_fuel.append(np.maximum(low + (high - low) * altitude, 0))
    value = np.triu(by_fuel[0] + (by_fuel[1] - by_fuel[0]) * ethanol, 1)
    value[:, peak_hour(cold_f) + 1 :] = 0
    return np.maximum(np.diff(value, axis=1, prepend=0), 0).cumsum(axis=1)


@dataclass(frozen=True)
class SoakCells:
    """The hours of each soak in which vapor can vent, ordered by day, initial hour and hour."""

    day: Ints  #: 0 is the first day parked; later days begin at hour 0
    initial: Ints
    hour: Ints
    peak: int


def soak_cells(cold_f: Floats) -> SoakCells:
    """Every hour up to the peak, for soaks that began earlier that day or on an earlier day."""
    peak = peak_hour(cold_f)
    day, initial, hour = np.indices((SOAK_DAYS, HOURS, peak + 1)).reshape(3, -1)
    live = (initial == 0) | ((day == 0) & (initial < hour))
    return SoakCells(day[live], initial[live], hour[live], peak)


def canister_load_g(cells: SoakCells, generated_g: Floats, capacity_g: Floats, keep: Floats) -> Floats:
    """Vapor sent to the canister so far, by vehicle and cell (Equation 8).

    ``generated_g`` is the current day's vapor, by vehicle and cell. Each night the canister keeps the share
    ``keep`` of what it holds, which is at most ``capacity_g``.
    """
    load = generated_g.copy()
    today = generated_g[:, : cells.peak + 1]
    evening = today[:, -1:]
    for day in range(1, SOAK_DAYS):
        held = keep[:, None] * np.minimum(evening, capacity_g[:, None])
        load[:, cells.day == day] = held + today
        evening = held + today[:, -1:]
    return load


def hourly_venting_g(cells: SoakCells, cumulative_g: Floats, cold_f: Floats) -> Floats:
    """Grams vented in each cell's own hour, by vehicle and cell. A cooling tank vents nothing."""
    hourly = cumulative_g.copy()
    continues = np.flatnonzero(cells.hour > cells.initial + (cells.initial > 0))
    hourly[:, continues] -= cumulative_g[:, continues - 1]
    if cells.peak == HOURS - 1:  # the hour before the first is the last
        midnight = np.flatnonzero(cells.hour == 0)
        hourly[:, midnight] -= cumulative_g[:, midnight + cells.peak]
    warming = cold_f > np.roll(cold_f, 1)
    vented: Floats = np.maximum(hourly, 0) * warming[cells.hour]
    return vented


def cell_weights(cells: SoakCells, initial_hour: Floats, soak_day: Floats, tail: Floats) -> Floats:
    """The matrix that turns cells' venting into a fleet's hourly rate: by fleet, cell and hour.

    ``initial_hour`` is by fleet, initial hour and hour, and ``soak_day`` by fleet, day and hour. The hours after
    the peak get the shares ``tail`` of the peak's rate.
    """
    weight = np.where(cells.day == 0, initial_hour[:, cells.initial, cells.hour], soak_day[:, cells.day, cells.hour])
    spread = np.eye(HOURS)
    after = spread[cells.peak, cells.peak + 1 : cells.peak + 1 + len(tail)]
    after[:] = tail[: len(after)]
    matrix: Floats = weight[:, :, None] * spread[cells.hour]
    return matrix


def running_loss_factor(
    ambient_f: Floats,
    rvp_psi: float,
    temperature_cubic: Floats,
    rvps_psi: Floats,
    rvp_cubics: Floats,
    *,
    floor_f: float,
) -> Floats:
    """Adjustment of running loss for air temperature and tank RVP.

    Cubics have their highest term first. Those for RVP are interpolated between ``rvps_psi``, and held beyond them.
    """
    terms = [np.interp(rvp_psi, rvps_psi, column) for column in rvp_cubics.T]
    for_rvp = np.where(ambient_f < floor_f, 1, np.polyval(terms, ambient_f))
    factor: Floats = np.polyval(temperature_cubic, np.maximum(ambient_f, floor_f)) * for_rvp
    return factor
