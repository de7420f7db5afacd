"""The fuel as it is in the tank: blended with other fuels, and weathered.

References
----------
MOVES5's tank fuel generator; see docs/method.md.
"""

from collections.abc import Mapping

import numpy as np

from evapdb.arrays import Bools, Floats


def commingling_factor(share: Floats, is_blend: Bools, thresholds: Floats, factors: Floats) -> float:
    """The rise in RVP from mixing ethanol blends with other gasoline in one tank. Thresholds ascend.

    Shares and their sum are rounded to single precision, as MOVES holds them: a lone 0.7 falls short of its step.
    """
    total = float(np.float32(np.sum(share.astype(np.float32).astype(float) * is_blend)))
    return float(factors[max(int(np.searchsorted(thresholds, total, side="right")) - 1, 0)])


def tank_rvp_psi(
    share: Floats, rvp_psi: Floats, ethanol_pct: Floats, ambient_f: Floats, commingling: float, c: Mapping[str, float]
) -> float:
    """RVP of one fuel type in the tank, from its formulations and the day's temperatures.

    ``c`` is the table ``modelConstant``, whose rows give the equations that these terms belong to.
    """

    def parts(ethanol: Floats) -> tuple[Floats, Floats]:
        """A blend's RVP is ``slope * (RVP of its gasoline) + offset``."""
        gasoline = np.polyval([c[f"gasolineBlendTerm{n}"] for n in (3, 2, 1, 0)], ethanol)
        alcohol = c["ethanolBlendScale"] * np.where(ethanol > 0, ethanol, 1) ** c["ethanolBlendPower"]
        return gasoline * (100 - ethanol) / 100, alcohol * ethanol / 100 * c["ethanolRVP"]

    slope, offset = parts(ethanol_pct)
    base = float(np.average((rvp_psi - offset) / slope, weights=share))
    low, high = float(ambient_f.min()), float(ambient_f.max())
    if high < c["weatheringLowLimit"] or high == low:
        temp = (low + high) / 2
    else:
        temp = c["weatheringTemp0"] + c["weatheringTempLow"] * low
        temp += (c["weatheringTempRange"] + c["weatheringTempCross"] * low) * (high - low)
    loss = c["weatheringLoss0"] + (c["weatheringLossTemp"] + c["weatheringLossCross"] * base) * temp
    loss = max(0.0, loss / (c["weatheringDivisor0"] + c["weatheringDivisorRVP"] * base))
    slope, offset = parts(np.asarray(np.average(ethanol_pct, weights=share)))
    weathered = (slope * base * (1 - c["weatheringScale"] * loss) + offset) / (slope * base + offset)
    return float(np.average(rvp_psi, weights=share) * commingling * weathered)
