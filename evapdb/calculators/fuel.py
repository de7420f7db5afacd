"""The month's fuels, as they are sold and as they are in the tank."""

from collections.abc import Mapping

import numpy as np

from evapdb.arrays import Floats, Ints
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Constants
from evapdb.physics.fuel import commingling_factor, weathering_factor
from evapdb.rows import Rows

supply = sql_step("fuel/supply")


def fuel_types_of(inputs: Mapping[str, Rows], formulation_ids: Ints) -> Ints:
    """The fuel type of each formulation, or -1 if it or its subtype is unknown."""
    subtypes = inputs["fuelFormulation"].at("fuelSubtypeID", -1, fuelFormulationID=formulation_ids)
    return inputs["fuelSubtype"].at("fuelTypeID", -1, fuelSubtypeID=subtypes)


@step(grain="fuelFormulationID", source="The month's rows of supply")
def month_supply(supply: Rows, month_id: int) -> Rows:
    """The month is left out, so that months with the same fuels share the work that is done on them."""
    return supply.where(monthID=month_id).without("monthID")


@step(grain="blendIndex", source="The month's rows of supply")
def month_blend(month_supply: Rows) -> Rows:
    """What the fuels are blended from. This seldom changes with the season, as their RVP does."""
    blends = month_supply.only("fuelTypeID", "fuelSubtypeID", "etohThreshID", "marketShare", "oxygen")
    return blends.with_columns(blendIndex=np.arange(len(blends)))


@step(grain="fuelTypeID", source="MOVES5, tank fuel generator")
def tank_fuel(
    month_supply: Rows, evaporating: Rows, comminglingFactor: Rows, constants: Constants, ambient_f: Floats
) -> Rows:
    """The RVP and ethanol in the tank, for each fuel type that evaporates."""
    fuel_types = np.unique(evaporating["fuelTypeID"])
    tank_rvp_psi, tank_ethanol_percent = [], []
    for fuel_type in fuel_types:
        sold = month_supply.where(fuelTypeID=fuel_type)
        share, rvp_psi, ethanol_percent = sold["marketShare"], sold["RVP"], sold["ETOHVolume"]
        is_blend = (ethanol_percent >= constants["blendLowEthanol"]) & (
            ethanol_percent <= constants["blendHighEthanol"]
        )
        commingling = commingling_factor(
            share[is_blend], comminglingFactor["blendShare"], comminglingFactor["comminglingFactor"]
        )
        weathering = weathering_factor(share, rvp_psi, ethanol_percent, ambient_f, constants)
        tank_rvp_psi.append(np.average(rvp_psi, weights=share) * commingling * weathering)
        tank_ethanol_percent.append(np.average(ethanol_percent, weights=share))
    return Rows({"fuelTypeID": fuel_types, "ETOHVolume": tank_ethanol_percent, "RVP": tank_rvp_psi})
