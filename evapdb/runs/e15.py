"""The changes ``e15=`` and ``e15-waived=``: a share of the gasoline is the county's E10, with 15 % ethanol."""

import numpy as np

from evapdb.arrays import Bools, find, group_ids, is_among, ratio
from evapdb.calculators.fuel import fuel_types_of
from evapdb.checks.findings import Finding, error, note
from evapdb.ids import GASOLINE, MONTHS
from evapdb.rows import Inputs, Rows
from evapdb.runs.changes import Change
from evapdb.runs.study_fuel import gasoline_subtype
from evapdb.runs.waiver import SUMMER_MONTHS, without_waiver
from evapdb.text import spans

_E10_PERCENT, _E15_PERCENT = 10, 15


def _said(change: Change, lowered: list[int]) -> Finding:
    text = f"{change.text} assumes that E15 has the properties of the county's E10"
    if not lowered:
        return note(f"{text}, RVP included.")
    return note(
        f"{text}, but not its ethanol waiver, so its RVP is lower in month {spans(lowered)}. "
        "With e15-waived it has the waiver too."
    )


def sell_e15(inputs: Inputs, change: Change) -> list[Finding]:
    """E15 takes its share from the other gasolines in proportion, and replaces any E15 that was sold."""
    supply, fuels, share = inputs["fuelSupply"], inputs["fuelFormulation"], float(change.value)
    sold, months = supply["fuelFormulationID"], supply["monthGroupID"]
    ethanol = np.nan_to_num(fuels.at("ETOHVolume", 0, fuelFormulationID=sold))
    subtypes = np.array([gasoline_subtype(inputs, each) for each in ethanol])
    is_covered = (fuel_types_of(inputs, sold) == GASOLINE) & is_among(months, change.limits.month or months)
    e10, e15 = (gasoline_subtype(inputs, each) for each in (_E10_PERCENT, _E15_PERCENT))
    is_e10 = is_covered & (subtypes == e10) & (supply["marketShare"] > 0)
    if lacking := set(months[is_covered].tolist()) - set(months[is_e10].tolist()):
        message = f"{change.text} makes E15 from the county's E10, and month {spans(lacking)} has none."
        return [error("fuelSupply", message, "Give --set ethanol=10 first, or load the fuels.")]
    if not is_covered.any():
        return []

    def as_whole_market(which: Bools, part: float) -> Rows:
        """Some rows, scaled so that in each month they have this part of what all the gasoline had."""
        whole, own = (supply.take(each).grid("marketShare", monthGroupID=MONTHS) for each in (is_covered, which))
        rows = supply.take(which)
        return rows.with_columns(marketShare=rows["marketShare"] * part * ratio(whole, own)[rows["monthGroupID"] - 1])

    others, blends = as_whole_market(is_covered & (subtypes != e15), 1 - share), as_whole_market(is_e10, share)
    made = fuels.take(find(fuels["fuelFormulationID"], blends["fuelFormulationID"]))
    loses_waiver = is_among(blends["monthGroupID"], SUMMER_MONTHS) & (made["rvpWaiver"] > 0)
    loses_waiver &= change.name == "e15"
    first, kind = group_ids(blends["fuelFormulationID"], loses_waiver)
    new_ids = max(sold.max(), fuels["fuelFormulationID"].max()) + 1 + kind
    new = {"fuelFormulationID": new_ids, "fuelSubtypeID": e15, "ETOHVolume": _E15_PERCENT}
    made = without_waiver(fuels.like(made.columns | new), loses_waiver)

    offered = others.joined(supply.like(blends.columns | {"fuelFormulationID": new_ids}))
    inputs["fuelSupply"] = supply.take(~is_covered).joined(offered.take(offered["marketShare"] != 0))
    on_sale = inputs["fuelSupply"]["fuelFormulationID"]
    inputs["fuelFormulation"] = fuels.joined(made.take(first)).where(fuelFormulationID=on_sale)
    return [_said(change, blends["monthGroupID"][loses_waiver].tolist())]
