"""Vapor displaced from a tank as it is filled, in grams per gallon dispensed."""

import numpy as np

from evapdb.arrays import Floats


def tank_difference_f(dispensed_f: Floats, slope: float, offset_f: float, least_f: float, most_f: float) -> Floats:
    """How much warmer the fuel in the tank is than the fuel dispensed [°F]."""
    return np.clip(slope * dispensed_f + offset_f, least_f, most_f)


def displaced_vapor_g_per_gal(
    dispensed_f: Floats, difference_f: Floats, rvp_psi: float, terms: tuple[float, float, float, float]
) -> Floats:
    """``A + B × difference + C × dispensed + D × RVP``.

    This is the vapor itself in Equation 13 of EPA-420-R-14-014, and its logarithm in MOVES5.
    """
    a, b, c, d = terms
    return a + b * difference_f + c * dispensed_f + d * rvp_psi
