"""The 1 psi ethanol waiver of the Clean Air Act, section 211(h)(4). Each gasoline says whether it has it."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Bools, is_among
from evapdb.calculators.fuel import fuel_types_of
from evapdb.ids import GASOLINE
from evapdb.rows import NO_ROW, Inputs, Rows

#: The months of the summer limit, and the ethanol of a blend that the waiver covers, in vol % (40 CFR 1090.215).
SUMMER_MONTHS, _BLEND_PERCENT = (5, 6, 7, 8, 9), (9, 12.5)


class SummerRule(NamedTuple):
    """A county's rule for summer gasoline, in psi."""

    limit: float  #: infinite where there is none
    waiver: float  #: what E10 may exceed it by


def summer_gasolines(inputs: Inputs, months: tuple[int, ...] = SUMMER_MONTHS) -> Bools:
    """Which rows of ``fuelFormulation`` are gasolines that are sold in these months."""
    supply, ids = inputs["fuelSupply"], inputs["fuelFormulation"]["fuelFormulationID"]
    sold = supply["fuelFormulationID"][is_among(supply["monthGroupID"], months) & (supply["marketShare"] > 0)]
    return is_among(ids, sold) & (fuel_types_of(inputs, ids) == GASOLINE)


@lru_cache(maxsize=64)  # the counties of a fuel region share these rows
def _stated(fuels: Rows, unstated: bytes, rule: SummerRule) -> Rows:
    is_blend = (fuels["ETOHVolume"] >= _BLEND_PERCENT[0]) & (fuels["ETOHVolume"] < _BLEND_PERCENT[1])
    by_rule = np.where(is_blend & (fuels["RVP"] > rule.limit), rule.waiver, 0)
    return fuels.with_columns(rvpWaiver=np.where(np.frombuffer(unstated, dtype=bool), by_rule, fuels["rvpWaiver"]))


def state_waivers(inputs: Inputs, rule: Callable[[], SummerRule]) -> None:
    """Fill the blanks of ``rvpWaiver``: E10 has the waiver if the county's rule allows one and it is over the limit."""
    fuels = inputs["fuelFormulation"]
    if (unstated := np.isnan(fuels["rvpWaiver"]) & summer_gasolines(inputs)).any():
        inputs["fuelFormulation"] = _stated(fuels, unstated.tobytes(), rule())


def without_waiver(fuels: Rows, which: Bools) -> Rows:
    """These formulations lose the part of their RVP that rests on the waiver."""
    lost = np.where(which, np.nan_to_num(fuels["rvpWaiver"]), 0)
    changed = fuels.with_columns(RVP=fuels["RVP"] - lost, rvpWaiver=fuels["rvpWaiver"] - lost)
    return Rows(changed.columns, changed.marks | {"rowID": np.where(lost > 0, NO_ROW, fuels.marks["rowID"])})
