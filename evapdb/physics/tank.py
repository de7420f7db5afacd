"""The temperature of the fuel in a tank, parked and running. Temperatures are in °F."""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import HOURS, Floats

QUARTERS = 4  #: steps that a parked tank takes in an hour


def soaking_tank_f(tank_f: Floats, air_f: Floats, gap_closed: Floats | float) -> Floats:
    """Calculate the temperature of a parked tank some time later.

    Parameters
    ----------
    tank_f, air_f : numpy.ndarray
        Temperature of the fuel now, and of the air [°F].
    gap_closed : numpy.ndarray or float
        Share of its gap to the air that the tank closes in that time: k × Δt in one step [0 to 1].

    Returns
    -------
    numpy.ndarray
        The fuel's later temperature [°F].

    References
    ----------
    EPA-420-R-14-014, Equation 2, which integrates Equation 1.
    """
    return tank_f + gap_closed * (air_f - tank_f)


def gap_closed_after(steps: ArrayLike, gap_closed_per_step: float) -> Floats:
    """Calculate the share of its gap that a parked tank closes in several steps of steady air.

    Parameters
    ----------
    steps : array_like
        The number of steps.
    gap_closed_per_step : float
        The share that it closes in one [0 to 1].

    Returns
    -------
    numpy.ndarray
        The share that it closes in all [0 to 1].

    References
    ----------
    This is ``soaking_tank_f`` repeated.
    """
    return 1 - np.power(1 - gap_closed_per_step, steps)


def cold_soak_tank_f(ambient_f: Floats, gap_closed_per_quarter: float) -> Floats:
    """Calculate the tank temperature of a vehicle that is parked all day.

    The air is interpolated to quarter hours, and the tank starts at its first value.

    Parameters
    ----------
    ambient_f : numpy.ndarray
        Air temperature in each of the 24 hours [°F].
    gap_closed_per_quarter : float
        Share of its gap to the air that the tank closes in a quarter of an hour [0 to 1].

    Returns
    -------
    numpy.ndarray
        Fuel temperature at the start of each hour [°F].

    References
    ----------
    MOVES5's tank temperature generator, step TTG-1.
    """
    hours = np.arange(HOURS * QUARTERS) / QUARTERS
    air_f = np.interp(hours, np.arange(HOURS + 1), np.append(ambient_f, ambient_f[0])).tolist()
    tank_f = [air_f[0]]
    for quarter_air_f in air_f[:-1]:
        tank_f.append(soaking_tank_f(tank_f[-1], quarter_air_f, gap_closed_per_quarter))
    return np.array(tank_f[::QUARTERS])


def warm_up_f(key_on_f: Floats, standard_rise_f: Floats, slope: Floats, *, standard_start_f: float) -> Floats:
    """Calculate how much a tank would warm over the running loss test.

    Parameters
    ----------
    key_on_f : numpy.ndarray
        Fuel temperature at the start of the trip [°F].
    standard_rise_f : numpy.ndarray
        The rise from the test's own starting temperature [°F].
    slope : numpy.ndarray
        The further rise for each degree that the tank starts below that [°F/°F].
    standard_start_f : float
        The test's own starting temperature [°F].

    Returns
    -------
    numpy.ndarray
        The rise over the test [°F].

    References
    ----------
    EPA-420-R-14-014, Equation 3.
    """
    return standard_rise_f + slope * (standard_start_f - key_on_f)


def running_tank_f(key_on_f: Floats, test_rise_f: Floats, minutes: ArrayLike, *, test_hours: float) -> Floats:
    """Calculate a tank's temperature after some driving, as it warms at the pace of the running loss test.

    Parameters
    ----------
    key_on_f : numpy.ndarray
        Fuel temperature at the start of the trip [°F].
    test_rise_f : numpy.ndarray
        Its rise over the whole test, from ``warm_up_f`` [°F].
    minutes : array_like
        Time driven [min].
    test_hours : float
        Length of the test [h].

    Returns
    -------
    numpy.ndarray
        Fuel temperature [°F].

    References
    ----------
    EPA-420-R-14-014, Equation 4.
    """
    return key_on_f + test_rise_f * np.divide(minutes, 60 * test_hours)
