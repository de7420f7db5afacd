"""Putting hot soaks that were measured at any altitude, on any fuel, on one footing.

References
----------
EPA-420-R-14-014, section 3.3.3.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats, between
from evapdb.physics.vapor import VaporTerms, vapor_generated_g_per_gal

BASE_RVP_PSI = 9.0
DENVER_FT = 5130.0
START_F, END_F = 60.0, 65.0  #: the warming over which the report compares fuels


def _vapor(rvp_psi: ArrayLike, terms: VaporTerms) -> Floats:
    """Return the vapor that a fuel of this RVP [psi] generates from 60 to 65 °F [g/gal]."""
    return vapor_generated_g_per_gal(START_F, END_F, rvp_psi, terms)


def vapor_at_altitude(rvp_psi: ArrayLike, altitude_ft: ArrayLike, sea_level: VaporTerms, denver: VaporTerms) -> Floats:
    """Calculate the vapor generated at an altitude, on the line from sea level to Denver.

    Parameters
    ----------
    rvp_psi : array_like
        Reid vapor pressure of the fuel [psi].
    altitude_ft : array_like
        Altitude of the measurement [ft].
    sea_level, denver : VaporTerms
        The coefficients of vapor generation at those two altitudes.

    Returns
    -------
    numpy.ndarray
        Vapor generated from 60 to 65 °F [g/gal].

    References
    ----------
    EPA-420-R-14-014, Equation 10.
    """
    return between(_vapor(rvp_psi, sea_level), _vapor(rvp_psi, denver), np.divide(altitude_ft, DENVER_FT))


def sea_level_rvp_psi(vapor_g_per_gal: Floats, sea_level: VaporTerms) -> Floats:
    """Calculate the RVP that generates a given amount of vapor at sea level.

    Parameters
    ----------
    vapor_g_per_gal : numpy.ndarray
        Vapor generated from 60 to 65 °F [g/gal].
    sea_level : VaporTerms
        The coefficients of vapor generation at sea level.

    Returns
    -------
    numpy.ndarray
        The equivalent RVP [psi].

    References
    ----------
    EPA-420-R-14-014, Equation 9.
    """
    return np.log(vapor_g_per_gal / _vapor(0, sea_level)) / sea_level.b


def on_base_fuel(hot_soak: ArrayLike, rvp_psi: ArrayLike, sea_level: VaporTerms) -> Floats:
    """Calculate what a hot soak at sea level would have been on 9 psi fuel.

    Parameters
    ----------
    hot_soak : array_like
        The measured hot soak, in any unit.
    rvp_psi : array_like
        Reid vapor pressure of the fuel [psi].
    sea_level : VaporTerms
        The coefficients of vapor generation at sea level.

    Returns
    -------
    numpy.ndarray
        The hot soak on 9 psi fuel, in the same unit.

    References
    ----------
    EPA-420-R-14-014, Equation 11, as its text intends.
    """
    return np.multiply(hot_soak, _vapor(BASE_RVP_PSI, sea_level) / _vapor(rvp_psi, sea_level))
