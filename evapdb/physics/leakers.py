"""MOBILE6's gross liquid leakers.

References
----------
EPA M6.EVP.009, sections 2.4 and 3.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats, ratio


def logistic(age_years: ArrayLike, ceiling: float, scale: float, growth: float) -> Floats:
    """The share of vehicles of an age that leak."""
    share: Floats = ceiling / (1 + scale * np.exp(-growth * np.asarray(age_years)))
    return share


def either(first: Floats, second: Floats) -> Floats:
    """The share that fail either of two independent tests. These are the hot-soak leakers."""
    return first + second - first * second


def warming_shares(tank_f: Floats) -> Floats:
    """Each hour's share of the day's warming. All zero on a day with none."""
    rise = np.maximum(tank_f - np.roll(tank_f, 1), 0)
    return ratio(rise, rise.sum())
