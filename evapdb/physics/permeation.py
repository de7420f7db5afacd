"""Fuel that seeps through the walls of tanks and hoses."""

import numpy as np

from evapdb.arrays import Floats


def permeation_temperature_factor(tank_f: Floats, scale: Floats, growth_per_f: Floats) -> Floats:
    """Permeation at this tank temperature, relative to the base rate. Equation 5.

    The report has ``exp(0.0385 × (T − 72))``. MOVES holds the 72 °F in ``scale``, as ``exp(−0.0385 × 72)``.
    """
    return scale * np.exp(growth_per_f * tank_f)
