"""Hourly temperatures from a day's low and high or across gaps, and air pressure from altitude."""

import numpy as np
from numpy.typing import NDArray

from evapdb.arrays import HOURS, Floats, Ints, along, between, ratio

# An assumption: the coolest hour is near sunrise, and the warmest in mid-afternoon.
LOW_HOUR_ID, HIGH_HOUR_ID = 6, 16


def hourly_temperature_f(low_f: Floats, high_f: Floats) -> Floats:
    """Spread each day's low and high over its hours: half a cosine up, and half a cosine down.

    Parameters
    ----------
    low_f, high_f : numpy.ndarray
        Each day's lowest and highest temperature [°F].

    Returns
    -------
    numpy.ndarray
        Temperature by day and hour [°F].

    References
    ----------
    The curve is evapdb's own assumption.
    """
    since_low = (np.arange(1, HOURS + 1) - LOW_HOUR_ID) % HOURS
    phase = np.interp(since_low, [0, HIGH_HOUR_ID - LOW_HOUR_ID, HOURS], [0, np.pi, 2 * np.pi])
    warmth = (1 - np.cos(phase)) / 2
    return between(along(low_f, "d->dh"), along(high_f, "d->dh"), along(warmth, "h->dh"))


#: Named test cycles, by hour. The diurnal is that of 40 CFR part 86, appendix II, which starts at its low.
CYCLES_F = {
    "diurnal": (
        *(72.0, 72.5, 75.5, 80.3, 85.2, 89.4, 93.1, 95.1, 95.8, 96.0, 95.5, 94.1),
        *(91.7, 88.6, 85.5, 82.8, 80.9, 79.0, 77.2, 75.8, 74.7, 73.9, 73.3, 72.6),
    )
}


def _known_around(values: Floats) -> tuple[Ints, Ints]:
    """Along the first axis: how many places back, and ahead, the nearest number is. It is far if there is none."""
    far = 10 * len(values) + 1000
    place = np.indices(values.shape)[0]
    before = np.maximum.accumulate(np.where(np.isnan(values), -far, place))
    after = np.minimum.accumulate(np.where(np.isnan(values), far, place)[::-1])[::-1]
    return place - before, after - place


def _moved(values: Floats, places: Ints) -> Floats:
    """Return the value that is so many places from each along the first axis, or else the value at that end."""
    return np.take_along_axis(values, (np.indices(values.shape)[0] + places).clip(0, len(values) - 1), axis=0)


def across_short_gaps(hourly_f: Floats, longest: int) -> Floats:
    """Fill each short gap in a record with a straight line. A gap at either end stays.

    Parameters
    ----------
    hourly_f : numpy.ndarray
        Temperature in each hour, with NaN in the gaps [°F].
    longest : int
        The longest gap to fill [h].

    Returns
    -------
    numpy.ndarray
        The filled record [°F].
    """
    back, ahead = _known_around(hourly_f)
    line = between(_moved(hourly_f, -back), _moved(hourly_f, ahead), ratio(back, back + ahead))
    return np.where(back + ahead <= longest + 1, line, np.nan)


def from_nearest_days(by_day_and_hour_f: Floats, reach: int) -> Floats:
    """Fill each missing hour from the same hour of the nearest days, which keeps a day's shape.

    A day on one side is enough only for a day that has some hours of its own.

    Parameters
    ----------
    by_day_and_hour_f : numpy.ndarray
        Temperature by day and hour, with NaN where it is missing [°F].
    reach : int
        How far to look before and after [days].

    Returns
    -------
    numpy.ndarray
        The filled record [°F].
    """
    back, ahead = _known_around(by_day_and_hour_f)
    before = np.where(back <= reach, _moved(by_day_and_hour_f, -back), np.nan)
    after = np.where(ahead <= reach, _moved(by_day_and_hour_f, ahead), np.nan)
    line = between(before, after, ratio(back, back + ahead))
    has_hours = along((~np.isnan(by_day_and_hour_f)).any(axis=1), "d->dh")
    return np.where(np.isnan(line) & has_hours, np.fmax(before, after), line)


HIGH_ALTITUDE_FT = 4000  #: from here up, a county's altitude is H

# The US Standard Atmosphere, 1976, below 36,000 ft.
_SEA_LEVEL_INHG, _LAPSE_PER_FT, _POWER = 29.921, 6.8756e-6, 5.2559


def pressure_inhg(feet: Floats) -> Floats:
    """Calculate the standard air pressure at an altitude.

    Parameters
    ----------
    feet : numpy.ndarray
        Altitude [ft].

    Returns
    -------
    numpy.ndarray
        Air pressure [inHg].

    References
    ----------
    The US Standard Atmosphere, 1976.
    """
    return _SEA_LEVEL_INHG * np.maximum(1 - _LAPSE_PER_FT * feet, 0) ** _POWER


def altitude_ft(inhg: Floats) -> Floats:
    """Calculate the altitude that has a given standard air pressure.

    Parameters
    ----------
    inhg : numpy.ndarray
        Air pressure [inHg].

    Returns
    -------
    numpy.ndarray
        Altitude [ft].

    References
    ----------
    The US Standard Atmosphere, 1976.
    """
    return (1 - (inhg / _SEA_LEVEL_INHG) ** (1 / _POWER)) / _LAPSE_PER_FT


def altitude_flag(inhg: Floats) -> NDArray[np.str_]:
    """Classify counties as of high or low altitude by their air pressure.

    Parameters
    ----------
    inhg : numpy.ndarray
        Air pressure [inHg].

    Returns
    -------
    numpy.ndarray of str
        "H" from 4,000 ft up, and otherwise "L".
    """
    return np.where(altitude_ft(inhg).round(6) >= HIGH_ALTITUDE_FT, "H", "L")
