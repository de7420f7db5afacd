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
    """Vapor driven off as a tank warms, in grams per gallon of vapor space; zero if it cools. Equation 6."""
    volatility = terms.a * np.exp(np.multiply(terms.b, rvp_psi))
    warming = np.exp(np.multiply(terms.c, end_f)) - np.exp(np.multiply(terms.c, start_f))
    return volatility * np.maximum(warming, 0)


def tank_vapor_g(vapor_g_per_gal: Floats, tank_gal: Floats, fill: Floats) -> Floats:
    """Vapor generated in the space above the fuel: the report's TVG. Equation 7."""
    vapor_space_gal = tank_gal * (1 - fill)
    return vapor_g_per_gal * vapor_space_gal


def peak_hour(tank_f: Floats) -> int:
    """The earliest warmest hour, judged to 0.01 °F so that float noise cannot move it."""
    return int(np.argmax(np.round(tank_f, 2)))


def vapor_at_altitude_g_per_gal(
    start_f: Floats, end_f: Floats, rvp_psi: ArrayLike, low: VaporTerms, high: VaporTerms, *, altitude_weight: float
) -> Floats:
    """``altitude_weight`` is 0 for the ``low`` terms' altitude and 1 for the ``high`` terms', and may lie outside."""
    at_low_altitude = vapor_generated_g_per_gal(start_f, end_f, rvp_psi, low)
    at_high_altitude = vapor_generated_g_per_gal(start_f, end_f, rvp_psi, high)
    return np.maximum(between(at_low_altitude, at_high_altitude, altitude_weight), 0)


def vapor_so_far_g_per_gal(between_hours: Floats, peak: int) -> Floats:
    """Vapor generated since a soak began, by initial hour and hour. Only rises count, and none after the peak.

    ``between_hours`` is the vapor from each hour's tank temperature to each other's.
    """
    since_start = np.triu(between_hours, 1)
    since_start[..., peak + 1 :] = 0
    rises = np.maximum(np.diff(since_start, axis=-1, prepend=0), 0)
    return rises.cumsum(axis=-1)
