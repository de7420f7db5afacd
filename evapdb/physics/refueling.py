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
    """Calculate the temperature of the fuel at the nozzle.

    Parameters
    ----------
    air_f : numpy.ndarray
        Air temperature [°F].
    offset_f, slope : float
        The intercept [°F] and the slope of the line.

    Returns
    -------
    numpy.ndarray
        Temperature of the dispensed fuel [°F].

    References
    ----------
    EPA-420-R-14-014, section 3.6.
    """
    return offset_f + slope * air_f


def tank_difference_f(dispensed_f: Floats, slope: float, offset_f: float, *, least_f: float, most_f: float) -> Floats:
    """Calculate how much warmer the fuel in the tank is than the fuel dispensed.

    Parameters
    ----------
    dispensed_f : numpy.ndarray
        Temperature of the fuel at the nozzle [°F].
    slope, offset_f : float
        The slope and the intercept [°F] of the line.
    least_f, most_f : float
        The limits of the difference [°F].

    Returns
    -------
    numpy.ndarray
        The difference [°F].

    References
    ----------
    EPA-420-R-14-014, section 3.6.
    """
    return np.clip(slope * dispensed_f + offset_f, least_f, most_f)


def displaced_vapor(dispensed_f: Floats, difference_f: Floats, rvp_psi: float, terms: DisplacementTerms) -> Floats:
    """Calculate the vapor that filling a tank displaces.

    Parameters
    ----------
    dispensed_f : numpy.ndarray
        Temperature of the fuel at the nozzle [°F].
    difference_f : numpy.ndarray
        How much warmer the fuel in the tank is [°F].
    rvp_psi : float
        Reid vapor pressure of the fuel [psi].
    terms : DisplacementTerms
        The coefficients, from the table ``refuelingFactors``.

    Returns
    -------
    numpy.ndarray
        Vapor displaced [g per gallon dispensed]. With MOVES5's terms, it is the logarithm of that.

    References
    ----------
    EPA-420-R-14-014, Equation 13.
    """
    return (
        terms.constant
        + terms.per_difference_f * difference_f
        + terms.per_dispensed_f * dispensed_f
        + terms.per_psi * rvp_psi
    )
