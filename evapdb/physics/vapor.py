"""The vapor that a parked tank generates as it warms.

References
----------
EPA-420-R-14-014, section 3.3; MOVES5's steps TVV-2 to TVV-4.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats, between


class VaporTerms(NamedTuple):
    """The coefficients of one fuel at one altitude, or arrays of them."""

    a: float | Floats  #: [g/gal]
    b: float | Floats  #: [1/psi]
    c: float | Floats  #: [1/°F]


def vapor_generated_g_per_gal(start_f: ArrayLike, end_f: ArrayLike, rvp_psi: ArrayLike, terms: VaporTerms) -> Floats:
    """Calculate the vapor that a fuel tank generates as it warms.

    This is the Wade-Reddy equation, ``a * exp(b * RVP) * (exp(c * T_end) - exp(c * T_start))``.

    Parameters
    ----------
    start_f, end_f : array_like
        Fuel temperature before and after [°F].
    rvp_psi : array_like
        Reid vapor pressure of the fuel [psi].
    terms : VaporTerms
        The coefficients, from the table ``tankVaporGenCoeffs``.

    Returns
    -------
    numpy.ndarray
        Vapor generated [g per gallon of vapor space], or zero where the tank cools.

    References
    ----------
    EPA-420-R-14-014, Equation 6.
    """
    volatility = terms.a * np.exp(np.multiply(terms.b, rvp_psi))
    warming = np.exp(np.multiply(terms.c, end_f)) - np.exp(np.multiply(terms.c, start_f))
    return volatility * np.maximum(warming, 0)


def tank_vapor_g(vapor_g_per_gal: Floats, tank_gal: Floats, fill: Floats) -> Floats:
    """Calculate the vapor generated in the space above the fuel, which the report calls TVG.

    Parameters
    ----------
    vapor_g_per_gal : numpy.ndarray
        Vapor generated [g per gallon of vapor space].
    tank_gal : numpy.ndarray
        Size of the tank [gal].
    fill : numpy.ndarray
        How full it is [0 to 1].

    Returns
    -------
    numpy.ndarray
        Vapor generated [g].

    References
    ----------
    EPA-420-R-14-014, Equation 7.
    """
    vapor_space_gal = tank_gal * (1 - fill)
    return vapor_g_per_gal * vapor_space_gal


def peak_hour(tank_f: Floats) -> int:
    """Find the earliest warmest hour, judged to 0.01 °F so that the rounding of floats cannot move it.

    Parameters
    ----------
    tank_f : numpy.ndarray
        Fuel temperature in each hour [°F].

    Returns
    -------
    int
        The hour, counted from 0.

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-2 to TVV-4.
    """
    return int(np.argmax(np.round(tank_f, 2)))


def vapor_at_altitude_g_per_gal(
    start_f: Floats, end_f: Floats, rvp_psi: ArrayLike, low: VaporTerms, high: VaporTerms, *, altitude_weight: float
) -> Floats:
    """Calculate the vapor generated at an altitude, from the coefficients of two others.

    Parameters
    ----------
    start_f, end_f : numpy.ndarray
        Fuel temperature before and after [°F].
    rvp_psi : array_like
        Reid vapor pressure of the fuel [psi].
    low, high : VaporTerms
        The coefficients at low and at high altitude.
    altitude_weight : float
        0 at the low altitude and 1 at the high one. It may lie outside that range.

    Returns
    -------
    numpy.ndarray
        Vapor generated [g per gallon of vapor space].

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-2 to TVV-4.
    """
    at_low_altitude = vapor_generated_g_per_gal(start_f, end_f, rvp_psi, low)
    at_high_altitude = vapor_generated_g_per_gal(start_f, end_f, rvp_psi, high)
    return np.maximum(between(at_low_altitude, at_high_altitude, altitude_weight), 0)


def vapor_so_far_g_per_gal(between_hours: Floats, peak: int) -> Floats:
    """Calculate the vapor generated since a soak began. Only rises count, and none after the peak.

    Parameters
    ----------
    between_hours : numpy.ndarray
        The vapor from each hour's tank temperature to each other's [g/gal].
    peak : int
        The warmest hour, counted from 0.

    Returns
    -------
    numpy.ndarray
        Vapor by initial hour and hour [g/gal].

    References
    ----------
    MOVES5's tank vapor venting calculator, steps TVV-2 to TVV-4.
    """
    since_start = np.triu(between_hours, 1)
    since_start[..., peak + 1 :] = 0
    rises = np.maximum(np.diff(since_start, axis=-1, prepend=0), 0)
    return rises.cumsum(axis=-1)
