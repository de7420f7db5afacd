"""The temperature of the fuel in a tank, parked and running. Temperatures are in °F."""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import HOURS, Floats

QUARTERS = 4  #: steps that a parked tank takes in an hour


def soaking_tank_f(tank_f: Floats, air_f: Floats, gap_closed: Floats | float) -> Floats:
    """A parked tank, some time later. Equation 2, which integrates Equation 1.

    ``gap_closed`` is the share of its gap to the air that the tank closes: k × Δt in one step.
    """
    return tank_f + gap_closed * (air_f - tank_f)


def gap_closed_after(steps: ArrayLike, gap_closed_per_step: float) -> Floats:
    """The share of the gap that a parked tank closes in several steps, while the air stays the same."""
    return 1 - np.power(1 - gap_closed_per_step, steps)


def cold_soak_tank_f(ambient_f: Floats, gap_closed_per_quarter: float) -> Floats:
    """The tank of a vehicle that is parked all day, at the start of each hour.

    The air is interpolated to quarter hours, and the tank starts at its first value.
    """
    hours = np.arange(HOURS * QUARTERS) / QUARTERS
    air_f = np.interp(hours, np.arange(HOURS + 1), np.append(ambient_f, ambient_f[0])).tolist()
    tank_f = [air_f[0]]
    for quarter_air_f in air_f[:-1]:
        tank_f.append(soaking_tank_f(tank_f[-1], quarter_air_f, gap_closed_per_quarter))
    return np.array(tank_f[::QUARTERS])


def warm_up_f(key_on_f: Floats, standard_rise_f: Floats, slope: Floats, *, standard_start_f: float) -> Floats:
    """How much a tank would warm over the running loss test, from this start. Equation 3.

    ``standard_rise_f`` is the rise from the test's own start, ``standard_start_f``. ``slope`` is the further rise for
    each degree that the tank starts below that.
    """
    return standard_rise_f + slope * (standard_start_f - key_on_f)


def running_tank_f(key_on_f: Floats, test_rise_f: Floats, minutes: ArrayLike, *, test_hours: float) -> Floats:
    """A tank after some minutes of driving, warming at the pace of the running loss test. Equation 4."""
    return key_on_f + test_rise_f * np.divide(minutes, 60 * test_hours)
