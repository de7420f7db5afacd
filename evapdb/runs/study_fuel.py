"""The change ``fuel=AREA-YEAR-SCENARIO``: the county sells the gasoline of one of the 1999 study's areas."""

from collections.abc import Mapping

import numpy as np

from evapdb.arrays import is_among
from evapdb.calculators.fuel import fuel_types_of
from evapdb.checks.findings import Finding, note
from evapdb.errors import EvapdbError
from evapdb.ids import GASOLINE
from evapdb.rows import Rows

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
