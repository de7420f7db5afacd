"""The reports' arithmetic for turning measurements into rates.

References
----------
EPA-420-R-14-014, sections 3.3.2, 3.3.3 and 3.4.1; the MOVES2010 report, Equation 8.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats
from evapdb.physics.venting import vapor_generated_g_per_gal

HOUR_PER_QUARTER = 1.85  #: 54 % of an hour's hot soak comes in its first 15 minutes
BASE_RVP_PSI, DENVER_FT = 9.0, 5130.0
START_F, END_F = 60.0, 65.0
LEAK_G_PER_QUARTER, MOST_G_PER_QUARTER = 0.3, 50.0
#: Leak prevalence under each kind of program, relative to none. Denver's is 30 % below none and 30 % above Phoenix's.
IM_PREVALENCE = {"none": 1.0, "denver": 0.7, "reference": 0.7 / 1.3}

Terms = tuple[float, float, float]


def _vapor(rvp_psi: ArrayLike, terms: Terms) -> Floats:
    return vapor_generated_g_per_gal(START_F, END_F, rvp_psi, a=terms[0], b=terms[1], c=terms[2])


def sea_level_rvp_psi(rvp_psi: ArrayLike, altitude_ft: ArrayLike, low: Terms, high: Terms) -> Floats:
    """The RVP that makes as much vapor at sea level (Equations 9 and 10). The terms are E10's."""
    at_sea, at_denver = _vapor(rvp_psi, low), _vapor(rvp_psi, high)
    return np.log((at_sea + (at_denver - at_sea) * np.asarray(altitude_ft) / DENVER_FT) / _vapor(0, low)) / low[1]


def hot_soak_g_per_hour(grams: ArrayLike, minutes: ArrayLike, sea_level_rvp: ArrayLike, low: Terms) -> Floats:
    """A test of 15 or 60 minutes as an hour on 9 psi fuel at sea level (Equation 11, as its text intends)."""
    hourly = np.asarray(grams) * np.where(np.asarray(minutes) == 15, HOUR_PER_QUARTER, 1)
    return hourly * _vapor(BASE_RVP_PSI, low) / _vapor(sea_level_rvp, low)


def weighted(sound: ArrayLike, leaking: ArrayLike, prevalence: ArrayLike) -> Floats:
    """The fleet's mean of a rate or a coefficient."""
    return np.asarray(sound) + np.asarray(prevalence) * (np.asarray(leaking) - np.asarray(sound))


def im_prevalence(sampled: ArrayLike, program: str) -> tuple[Floats, Floats]:
    """Prevalence without I/M and with the reference program, from that in an area with this program. At most 1."""
    without = np.asarray(sampled) / IM_PREVALENCE[program]
    return np.minimum(without, 1), np.minimum(without * IM_PREVALENCE["reference"], 1)


def frequency_interval(share: ArrayLike, vehicles: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """A sampled frequency's standard deviation, and its 90 % confidence limits, as M6.EVP.009 takes them."""
    p = np.asarray(share)
    deviation = np.sqrt(p * (1 - p) / np.asarray(vehicles))
    return deviation, np.maximum(p - 1.645 * deviation, 0), np.minimum(p + 1.645 * deviation, 1)
