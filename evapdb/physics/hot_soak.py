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
    return vapor_generated_g_per_gal(START_F, END_F, rvp_psi, terms)


def vapor_at_altitude(rvp_psi: ArrayLike, altitude_ft: ArrayLike, sea_level: VaporTerms, denver: VaporTerms) -> Floats:
    """Vapor generated at an altitude, on the line from sea level to Denver [g/gal]. Equation 10."""
    return between(_vapor(rvp_psi, sea_level), _vapor(rvp_psi, denver), np.divide(altitude_ft, DENVER_FT))


def sea_level_rvp_psi(vapor_g_per_gal: Floats, sea_level: VaporTerms) -> Floats:
    """The RVP that generates this much vapor at sea level. Equation 9."""
    return np.log(vapor_g_per_gal / _vapor(0, sea_level)) / sea_level.b


def on_base_fuel(hot_soak: ArrayLike, rvp_psi: ArrayLike, sea_level: VaporTerms) -> Floats:
    """A hot soak at sea level, as it would have been on 9 psi fuel. Equation 11, as its text intends."""
    return np.multiply(hot_soak, _vapor(BASE_RVP_PSI, sea_level) / _vapor(rvp_psi, sea_level))
