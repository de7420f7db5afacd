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
    """Calculate a toxic's share of the TOG in a fuel's vapor.

    Parameters
    ----------
    volume_percent : numpy.ndarray
        The toxic in the liquid fuel [vol %].
    oxygen_percent : numpy.ndarray
        Oxygen in the fuel [wt %].
    rvp_psi : numpy.ndarray
        Reid vapor pressure of the fuel [psi].
    intercept, per_oxygen, per_psi, scale : float
        The equation's terms, from the table ``evapToxicTerm``.

    Returns
    -------
    numpy.ndarray
        The share by mass. It falls below 0 on some fuels.

    References
    ----------
    EPA420-R-99-029, sections 3 and 4.
    """
    enrichment = scale * (intercept + per_oxygen * oxygen_percent + per_psi * rvp_psi)
    return enrichment * volume_percent / 100


def toxic_in_liquid(volume_percent: Floats, density: float, fuel_density: float) -> Floats:
    """Calculate a toxic's share of the mass of the whole fuel.

    Parameters
    ----------
    volume_percent : numpy.ndarray
        The toxic in the liquid fuel [vol %].
    density, fuel_density : float
        Density of the toxic and of the fuel, in one unit.

    Returns
    -------
    numpy.ndarray
        The share by mass [0 to 1].

    References
    ----------
    EPA420-R-99-029, sections 3 and 4.
    """
    return volume_percent / 100 * density / fuel_density


def toxic_on_curve(tog: Floats, normal: tuple[Floats, Floats], high: tuple[Floats, Floats]) -> Floats:
    """Calculate a toxic's exhaust rate from that of TOG.

    It lies on the line between the two points, and is in proportion to TOG beyond them.

    Parameters
    ----------
    tog : numpy.ndarray
        Exhaust TOG [g/mi].
    normal, high : tuple of numpy.ndarray
        The TOG [g/mi] and the toxic's rate of a normal and of a high emitter.

    Returns
    -------
    numpy.ndarray
        The toxic's rate, in the unit that the points have it in.

    References
    ----------
    EPA420-R-99-029, sections 3 and 4.
    """
    (tn, xn), (th, xh) = normal, high
    between = xn + (xh - xn) * (tog - tn) / np.where(th > tn, th - tn, 1)
    return np.where(tog <= tn, tog * xn / tn, np.where(tog >= th, tog * xh / th, between))


def sulfur_factor(sulfur_ppm: ArrayLike, power: ArrayLike, slope: ArrayLike) -> Floats:
    """Calculate exhaust on a fuel, relative to that at 330 ppm of sulfur.

    Parameters
    ----------
    sulfur_ppm : array_like
        Sulfur in the fuel [ppm].
    power, slope : array_like
        The power of the sulfur, and the slope of its exponential [1/ppm].

    Returns
    -------
    numpy.ndarray
        The factor on exhaust.

    References
    ----------
    EPA420-R-99-029, Table 3-3.
    """
    ppm = np.asarray(sulfur_ppm)
    return (ppm / 330) ** np.asarray(power) * np.exp(np.asarray(slope) * (ppm - 330))


def aggressive_factor(hc: Floats, normal: ArrayLike, high: ArrayLike) -> Floats:
    """Calculate U, the factor on a toxic's share for aggressive driving.

    Normal emitters average 0.23 g/mi of HC and high ones 1.77, and each kind weighs by its HC.

    Parameters
    ----------
    hc : numpy.ndarray
        The vehicles' mean exhaust HC [g/mi].
    normal, high : array_like
        The factor of normal and of high emitters.

    Returns
    -------
    numpy.ndarray
        The factor of their mix.

    References
    ----------
    EPA420-R-99-029, section 4.
    """
    weight = np.clip(0.23 * (1.77 - hc) / 1.54 / np.maximum(hc, 1e-12), 0, 1)
    return weight * np.asarray(normal) + (1 - weight) * np.asarray(high)
