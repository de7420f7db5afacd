"""The reports' arithmetic for turning measurements into rates.

References
----------
EPA-420-R-14-014, sections 3.3.2, 3.3.3 and 3.4.1.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats

HOUR_PER_QUARTER = 1.85  #: 54 % of an hour's hot soak comes in its first 15 minutes
LEAK_G_PER_QUARTER, MAX_G_PER_QUARTER = 0.3, 50.0
#: Leak prevalence under each kind of program, relative to none. Denver's is 30 % below none and 30 % above Phoenix's.
IM_PREVALENCE = {"none": 1.0, "denver": 0.7, "reference": 0.7 / 1.3}


def im_prevalence(sampled: ArrayLike, program: str) -> tuple[Floats, Floats]:
    """Prevalence without I/M and with the reference program, from that in an area with this program. At most 1."""
    without = np.asarray(sampled) / IM_PREVALENCE[program]
    return np.minimum(without, 1), np.minimum(without * IM_PREVALENCE["reference"], 1)


def frequency_interval(share: ArrayLike, vehicles: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """A sampled frequency's standard deviation, and its 90 % confidence limits, as M6.EVP.009 takes them."""
    p = np.asarray(share)
    deviation = np.sqrt(p * (1 - p) / np.asarray(vehicles))
    return deviation, np.maximum(p - 1.645 * deviation, 0), np.minimum(p + 1.645 * deviation, 1)
