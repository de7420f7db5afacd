"""Hourly temperatures from a day's low and high, and air pressure from altitude."""

import numpy as np
from numpy.typing import NDArray

from evapdb.arrays import HOURS, Floats, along, between

# An assumption: the coolest hour is near sunrise, and the warmest in mid-afternoon.
LOW_HOUR_ID, HIGH_HOUR_ID = 6, 16


def hourly_temperature_f(low_f: Floats, high_f: Floats) -> Floats:
    """Half a cosine up from the low, and half a cosine back down: by day and hour."""
    since_low = (np.arange(1, HOURS + 1) - LOW_HOUR_ID) % HOURS
    phase = np.interp(since_low, [0, HIGH_HOUR_ID - LOW_HOUR_ID, HOURS], [0, np.pi, 2 * np.pi])
    warmth = (1 - np.cos(phase)) / 2
    return between(along(low_f, "d->dh"), along(high_f, "d->dh"), along(warmth, "h->dh"))


HIGH_ALTITUDE_FT = 4000  #: from here up, a county's altitude is H

# The US Standard Atmosphere, 1976, below 36,000 ft.
_SEA_LEVEL_INHG, _LAPSE_PER_FT, _POWER = 29.921, 6.8756e-6, 5.2559


def pressure_inhg(feet: Floats) -> Floats:
    """Standard air pressure at an altitude."""
    return _SEA_LEVEL_INHG * np.maximum(1 - _LAPSE_PER_FT * feet, 0) ** _POWER


def altitude_ft(inhg: Floats) -> Floats:
    """The altitude that has this standard air pressure."""
    return (1 - (inhg / _SEA_LEVEL_INHG) ** (1 / _POWER)) / _LAPSE_PER_FT


def altitude_flag(inhg: Floats) -> NDArray[np.str_]:
    """H or L, for a county that has this pressure."""
    return np.where(altitude_ft(inhg).round(6) >= HIGH_ALTITUDE_FT, "H", "L")
