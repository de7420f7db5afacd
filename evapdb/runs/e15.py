"""The changes ``e15=`` and ``e15-waived=``: a share of the gasoline is the county's E10, with 15 % ethanol."""

import numpy as np

from evapdb.arrays import Bools, find, group_ids, is_among, ratio
from evapdb.calculators.fuel import fuel_types_of
from evapdb.checks.findings import Finding, error, note
from evapdb.ids import GASOLINE, MONTHS
from evapdb.rows import Inputs, Rows
from evapdb.runs.changes import Change
from evapdb.runs.study_fuel import gasoline_subtype
from evapdb.text import spans

_E10_PERCENT, _E15_PERCENT = 10, 15
#: The waiver of the Clean Air Act, section 211(h)(4), and the months of the summer limit in 40 CFR 1090.215.
_WAIVER_PSI, _SUMMER_MONTHS = 1.0, range(5, 10)
#: An assumption: E10 below this has no waiver to lose. The lowest limit that is waived is 7.0 psi, to 8.0.
_LEAST_WAIVED_PSI = 7.8


def _said(change: Change, lowered: list[int]) -> Finding:
    text = f"{change.text} assumes that E15 has the properties of the county's E10"
    if not lowered:
        return note(f"{text}, RVP included.")
    return note(
        f"{text}, but {_WAIVER_PSI:g} psi less RVP in month {spans(lowered)}, as it lacks the waiver. "
        "If E10 has no waiver here either, use e15-waived."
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
    loses_waiver = is_among(blends["monthGroupID"], _SUMMER_MONTHS) & (made["RVP"] >= _LEAST_WAIVED_PSI)
    loses_waiver &= change.name == "e15"
    first, kind = group_ids(blends["fuelFormulationID"], loses_waiver)
    new_ids = max(sold.max(), fuels["fuelFormulationID"].max()) + 1 + kind
    new = {"fuelFormulationID": new_ids, "fuelSubtypeID": e15, "ETOHVolume": _E15_PERCENT}
    made = fuels.like(made.columns | new | {"RVP": made["RVP"] - _WAIVER_PSI * loses_waiver})

    offered = others.joined(supply.like(blends.columns | {"fuelFormulationID": new_ids}))
    inputs["fuelSupply"] = supply.take(~is_covered).joined(offered.take(offered["marketShare"] != 0))
    on_sale = inputs["fuelSupply"]["fuelFormulationID"]
    inputs["fuelFormulation"] = fuels.joined(made.take(first)).where(fuelFormulationID=on_sale)
    return [_said(change, blends["monthGroupID"][loses_waiver].tolist())]
