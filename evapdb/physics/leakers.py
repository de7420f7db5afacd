"""MOBILE6's gross liquid leakers.

References
----------
EPA M6.EVP.009, sections 2.4 and 3.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats, ratio


def logistic(age_years: ArrayLike, ceiling: float, scale: float, growth: float) -> Floats:
    """Calculate the share of vehicles of an age that leak, ``ceiling / (1 + scale * exp(-growth * age))``.

    Parameters
    ----------
    age_years : array_like
        Age of the vehicles [years].
    ceiling, scale, growth : float
        The curve's upper limit [0 to 1], its scale, and its growth [1/year].

    Returns
    -------
    numpy.ndarray
        The share that leak [0 to 1].

    References
    ----------
    EPA M6.EVP.009, sections 2.4 and 3.
    """
    share: Floats = ceiling / (1 + scale * np.exp(-growth * np.asarray(age_years)))
    return share


def either(first: Floats, second: Floats) -> Floats:
    """Calculate the share that fail either of two independent tests. These are the hot-soak leakers.

    Parameters
    ----------
    first, second : numpy.ndarray
        The share that fail each test [0 to 1].

    Returns
    -------
    numpy.ndarray
        The share that fail at least one [0 to 1].

    References
    ----------
    EPA M6.EVP.009, sections 2.4 and 3.
    """
    return first + second - first * second


def warming_shares(tank_f: Floats) -> Floats:
    """Calculate each hour's share of the day's warming.

    Parameters
    ----------
    tank_f : numpy.ndarray
        Fuel temperature in each hour [°F].

    Returns
    -------
    numpy.ndarray
        Shares that sum to 1, or are all zero on a day with no warming.
    """
    rise = np.maximum(tank_f - np.roll(tank_f, 1), 0)
    return ratio(rise, rise.sum())
