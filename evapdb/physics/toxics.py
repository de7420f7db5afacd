"""Toxics as shares of TOG.

References
----------
EPA420-R-99-029, sections 3 and 4.
"""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats


def toxic_in_vapor(
    volume_percent: Floats,
    oxygen_percent: Floats,
    rvp_psi: Floats,
    *,
    intercept: float,
    per_oxygen: float,
    per_psi: float,
    scale: float,
) -> Floats:
    """A toxic's share of the TOG in a fuel's vapor. It falls below 0 on some fuels."""
    enrichment = scale * (intercept + per_oxygen * oxygen_percent + per_psi * rvp_psi)
    return enrichment * volume_percent / 100


def toxic_in_liquid(volume_percent: Floats, density: float, fuel_density: float) -> Floats:
    """A toxic's share of the mass of the whole fuel."""
    return volume_percent / 100 * density / fuel_density


def toxic_on_curve(tog: Floats, normal: tuple[Floats, Floats], high: tuple[Floats, Floats]) -> Floats:
    """A toxic's rate: on the line between the two (TOG, toxic) points, and in proportion to TOG beyond them."""
    (tn, xn), (th, xh) = normal, high
    between = xn + (xh - xn) * (tog - tn) / np.where(th > tn, th - tn, 1)
    return np.where(tog <= tn, tog * xn / tn, np.where(tog >= th, tog * xh / th, between))


def sulfur_factor(sulfur_ppm: ArrayLike, power: ArrayLike, slope: ArrayLike) -> Floats:
    """Exhaust relative to that at 330 ppm (Table 3-3)."""
    ppm = np.asarray(sulfur_ppm)
    return (ppm / 330) ** np.asarray(power) * np.exp(np.asarray(slope) * (ppm - 330))


def aggressive_factor(hc: Floats, normal: ArrayLike, high: ArrayLike) -> Floats:
    """U of section 4: normal emitters average 0.23 g/mi of HC and high ones 1.77, and each weighs by its HC."""
    weight = np.clip(0.23 * (1.77 - hc) / 1.54 / np.maximum(hc, 1e-12), 0, 1)
    return weight * np.asarray(normal) + (1 - weight) * np.asarray(high)
