"""Changes to which gasolines are sold: the ethanol waiver, E15, and the fuels of the 1999 study's areas."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Bools, find, group_ids, is_among, ratio
from evapdb.cache import cached_with_marks
from evapdb.calculators.fuel import fuel_types_of
from evapdb.errors import EvapdbError
from evapdb.ids import GASOLINE, MONTHS
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks.findings import Finding, error, note
from evapdb.rows import NO_ROW, Inputs, Rows
from evapdb.text import spans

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


@cached_with_marks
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


_E10_PERCENT, _E15_PERCENT = 10, 15


def _assumption_note(change: Change, lowered: list[int]) -> Finding:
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
    subtypes = np.array([gasoline_subtype(inputs, percent) for percent in ethanol])
    is_covered = (fuel_types_of(inputs, sold) == GASOLINE) & is_among(months, change.limits.month or months)
    e10, e15 = (gasoline_subtype(inputs, percent) for percent in (_E10_PERCENT, _E15_PERCENT))
    is_e10 = is_covered & (subtypes == e10) & (supply["marketShare"] > 0)
    if lacking := set(months[is_covered].tolist()) - set(months[is_e10].tolist()):
        message = f"{change.text} makes E15 from the county's E10, and month {spans(lacking)} has none."
        return [error("fuelSupply", message, "Give --set ethanol=10 first, or load the fuels.")]
    if not is_covered.any():
        return []

    def as_whole_market(which: Bools, part: float) -> Rows:
        """Some rows, scaled so that in each month they have this part of what all the gasoline had."""
        whole, own = (supply.take(mask).grid("marketShare", monthGroupID=MONTHS) for mask in (is_covered, which))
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
    return [_assumption_note(change, blends["monthGroupID"][loses_waiver].tolist())]


_SEASONS, _SUMMER_MONTHS = ("winter", "summer"), range(4, 10)


def study_fuels(fuels: Rows, controls: Rows, area: str, year: int, control: int) -> Rows:
    """An area's winter and summer fuel, from the latest study year that is not after ``year``."""
    scenario, of_area = controls.where(controlNumber=control), fuels.where(areaCode=area)
    if not len(scenario):
        raise EvapdbError(f"There is no control scenario {control}. The view controlScenario lists them.")
    of_year = of_area.where(studyYear=of_area["studyYear"][of_area["studyYear"] <= year].max(initial=0))
    for name in (scenario["fuelSet"][0], scenario["otherFuelSet"][0]):
        chosen = of_year.where(fuelSet=name)
        if len(chosen) == len(_SEASONS):
            return chosen.take(np.argsort(chosen["season"] == "summer"))
    raise EvapdbError(
        f"studyFuel has no winter and summer fuel for area {area!r}, year {year} and control scenario {control}. "
        "Scenarios 1 to 9 begin in 2007, and the view studyArea lists the areas."
    )


def gasoline_subtype(inputs: Mapping[str, Rows], ethanol_percent: float) -> int:
    """The last subtype of gasoline whose range of ethanol begins at or below this."""
    gasolines = inputs["fuelSubtype"].where(fuelTypeID=GASOLINE)["fuelSubtypeID"]
    ranges = inputs["ethanolSubtype"].where(fuelSubtypeID=gasolines)
    begun = np.where(ranges["ethanolLow"] <= ethanol_percent, ranges["ethanolLow"], -np.inf)
    return int(ranges["fuelSubtypeID"][begun.argmax()])


def sell_study_fuel(inputs: dict[str, Rows], choice: str) -> list[Finding]:
    """Replace the gasoline in ``inputs``. Other fuels stay."""
    area, year, control = (*choice.upper().split("-"), "0")[:3]
    fuels = study_fuels(inputs["studyFuel"], inputs["controlScenario"], area, int(year), int(control))
    supply, formulations = inputs["fuelSupply"], inputs["fuelFormulation"]
    is_gasoline = fuel_types_of(inputs, supply["fuelFormulationID"]) == GASOLINE
    ids = formulations["fuelFormulationID"].max(initial=0) + np.array([1, 2])
    months, first = np.unique(supply["monthGroupID"], return_index=True)
    sold = {"fuelFormulationID": ids[is_among(months, _SUMMER_MONTHS) * 1], "marketShare": np.ones(len(months))}
    inputs["fuelSupply"] = supply.take(~is_gasoline).joined(supply.like(supply.take(first).columns | sold))
    oxygenate = fuels["ETOHVolume"] + fuels["MTBEVolume"] + fuels["ETBEVolume"] + fuels["TAMEVolume"]
    made = {
        "fuelFormulationID": ids,
        "fuelSubtypeID": [gasoline_subtype(inputs, ethanol) for ethanol in fuels["ETOHVolume"]],
        "volToWtPercentOxy": fuels["oxygen"] / np.maximum(oxygenate, 1e-9),
        "rvpWaiver": 0,  # the study does not say
    }
    others = is_among(formulations["fuelFormulationID"], supply["fuelFormulationID"][~is_gasoline])
    inputs["fuelFormulation"] = formulations.take(others).joined(formulations.like(fuels.columns | made))
    return [note(f"The gasoline is the 1999 study's for area {area}: {fuels['studyYear'][0]}, {fuels['fuelSet'][0]}.")]
