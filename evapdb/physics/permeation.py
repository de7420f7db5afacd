"""Fuel that seeps through the walls of tanks and hoses."""

import numpy as np

from evapdb.arrays import Floats


def permeation_temperature_factor(tank_f: Floats, scale: Floats, growth_per_f: Floats) -> Floats:
    """Calculate permeation at a tank temperature, relative to the base rate.

    The report has ``exp(0.0385 × (T − 72))``. MOVES holds the 72 °F in ``scale``, as ``exp(−0.0385 × 72)``.

    Parameters
    ----------
    tank_f : numpy.ndarray
        Fuel temperature [°F].
    scale, growth_per_f : numpy.ndarray
        The factor at 0 °F and its growth [1/°F], from the table ``temperatureAdjustment``.

    Returns
    -------
    numpy.ndarray
        The factor on the base rate.

    References
    ----------
    EPA-420-R-14-014, Equation 5.
    """
    return scale * np.exp(growth_per_f * tank_f)
