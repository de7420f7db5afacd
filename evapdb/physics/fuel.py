"""The fuel as it is in the tank: mixed with other fuels, and weathered.

``constants`` is the table ``modelConstant``, whose rows say what each coefficient is.

References
----------
MOVES5's tank fuel generator.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Floats


def commingling_factor(blend_shares: Floats, thresholds: Floats, factors: Floats) -> float:
    """Calculate the rise in RVP when ethanol blends mix with other gasoline in the tank.

    Shares and their sum are rounded to single precision, as MOVES holds them: a lone 0.7 falls short of its step.

    Parameters
    ----------
    blend_shares : numpy.ndarray
        Market shares of the ethanol blends [0 to 1].
    thresholds : numpy.ndarray
        The blends' total share at which each factor begins, ascending [0 to 1].
    factors : numpy.ndarray
        The factor on RVP from each threshold.

    Returns
    -------
    float
        The factor on RVP.

    References
    ----------
    MOVES5's tank fuel generator.
    """
    total = float(np.float32(blend_shares.astype(np.float32).sum(dtype=float)))
    step = int(np.searchsorted(thresholds, total, side="right")) - 1
    return float(factors[max(step, 0)])


def _gasoline_weight(ethanol_percent: Floats, constants: Mapping[str, float]) -> Floats:
    """Return what each psi of the gasoline adds to the RVP of a blend with this much ethanol [vol %]."""
    blending_factor = (
        constants["gasolineBlendTerm0"]
        + constants["gasolineBlendTerm1"] * ethanol_percent
        + constants["gasolineBlendTerm2"] * ethanol_percent**2
        + constants["gasolineBlendTerm3"] * ethanol_percent**3
    )
    return blending_factor * (100 - ethanol_percent) / 100


def _ethanol_part_psi(ethanol_percent: Floats, constants: Mapping[str, float]) -> Floats:
    """Return what this much ethanol [vol %] adds to a blend's RVP [psi]."""
    nonzero_percent = np.where(ethanol_percent > 0, ethanol_percent, 1)  # the power is negative
    blending_factor = constants["ethanolBlendScale"] * nonzero_percent ** constants["ethanolBlendPower"]
    return blending_factor * ethanol_percent / 100 * constants["ethanolRVP"]


def gasoline_rvp_psi(blend_psi: Floats, ethanol_percent: Floats, constants: Mapping[str, float]) -> Floats:
    """Calculate the RVP of the gasoline that went into a blend.

    Parameters
    ----------
    blend_psi : numpy.ndarray
        RVP of the blend [psi].
    ethanol_percent : numpy.ndarray
        Ethanol in the blend [vol %].
    constants : mapping
        The table ``modelConstant``, by name.

    Returns
    -------
    numpy.ndarray
        RVP of the gasoline alone [psi].

    References
    ----------
    MOVES5's tank fuel generator.
    """
    return (blend_psi - _ethanol_part_psi(ethanol_percent, constants)) / _gasoline_weight(ethanol_percent, constants)


def weathering_temperature_f(low_f: float, high_f: float, constants: Mapping[str, float]) -> float:
    """Calculate the temperature at which fuel weathers on a day.

    Parameters
    ----------
    low_f, high_f : float
        The day's lowest and highest air temperature [°F].
    constants : mapping
        The table ``modelConstant``, by name.

    Returns
    -------
    float
        The weathering temperature [°F].

    References
    ----------
    MOVES5's tank fuel generator.
    """
    if high_f < constants["weatheringLowLimit"] or high_f == low_f:
        return (low_f + high_f) / 2
    range_f = high_f - low_f
    return (
        constants["weatheringTemp0"]
        + constants["weatheringTempLow"] * low_f
        + constants["weatheringTempRange"] * range_f
        + constants["weatheringTempCross"] * low_f * range_f
    )


def weathered_rvp_psi(gasoline_psi: float, temperature_f: float, constants: Mapping[str, float]) -> float:
    """Calculate a gasoline's RVP once its lightest parts have evaporated in the tank.

    Parameters
    ----------
    gasoline_psi : float
        RVP of the gasoline as it is sold [psi].
    temperature_f : float
        The weathering temperature [°F].
    constants : mapping
        The table ``modelConstant``, by name.

    Returns
    -------
    float
        The weathered RVP [psi].

    References
    ----------
    MOVES5's tank fuel generator.
    """
    evaporated = (
        constants["weatheringLoss0"]
        + constants["weatheringLossTemp"] * temperature_f
        + constants["weatheringLossCross"] * temperature_f * gasoline_psi
    )
    divisor = constants["weatheringDivisor0"] + constants["weatheringDivisorRVP"] * gasoline_psi
    loss = max(0.0, evaporated / divisor)
    return gasoline_psi * (1 - constants["weatheringScale"] * loss)


class Mix(NamedTuple):
    """Some formulations, mixed by their shares."""

    gasoline_psi: float  #: the RVP of the gasoline that went into them
    ethanol_percent: float
    gasoline_weight: float
    ethanol_part_psi: float


def mix_of(share: Floats, rvp_psi: Floats, ethanol_percent: Floats, constants: Mapping[str, float]) -> Mix:
    """Mix some formulations by their market shares.

    Parameters
    ----------
    share : numpy.ndarray
        Market share of each formulation [0 to 1].
    rvp_psi : numpy.ndarray
        Reid vapor pressure of the fuel [psi].
    ethanol_percent : numpy.ndarray
        Ethanol in the blend [vol %].
    constants : mapping
        The table ``modelConstant``, by name.

    Returns
    -------
    Mix
        The mix's gasoline RVP [psi] and ethanol [vol %], and the two terms that give its own RVP.

    References
    ----------
    MOVES5's tank fuel generator.
    """
    gasoline_psi = np.average(gasoline_rvp_psi(rvp_psi, ethanol_percent, constants), weights=share)
    percent = np.asarray(np.average(ethanol_percent, weights=share))
    parts = (gasoline_psi, percent, _gasoline_weight(percent, constants), _ethanol_part_psi(percent, constants))
    return Mix(*map(float, parts))


def weathering_factor(mix: Mix, ambient_f: Floats, constants: Mapping[str, float]) -> float:
    """Calculate the share of its RVP that a mix keeps in the tank.

    Parameters
    ----------
    mix : Mix
        The fuels that are sold, from ``mix_of``.
    ambient_f : numpy.ndarray
        Air temperature in each of the 24 hours [°F].
    constants : mapping
        The table ``modelConstant``, by name.

    Returns
    -------
    float
        The weathered RVP over the fresh RVP.

    References
    ----------
    MOVES5's tank fuel generator.
    """
    temperature_f = weathering_temperature_f(float(ambient_f.min()), float(ambient_f.max()), constants)
    gasoline_psi = np.array([mix.gasoline_psi, weathered_rvp_psi(mix.gasoline_psi, temperature_f, constants)])
    fresh_psi, weathered_psi = mix.gasoline_weight * gasoline_psi + mix.ethanol_part_psi
    return float(weathered_psi / fresh_psi)
