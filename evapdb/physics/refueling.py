"""Vapor displaced from a tank as it is filled. Temperatures are in °F."""

from typing import NamedTuple

import numpy as np

from evapdb.arrays import Floats


class DisplacementTerms(NamedTuple):
    constant: float
    per_difference_f: float
    per_dispensed_f: float
    per_psi: float


def dispensed_fuel_f(air_f: Floats, offset_f: float, slope: float) -> Floats:
    """The temperature of the fuel at the nozzle."""
    return offset_f + slope * air_f


def tank_difference_f(dispensed_f: Floats, slope: float, offset_f: float, *, least_f: float, most_f: float) -> Floats:
    """How much warmer the fuel in the tank is than the fuel dispensed."""
    return np.clip(slope * dispensed_f + offset_f, least_f, most_f)


def displaced_vapor(dispensed_f: Floats, difference_f: Floats, rvp_psi: float, terms: DisplacementTerms) -> Floats:
    """Grams of vapor displaced per gallon. Equation 13. With MOVES5's terms, it gives the logarithm of that."""
    return (
        terms.constant
        + terms.per_difference_f * difference_f
        + terms.per_dispensed_f * dispensed_f
        + terms.per_psi * rvp_psi
    )
