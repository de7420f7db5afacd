"""What drives a band: each quantity's share of the variance of the draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from evapdb.arrays import Floats

#: A fit needs so many draws for each quantity.
DRAWS_PER_QUANTITY = 2


def variance_shares(names: Sequence[str], values: Floats, grams: pd.DataFrame) -> pd.DataFrame:
    """By year, pollutant and quantity, from a least-squares fit of the total to the values, by draw and quantity.

    The quantities are independent and most act in proportion, so a share is the variance of its own term. What the fit
    leaves is the share of no one quantity, and has no name. The shares sum to 1.
    """
    totals = grams.drop(columns=0).groupby(["yearID", "pollutantID"]).sum()
    totals = totals[totals.std(axis=1) > 1e-12 * totals.abs().max(axis=1)]
    if totals.empty or len(values) < DRAWS_PER_QUANTITY * len(names):
        return pd.DataFrame(columns=["yearID", "pollutantID", "quantityName", "share"])
    moved, drawn = values - values.mean(axis=0), (totals.T - totals.mean(axis=1)).to_numpy()
    slopes = np.linalg.lstsq(moved, drawn)[0]
    terms = slopes**2 * moved.var(axis=0, keepdims=True).T
    left = (drawn - moved @ slopes).var(axis=0) / drawn.var(axis=0)
    shares = np.vstack([terms / terms.sum(axis=0) * (1 - left), left])
    table = pd.DataFrame(shares.T, totals.index, pd.Index([*names, ""], name="quantityName"))
    return table.stack().rename("share").reset_index().replace({"quantityName": {"": None}})
