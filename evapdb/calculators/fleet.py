"""The cohorts: vehicles of one source type, regulatory class, fuel and model year."""

import numpy as np

from evapdb.arrays import find, group_ids, is_among
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.selection import Selection
from evapdb.ids import AGES, REFUELING_PROCESSES, VEHICLE_COLUMNS
from evapdb.rows import Rows


@step(grain="modelYearID", source="MOVES5, whose vehicles are 0 to 40 years old")
def model_year(selection: Selection, year_id: int) -> Rows:
    """The model years on the road."""
    years = year_id - np.array(AGES)
    is_selected = is_among(years, years if selection.model_years is None else selection.model_years)
    return Rows({"modelYearID": years, "ageID": AGES, "isSelected": is_selected})


@step(grain="sourceTypeID, fuelTypeID", source="The selection")
def selected_vehicle(selection: Selection) -> Rows:
    source_types, fuel_types = zip(*selection.vehicles, strict=True)
    position = find(selection.source_types, source_types)
    return Rows({"sourceTypeID": source_types, "fuelTypeID": fuel_types, "sourceTypeIndex": position})


@step(grain="that of energyConsumption", source="The table", when=selects(*REFUELING_PROCESSES))
def energy_for_refueling(energyConsumption: Rows) -> Rows:
    return energyConsumption


@step(grain="sourceTypeID, regClassID, fuelTypeID, modelYearID", source="The table")
def energy_cohort(energy_for_refueling: Rows | None) -> Rows:
    """The cohorts that have energy to refuel, whether or not the fleet mix has them."""
    if energy_for_refueling is None:
        return Rows({name: np.zeros(0, dtype=np.int64) for name in VEHICLE_COLUMNS})
    first, _ = group_ids(*(energy_for_refueling[name] for name in VEHICLE_COLUMNS))
    return energy_for_refueling.only(*VEHICLE_COLUMNS).take(first)


built = sql_step("fleet/built")
cohort = sql_step("fleet/cohort")


@step(grain="cohortID", source="MOVES5, fuelType.subjectToEvapCalculations", cached=True)
def evaporating(cohort: Rows) -> Rows:
    """The cohorts that permeate, vent and leak. They are the first rows of ``cohort``."""
    return cohort.where(evaporates=1)
